import { plainDigits } from './digits.js';

/** A number as it stands in a text, before its separators are understood. */
export interface Numeral {
  digits: string;
  start: number;
  end: number;
}

/** Digits with their separators. A space or an apostrophe continues a number only before a group of three. */
export function* numeralsIn(text: string): Generator<Numeral> {
  const first = /(?<![\p{L}\d.,])\.\d+(?![.,]?\d)|\d+/gu;
  const more = /[.,]\d+|[ '’`]\d{3}(?!\d)/y;
  for (let match = first.exec(text); match; match = first.exec(text)) {
    let end = first.lastIndex;
    let mayGroup = match[0].length <= 3;
    more.lastIndex = end;
    for (let part = more.exec(text); part; part = more.exec(text)) {
      const isPointOrComma = /^[.,]/.test(part[0]);
      if (!isPointOrComma && !mayGroup) break;
      mayGroup &&= !isPointOrComma;
      end = more.lastIndex;
    }
    first.lastIndex = end;
    yield { digits: text.slice(match.index, end), start: match.index, end };
  }
}

const decimalMarks = new Map<string, string>();

export function decimalMarkOf(locale: string): string {
  let mark = decimalMarks.get(locale);
  if (!mark) {
    mark = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).format(1.5).includes(',') ? ',' : '.';
    decimalMarks.set(locale, mark);
  }
  return mark;
}

/**
 * The value of a numeral, or null if its separators make no sense. Only "1.234" and "1,234" have two readings:
 * there the separator is decimal if it is `decimalMark`.
 */
export function valueOfNumeral(digits: string, decimalMark: string | null): number | null {
  const groups = digits.split(/\D/);
  const marks = digits.match(/\D/g) ?? [];
  const mark = marks.at(-1);
  const tail = groups.at(-1) ?? '';
  let hasFraction = mark === '.' || mark === ',';
  if (hasFraction && tail.length === 3) {
    if (marks.length > 1) hasFraction = marks.at(-2) !== mark;
    else if (/^[1-9]\d{0,2}$/.test(groups[0] ?? '')) hasFraction = mark === decimalMark;
  }
  const whole = hasFraction ? groups.slice(0, -1) : groups;
  // Groups are threes, but for India's twos and China's fours.
  if (whole.length > 1 && (whole.at(-1) ?? '').length < 3) return null;
  if (whole.slice(1).some((group) => group.length < 2 || group.length > 4)) return null;
  // Two amounts that ran together, as in "19,9929,99".
  if (hasFraction && marks.at(-2) === mark && whole.at(-1)?.length === 4) return null;
  const value = Number(`${whole.join('')}.${hasFraction ? tail : ''}0`);
  return Number.isFinite(value) ? value : null;
}

const EXPONENTS: [RegExp, number][] = [
  [/^(?:[kK]| ?(?:thousand|tys\.|тыс\.?|Tsd\.?))(?![\p{L}\d])|^千/u, 3],
  [/^ ?[万萬만]/u, 4],
  [/^ ?lakhs?\b/iu, 5],
  [/^(?:M| ?(?:[Mm]illion(?:s|en)?|Mio\.?|mln|млн))(?![\p{L}\d])/u, 6],
  [/^ ?crores?\b/iu, 7],
  [/^ ?[亿億억]/u, 8],
  [/^ ?(?:[Bb]illion|bn|Mrd\.?|млрд)(?![\p{L}\d])/u, 9],
];

/** The power of ten in what follows "1.2" in "1.2k" or "1.2 million". */
export function exponentAt(after: string, digits: string): number {
  // "12B" may be a size or a house, but "1.2B" is neither.
  if (/^B(?![\p{L}\d])/u.test(after) && /\.\d\d?$/.test(digits)) return 9;
  return EXPONENTS.find(([word]) => word.test(after))?.[1] ?? 0;
}

/** Through text, since 1.1 * 1e3 is not 1100 in binary. */
export function scale(value: number, exponent: number): number {
  const [mantissa, power] = value.toExponential().split('e');
  return Number(`${mantissa}e${Number(power) + exponent}`);
}

/** Makes "1½" into "1.5". With four places or more, no locale can take the point for one between thousands. */
function spellFractions(text: string): string {
  return text.replace(/(?<![\d.,])(\d{1,9} |\d{0,9})([¼-¾⅐-⅞])/g, (_, whole: string, fraction: string) => {
    const [above, below] = fraction.normalize('NFKD').split('\u2044');
    return (Number(whole) + Number(above) / Number(below)).toFixed(6);
  });
}

/** The first number in a text. Without a locale, "1,234" is over a thousand, and "1.234" is too only if `isWhole`. */
export function parseNumber(written: string, locale?: string, isWhole = false): number | null {
  const text = spellFractions(plainDigits(written));
  const [numeral] = numeralsIn(text);
  if (!numeral) return null;
  const before = text.slice(Math.max(0, numeral.start - 4), numeral.start);
  const after = text.slice(numeral.end, numeral.end + 16);
  const exponent = Number(/^e([-+]?\d{1,3})(?![\p{L}\d])/iu.exec(after)?.[1] ?? exponentAt(after, numeral.digits));
  const value = valueOfNumeral(numeral.digits, locale ? decimalMarkOf(locale) : isWhole && !exponent ? null : '.');
  if (value === null) return null;
  // The hyphen of "SKU-12" is not a sign.
  const isNegative = value !== 0 && /(?<![\p{L}\d-])[-–]\p{Sc}?$/u.test(before);
  const scaled = scale(isNegative ? -value : value, exponent);
  return Number.isFinite(scaled) ? scaled : null;
}
