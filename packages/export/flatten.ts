export type Cell = string | number | boolean | null;

/** Past these a value stays JSON in one cell, so that one odd page cannot add thousands of columns. */
const MAX_DEPTH = 6;
const MAX_INDEXED_ITEMS = 20;

const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Visits each value of a tree that gets a cell of its own. A list of plain values shares one. */
export function flatten(value: unknown, path: string[], visit: (path: string[], cell: Cell) => void): void {
  if (!isNested(value)) return visit(path, (value ?? null) as Cell);
  const isList = Array.isArray(value);
  // A record that is itself a list, as APIs send rows, needs a column for each value.
  const isRecord = path.length === 1 && path[0] === 'data';
  if (isList && !isRecord && !value.some(isNested))
    return visit(path, value.length > 1 ? value.join('; ') : (value[0] ?? null));
  if (path.length > MAX_DEPTH || (isList && !isRecord && value.length > MAX_INDEXED_ITEMS)) {
    return visit(path, JSON.stringify(value));
  }
  for (const [key, inner] of Object.entries(value)) flatten(inner, [...path, key], visit);
}

const FORMULA_START = /^(?:[\t\r\n]|[\s\p{Cc}]*[=+\-@＝＋－＠])/u;
const NEGATIVE_NUMBER = /^-\d[\d.,]*%?$/;

/** A leading apostrophe keeps a spreadsheet from running scraped text as a formula. */
export function cellText(cell: Cell | undefined): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = cell.replaceAll('\0', '\uFFFD');
  return FORMULA_START.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
}
