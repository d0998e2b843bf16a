import { distance } from 'fastest-levenshtein';

const MAX_WORD_LENGTH = 100;

const plain = (word: string): string => word.toLowerCase().replace(/[\s_-]/g, '');
const sorted = (word: string): string => [...word].sort().join('');

/** How far a word is from a name; Infinity if it is too far to be a slip. */
function slipOf(word: string, name: string): number {
  const edits = distance(word, name);
  // Two letters that changed places count as two edits, which is too many for a short word.
  if (edits <= Math.floor(name.length / 3) || (edits === 2 && sorted(word) === sorted(name))) return edits;
  const [short = '', long = ''] = [word, name].sort((a, b) => a.length - b.length);
  return short.length >= 3 && (long.startsWith(short) || long.endsWith(short)) ? edits + 1 : Infinity;
}

/** The name that was most likely meant by a word, if any is close. */
export function nearestName(word: string, names: readonly string[]): string | undefined {
  if (word.length > MAX_WORD_LENGTH) return undefined;
  const slips = names.map((name) => slipOf(plain(word), plain(name)));
  const least = Math.min(...slips);
  return least === Infinity ? undefined : names[slips.indexOf(least)];
}

/** The end of a message about a word that is none of `names`; empty if none is close. */
export function didYouMean(word: unknown, names: readonly string[]): string {
  const nearest = typeof word === 'string' && nearestName(word, names);
  return nearest ? `; did you mean "${nearest}"?` : '';
}
