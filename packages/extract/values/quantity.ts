import { multiplierAt, type Multiplier, type NumberContext } from './multipliers.js';
import { numeralsIn, scale, valueOfNumeral, type Numeral } from './numeral.js';

/** A numeral with its multipliers: "1.2k", "3万5000", "2 mil millones". */
export interface Quantity {
  start: number;
  end: number;
  /** The numerals in it, each with the multipliers that follow it. */
  parts: { digits: string; multipliers: Multiplier[] }[];
}

/** Enough for any multiplier, and for a look at the word after it. */
const LOOK_AHEAD = 40;
const MAX_PARTS = 12;
/** After a multiplier, words that add to the number and are not read. */
const AND_A_HALF = /^(?:半| (?:and a half|y medio|e mezzo|e meio|et demi|rưỡi))/;
const UNSPACED_SCRIPT = /[\p{sc=Han}\p{sc=Hangul}]/u;

/** What stands between the two ends of a range, once currencies are taken out. */
export const RANGE_LINK =
  /^ ?(?:[-‐‑‒–—~〜]|to|bis|à|a|al|y|e|et|and|und|até|до|do|tot|till|til|ile|đến|至|到|から) ?$/iu;

function multipliersAt(text: string, start: number, context: NumberContext): { found: Multiplier[]; end: number } {
  const found: Multiplier[] = [];
  let end = start;
  for (;;) {
    const next = multiplierAt(text.slice(end, end + LOOK_AHEAD), context);
    const last = found.at(-1);
    // "Mil millones" and 千万 multiply twice, but the "M" of "5k M" is something else.
    if (!next || (last && (next.exponent <= last.exponent || /^ [a-z]{1,2}\b/i.test(text.slice(end))))) break;
    end += next.length;
    found.push(AND_A_HALF.test(text.slice(end, end + LOOK_AHEAD)) ? { ...next, exponent: NaN } : next);
    if (found.length === 3) break;
  }
  return { found, end };
}

const exponentOf = (multipliers: Multiplier[]): number => multipliers.reduce((sum, { exponent }) => sum + exponent, 0);

/** Whether a numeral is the lower places of the quantity before it, as in "3万5000" and "2 lakh 50 thousand". */
function continues(text: string, quantity: Quantity, { digits, start }: Numeral, own: Multiplier[]): boolean {
  const last = quantity.parts.at(-1)!;
  const multiplier = last.multipliers.at(-1);
  const gap = text.slice(quantity.end, start);
  if (!multiplier || !/^(?: | and | e | y | و ?|)$/.test(gap) || quantity.parts.length >= MAX_PARTS) return false;
  if (gap === '' || (/(?:triệu|tỷ|tỉ)$/.test(text.slice(0, quantity.end)) && own.length === 0)) return true;
  if (/[.,]\d\d?$/.test(last.digits)) return false;
  const isUnspaced = UNSPACED_SCRIPT.test(text[quantity.end - 1]!);
  if (!isUnspaced && multiplier.length <= 2) return false;
  if (own.length > 0) return exponentOf(own) < exponentOf(last.multipliers);
  return isUnspaced ? /^[\d,]+ ?[원円元]/.test(text.slice(start)) : multiplier.exponent === 3 && /^\d{3}$/.test(digits);
}

export function* quantitiesIn(text: string, contextOf: (numeral: Numeral) => NumberContext): Generator<Quantity> {
  let quantity: Quantity | undefined;
  for (const numeral of numeralsIn(text)) {
    const { found, end } = multipliersAt(text, numeral.end, contextOf(numeral));
    const part = { digits: numeral.digits, multipliers: found };
    if (quantity && continues(text, quantity, numeral, found)) {
      quantity.parts.push(part);
      quantity.end = end;
      continue;
    }
    if (quantity) yield quantity;
    quantity = { start: numeral.start, end, parts: [part] };
  }
  if (quantity) yield quantity;
}

export const hasMultiplier = ({ parts }: Quantity): boolean => parts[0]!.multipliers.length > 0;

/** The decimal mark of a locale, if one was given, and what to take for it when nothing says. */
export interface DecimalMarks {
  known: string | undefined;
  assumed: string | null;
}

function valueOfPart({ digits, multipliers: [first] }: Quantity['parts'][0], marks: DecimalMarks): number | null {
  return valueOfNumeral(digits, marks.known ?? (first ? (first.decimalMark ?? '.') : marks.assumed));
}

/** Null if the separators make no sense, or a multiplier is in doubt. */
export function valueOfQuantity({ parts }: Quantity, marks: DecimalMarks): number | null {
  // "1万2" and "1k5" are 12,000 and 1,500 in speech, and 10,002 and 1,005 by the letter.
  const [before, last] = [parts.at(-2), parts.at(-1)!];
  if (before && last.multipliers.length === 0 && last.digits.length < Math.min(exponentOf(before.multipliers), 3)) {
    return null;
  }
  const terms: { value: number; exponent: number }[] = [];
  for (const part of parts) {
    let value = valueOfPart(part, marks);
    if (value === null) return null;
    for (const { exponent } of part.multipliers) {
      if (Number.isNaN(exponent)) return null;
      // In "2천5백만" the last multiplier raises the smaller terms before it too.
      while (terms.length > 0 && terms.at(-1)!.exponent < exponent) value += terms.pop()!.value;
      value = scale(value, exponent);
    }
    const exponent = exponentOf(part.multipliers);
    if (terms.length > 0 && value >= 10 ** terms.at(-1)!.exponent) return null;
    terms.push({ value, exponent });
  }
  const total = terms.reduce((sum, { value }) => sum + value, 0);
  return Number.isFinite(total) ? total : null;
}

/** "£30-35,000" is how advertisements shorten a salary, but by the letter it starts at £30. */
const mayShareThousands = (low: number, high: number | null): boolean =>
  high !== null && low >= 10 && high % 1000 === 0 && low * 1000 < high && low * 2000 >= high;

/** The start of a range, which in "80-100k" shares the multiplier of its end and in "800-1.2k" does not. */
export function valueOfRangeStart(first: Quantity, second: Quantity, marks: DecimalMarks): number | null {
  const own = valueOfQuantity(first, marks);
  if (hasMultiplier(first)) return own;
  if (!hasMultiplier(second))
    return own !== null && mayShareThousands(own, valueOfQuantity(second, marks)) ? null : own;
  const shared = { ...first, parts: [{ ...first.parts[0]!, multipliers: second.parts[0]!.multipliers }] };
  const [low, high] = [valueOfQuantity(shared, marks), valueOfQuantity(second, marks)];
  if (own === null || low === null || high === null) return null;
  if (low <= high) return low;
  // "900-1.2M" may start at 900 or at 900,000.
  return own < 1000 && high >= 1e6 ? null : own;
}
