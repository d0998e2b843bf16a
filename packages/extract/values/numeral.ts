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

/** Through text, since 1.1 * 1e3 is not 1100 in binary. */
export function scale(value: number, exponent: number): number {
  const [mantissa, power] = value.toExponential().split('e');
  return Number(`${mantissa}e${Number(power) + exponent}`);
}
