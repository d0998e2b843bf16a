import { stringValueOf, type XNode } from './nodes.js';

type Scalar = string | number | boolean;

/** A node-set is distinct, in document order, and never changed once made. */
export type XValue = XNode[] | Scalar;

export type XType = 'nodes' | 'string' | 'number' | 'boolean';

export interface Context {
  node: XNode;
  position: number;
  size: number;
}

/** XPath writes no exponent. */
function formatNumber(value: number): string {
  const text = String(value);
  return text.includes('e') ? value.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 21 }) : text;
}

export function toText(value: XValue): string {
  if (Array.isArray(value)) return value[0] ? stringValueOf(value[0]) : '';
  return typeof value === 'number' ? formatNumber(value) : String(value);
}

export function toNumber(value: XValue): number {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  const text = toText(value).trim();
  return /^-?(?:\d+|\d*\.\d+|\d+\.)$/.test(text) ? Number(text) : NaN;
}

export function toBoolean(value: XValue): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

/** A comparison holds if it does for any node of a node-set, but against a boolean the set counts as a whole. */
function sideOf(value: XValue, other: XValue): Scalar[] {
  if (!Array.isArray(value)) return [value];
  return typeof other === 'boolean' ? [value.length > 0] : value.map(stringValueOf);
}

function equality(isEqual: boolean) {
  return (left: XValue, right: XValue): boolean => {
    const types = [typeof left, typeof right];
    const cast = types.includes('boolean') ? toBoolean : types.includes('number') ? toNumber : toText;
    const lefts = sideOf(left, right).map<Scalar>(cast);
    const rights = sideOf(right, left).map<Scalar>(cast);
    if (!isEqual || rights.length === 1) return lefts.some((a) => rights.some((b) => (a === b) === isEqual));
    const distinct = new Set(rights);
    return lefts.some((a) => !Number.isNaN(a) && distinct.has(a));
  };
}

/** Whether the least number on one side is below the greatest on the other. */
function isBelow(low: XValue, high: XValue, orEqual: boolean): boolean {
  const extreme = (side: Scalar[], pick: (a: number, b: number) => number): number =>
    side.map(toNumber).reduce((a, b) => (Number.isNaN(a) ? b : Number.isNaN(b) ? a : pick(a, b)), NaN);
  const [least, greatest] = [extreme(sideOf(low, high), Math.min), extreme(sideOf(high, low), Math.max)];
  return orEqual ? least <= greatest : least < greatest;
}

export const COMPARISONS = new Map<string, (left: XValue, right: XValue) => boolean>([
  ['=', equality(true)],
  ['!=', equality(false)],
  ['<', (left, right) => isBelow(left, right, false)],
  ['<=', (left, right) => isBelow(left, right, true)],
  ['>', (left, right) => isBelow(right, left, false)],
  ['>=', (left, right) => isBelow(right, left, true)],
]);

export const ARITHMETIC = new Map<string, (left: number, right: number) => number>([
  ['+', (left, right) => left + right],
  ['-', (left, right) => left - right],
  ['*', (left, right) => left * right],
  ['div', (left, right) => left / right],
  ['mod', (left, right) => left % right],
]);
