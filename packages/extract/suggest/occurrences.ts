// Finds where on a page an example is.
import { decodeHTML } from 'entities/decode';
import type { Page } from '../page.js';
import { collapseSpace } from '../text.js';
import { resolveUrl } from '../urls.js';
import type { Box, Outline, Piece } from '../outline/index.js';

export interface Occurrence {
  /** The smallest element that holds it. */
  box: Box;
  /** The page's own spelling, which may differ from the example's in letter case and punctuation. */
  text: string;
  /** The attribute that it is in. Otherwise it is at `start` in the outline's text, beginning in the piece at `pieceIndex`. */
  attr?: string;
  start: number;
  pieceIndex: number;
}

const MAX_OCCURRENCES = 24;
const MAX_MATCHES = 2000;
const VALUE_ATTRIBUTES = ['href', 'src', 'data-src', 'content', 'datetime', 'title', 'alt', 'value', 'aria-label'];
/** Letters of the scripts that put spaces between words, and digits. */
const WORD_CHARACTER = /[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Arabic}\p{sc=Hebrew}\d]/u;

export const escapeRegex = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

const wordsIn = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];

/** Whether two texts differ in no more than letter case, spacing and punctuation. */
export function isSameText(a: string, b: string): boolean {
  return a === b || (wordsIn(a).length > 0 && wordsIn(a).join(' ') === wordsIn(b).join(' '));
}

function pieceAt(pieces: Piece[], offset: number): number {
  let [low, high] = [0, pieces.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (pieces[middle]!.end > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Whether a word or a number runs on over this place, so that a value cannot start or end there. */
function splitsWord(text: string, offset: number): boolean {
  const [before = '', after = ''] = [text[offset - 1], text[offset]];
  const isInNumber = /\d[.,]\d/.test(text.slice(Math.max(0, offset - 2), offset + 2));
  const isUnit = /\d/.test(before) !== /\d/.test(after);
  return (
    (WORD_CHARACTER.test(before) && WORD_CHARACTER.test(after) && !isUnit) ||
    (isInNumber && /[.,]/.test(before + after))
  );
}

function findInText({ text, pieces }: Outline, pattern: RegExp): Occurrence[] {
  const found: Occurrence[] = [];
  for (const { 0: spelling, index: start } of text.matchAll(pattern)) {
    const end = start + spelling.length;
    const pieceIndex = pieceAt(pieces, start);
    const [first, last] = [pieces[pieceIndex]!, pieces[pieceAt(pieces, end - 1)]!];
    if ((start > first.start && splitsWord(text, start)) || (end < last.end && splitsWord(text, end))) continue;
    let { box } = first;
    while (box.end < end && box.parent) box = box.parent;
    if (found.push({ box, text: spelling, start, pieceIndex }) >= MAX_MATCHES) break;
  }
  return found;
}

function findInAttributes(page: Page, { boxes }: Outline, example: string): Occurrence[] {
  const isUrl = /^https?:/.test(example);
  return boxes.flatMap((box) =>
    Object.entries(box.element.attribs).flatMap(([attr, value]) => {
      if (!VALUE_ATTRIBUTES.includes(attr) && !/^data-[\w-]+$/.test(attr)) return [];
      const isLink = isUrl && /href|src/.test(attr) && resolveUrl(value, page.baseUrl, page.encoding)?.href === example;
      return isLink || collapseSpace(value) === example ? [{ box, attr, text: example, start: 0, pieceIndex: 0 }] : [];
    }),
  );
}

/** The likeliest places first: those outside menus that hold little else. */
export function findOccurrences(page: Page, outline: Outline, written: string): Occurrence[] {
  const example = collapseSpace(written);
  const words = wordsIn(decodeHTML(example)).map(escapeRegex);
  const exact = findInText(outline, new RegExp(escapeRegex(example), 'g'));
  const isNew = ({ start, text }: Occurrence): boolean =>
    !exact.some((other) => other.start <= start && start + text.length <= other.start + other.text.length);
  // "$5" is not "€5", nor is it any other 5 on the page.
  const isLooseSafe = words.length > 0 && (/\p{L}/u.test(example) || (exact.length === 0 && words.length > 1));
  const loose = isLooseSafe ? findInText(outline, new RegExp(words.join('[^\\p{L}\\p{N}]{1,8}'), 'giu')) : [];
  const extraOf = ({ box, text, attr, pieceIndex }: Occurrence): number => {
    const { start = 0, end = 0 } = outline.pieces[pieceIndex] ?? {};
    const extra = attr ? 10 : Math.min(box.length, Math.max(end - start, text.length)) - text.length;
    return Math.min(extra, 100) + (box.isFurniture ? 20 : 0);
  };
  return [...exact, ...loose.filter(isNew), ...findInAttributes(page, outline, example)]
    .sort((a, b) => extraOf(a) - extraOf(b))
    .slice(0, MAX_OCCURRENCES);
}
