import type { AnyNode, Element } from 'domhandler';
import { valueTextOf } from './value-text.js';
import { textOf } from '../text.js';

const SET_APART = new Set(['sup', 'sub', 'small']);
const CENTS_CLASS = /(?<![a-z])(?:cents?|dec|frac|penny|pennies|pence|minor)(?![a-z])|Cents|[Ff]raction|[Dd]ecimal/;
const CENTS = /^\d\d$|^\d\d ?(?:\p{Sc}|[A-Z]{3}|zł|Kč|kr\.?|lei)$/u;
/** A noncharacter, which stands where cents may start until the digits before it are known. */
const CENTS_MARK = '\ufdd0';
const DIGITS_BEFORE_MARK = /(?<![\d.,])(\d[\d.,]{0,27}) ?\ufdd0[\ufdd0 ]*/g;

function markOf(element: Element): string | undefined {
  const isSetApart = SET_APART.has(element.name);
  if (!isSetApart && !CENTS_CLASS.test(element.attribs.class ?? '')) return undefined;
  const text = textOf(element);
  if (CENTS.test(text)) return CENTS_MARK;
  // The number of a footnote is no digit of the amount.
  return isSetApart && /^\d$/.test(text) ? ' ' : undefined;
}

function withDecimalMark(marked: string, digits: string): string {
  const [, ...laterGroups] = digits.split(/[.,]/);
  const isWhole = laterGroups.every((group) => group.length === 3);
  if (!isWhole) return marked;
  return digits + (digits.at(-4) === '.' ? ',' : '.');
}

/** The text with the decimal mark that a shop leaves to its styling: `$19<sup>99</sup>` is not $1999. */
export function priceTextOf(node: AnyNode): string {
  return valueTextOf(node, markOf).replace(DIGITS_BEFORE_MARK, withDecimalMark).replaceAll(CENTS_MARK, ' ');
}
