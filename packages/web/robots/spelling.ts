/** One path can be written in many ways. Rules and URLs are brought to the same spelling before they are compared. */

const ESCAPE = /%([\da-f]{2})/gi;
const NEEDS_ESCAPE_IN_RULE = /[^!-~]|["$<>\\^`{|}]/g;
/** In a rule `*` and `$` are operators, so a rule names the characters themselves by their escapes. */
const NEEDS_ESCAPE_IN_URL = /[ "$*<>\\^`{|}]/g;
/** The apostrophe is here because URL parsers escape it in a query and leave it in a path. */
const PUNCTUATION = /[-._~']/;
const LETTER_OR_DIGIT = /[a-z\d]/i;

const escapeByte = (byte: string) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

function unescapeOnly(characters: RegExp, path: string): string {
  if (!path.includes('%')) return path;
  return path.replace(ESCAPE, (escape, hex: string) => {
    const character = String.fromCharCode(parseInt(hex, 16));
    return characters.test(character) ? character : escape.toUpperCase();
  });
}

/** `value` holds one character for each byte. The pattern is printable ASCII. */
export function spellRule(value: string, allow: boolean): string {
  const anchor = value.endsWith('$') ? '$' : '';
  const path = value.slice(0, value.length - anchor.length).replace(/\*+/g, '*');
  const pattern = unescapeOnly(PUNCTUATION, path.replace(NEEDS_ESCAPE_IN_RULE, escapeByte)) + anchor;
  // Crawlers disagree on whether `%62` in a rule covers `b`. Reading it so only in a refusal errs on the site's side.
  return allow ? pattern : unescapeOnly(LETTER_OR_DIGIT, pattern);
}

/** The path with escaped letters and digits kept, and with them written out. */
export function spellPath(pathAndQuery: string): [kept: string, plain: string] {
  const kept = unescapeOnly(PUNCTUATION, pathAndQuery.replace(NEEDS_ESCAPE_IN_URL, escapeByte));
  return [kept, unescapeOnly(LETTER_OR_DIGIT, kept)];
}
