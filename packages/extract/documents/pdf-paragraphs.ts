// Joins a PDF's lines into paragraphs, headings and list items.
import { escapeUTF8 } from 'entities';
import { groupBy } from '../../runtime/collections.js';
import type { Column, Piece } from './pdf-layout.js';

/** In font sizes. Lines further apart than double spacing are paragraphs, however usual that is in the file. */
const MAX_LEADING = 2.4;
const INDENT = 0.8;
/** Times the usual leading. */
const PARAGRAPH_GAP = 1.2;
/** Times the size of the body's text. */
const HEADING_SIZE = 1.15;
const MAX_HEADING_LENGTH = 200;

const BULLET = /^[•◦▪■●‣\uf0b7\uf0a7]\s*|^[*–-]\s+/;
const NUMBERED = /^\(?\d{1,3}[.)]\s/;
const SENTENCE_END = /[.!?:。！？]["'”’)]*$/;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}，。、]/u;

const sizeOf = ({ size }: Piece): number => Math.round(size * 2) / 2;
const leadingOf = (above: Piece, line: Piece): number => (line.baseline - above.baseline) / line.size;

const isTableRow = ({ hasCells, text }: Piece): boolean =>
  hasCells === true && !BULLET.test(text) && !NUMBERED.test(text);

function usualLeading(columns: Column[]): number {
  const leadings = columns
    .flatMap((lines) => lines.slice(1).map((line, index) => leadingOf(lines[index]!, line)))
    .sort((a, b) => a - b);
  return leadings[Math.floor(leadings.length / 4)] ?? 1;
}

function startsParagraph(lines: Column, index: number, columnRight: number, maxLeading: number): boolean {
  const [above, line] = [lines[index - 1]!, lines[index]!];
  if (sizeOf(above) !== sizeOf(line) || leadingOf(above, line) > maxLeading || BULLET.test(line.text)) return true;
  const wordWidth = ((line.right - line.left) * (line.text.split(' ', 1)[0]!.length + 1)) / line.text.length;
  const wordWouldHaveFit = above.right + wordWidth + 2 * line.size < columnRight;
  if (NUMBERED.test(line.text)) return wordWouldHaveFit || NUMBERED.test(above.text) || SENTENCE_END.test(above.text);
  const isIndented = line.left - above.left > INDENT * line.size && !BULLET.test(above.text) && !line.isRightToLeft;
  return SENTENCE_END.test(above.text) && (isIndented || wordWouldHaveFit);
}

function paragraphsOf(columns: Column[]): Piece[][] {
  const maxLeading = Math.min(usualLeading(columns) * PARAGRAPH_GAP, MAX_LEADING);
  const paragraphs: Piece[][] = [];
  for (const lines of columns) {
    const columnRight = lines.reduce((most, { right }) => Math.max(most, right), -Infinity);
    for (const [index, line] of lines.entries()) {
      const open = paragraphs.at(-1);
      const last = open?.at(-1);
      const goesOn =
        index > 0
          ? !startsParagraph(lines, index, columnRight, maxLeading)
          : last && sizeOf(last) === sizeOf(line) && /[\p{L},-]$/u.test(last.text) && /^\p{Ll}/u.test(line.text);
      if (goesOn) open?.push(line);
      else paragraphs.push([line]);
    }
  }
  return paragraphs;
}

/** A hyphen at the end of a line is dropped, unless the file spells that word with it elsewhere. */
function textOf(lines: Piece[], hyphenated: Set<string>): string {
  return lines
    .map(({ text }, index) => {
      const next = lines[index + 1]?.text;
      if (next !== undefined && lines.slice(index, index + 2).some(isTableRow)) return `${text}\n`;
      if (next === undefined || (UNSPACED.test(text.at(-1)!) && UNSPACED.test(next[0]!))) return text;
      if (!/\S[-\xad]$/.test(text)) return `${text} `;
      const [start, end] = [/\p{L}*\p{Ll}.$/u.exec(text.slice(-40))?.[0], /^\p{Ll}+/u.exec(next)?.[0]];
      return start && end && !hyphenated.has((start + end).toLowerCase()) ? text.slice(0, -1) : text;
    })
    .join('');
}

/** The sizes above that of most of the text, largest first. */
function headingSizesOf(lines: Piece[]): number[] {
  const lengthOf = (some: Piece[]): number => some.reduce((sum, { text }) => sum + text.length, 0);
  const sizes = [...groupBy(lines, sizeOf)].map(([size, own]) => ({ size, length: lengthOf(own) }));
  const bodySize = sizes.sort((a, b) => b.length - a.length)[0]?.size ?? 0;
  return sizes.flatMap(({ size }) => (size >= bodySize * HEADING_SIZE ? size : [])).sort((a, b) => b - a);
}

export function paragraphsHtml(columns: Column[]): string {
  const lines = columns.flat();
  const headingSizes = headingSizesOf(lines);
  const hyphenated = new Set(lines.flatMap(({ text }) => text.toLowerCase().match(/(?<!\p{L})\p{L}+-\p{L}+/gu) ?? []));
  const blocks = paragraphsOf(columns).map((paragraph) => {
    const text = textOf(paragraph, hyphenated);
    const level = text.length > MAX_HEADING_LENGTH ? 0 : Math.min(headingSizes.indexOf(sizeOf(paragraph[0]!)) + 1, 6);
    if (level > 0) return `<h${level}>${escapeUTF8(text)}</h${level}>`;
    return BULLET.test(text)
      ? `<ul><li>${escapeUTF8(text.replace(BULLET, ''))}</li></ul>`
      : `<p>${escapeUTF8(text).replaceAll('\n', '<br>')}</p>`;
  });
  return blocks.join('').replaceAll('</ul><ul>', '');
}
