import type { Cell } from './flatten.js';

/** A `time` has no zone; an `instant` has one. A column with no values is `empty`. */
export type CellType = 'empty' | 'boolean' | 'integer' | 'number' | 'date' | 'time' | 'instant' | 'text';

const ISO_DAY = /^\d{4}-\d\d-\d\d$/;
const ISO_CLOCK = /^T(?:[01]\d|2[0-3]):\d\d(?::\d\d\.\d{1,3}|:\d\d|)(Z|[+-]\d\d:\d\d|)$/;

/** For a cell of one of the three types of date. One with no zone is read as UTC. */
export function epochMsOf(text: string): number {
  return Date.parse(ISO_CLOCK.exec(text.slice(10))?.[1] === '' ? `${text}Z` : text);
}

function typeOfText(text: string): CellType {
  const day = text.slice(0, 10);
  // The engine would take 30 February for a day in March.
  if (!ISO_DAY.test(day) || new Date(day).getUTCDate() !== Number(day.slice(8))) return 'text';
  if (text === day) return 'date';
  const zone = ISO_CLOCK.exec(text.slice(10))?.[1];
  if (zone === undefined || Number.isNaN(epochMsOf(text))) return 'text';
  return zone ? 'instant' : 'time';
}

function typeOf(cell: Cell): CellType {
  if (cell === null || cell === '') return 'empty';
  if (typeof cell === 'string') return typeOfText(cell);
  if (typeof cell === 'boolean') return 'boolean';
  return Number.isSafeInteger(cell) ? 'integer' : 'number';
}

/** In each, a type can hold those before it. */
const FAMILIES: CellType[][] = [
  ['integer', 'number'],
  ['date', 'time'],
  ['date', 'instant'],
];

/** The narrowest type that holds a column's cells so far, and this one. */
export function widen(column: CellType, cell: Cell): CellType {
  if (column === 'text') return column;
  const own = typeOf(cell);
  if (own === column || own === 'empty') return column;
  if (column === 'empty') return own;
  const family = FAMILIES.find((types) => types.includes(own) && types.includes(column));
  return family?.findLast((type) => type === own || type === column) ?? 'text';
}
