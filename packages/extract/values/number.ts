import { currencyMarksIn } from './currency.js';
import { languageOf, plainDigits } from './digits.js';
import { decimalMarkOf, scale } from './numeral.js';
import { hasMultiplier, quantitiesIn, RANGE_LINK, valueOfQuantity, valueOfRangeStart } from './quantity.js';
import { withSign } from './sign.js';

/** How far on each side of the first digit a text is read. */
const REACH = 500;

const EXPONENT =
  /^(?:e([-+]?\d{1,3})(?![\p{L}\d])|(?: ?± ?[\d.,]+\)|\(\d+\)|) ?[x×*·⋅] ?10\^[({]?([-+–]?\d{1,3})(?!\d))/iu;
const LEADING_NOTES = /^\[\d{1,3}\](?:[\d[\] ]*\]|) ?(?=[-+]?\p{Sc}?\d)/u;
const POWER = /^\^[({]?([-+–]?\d+(?:\.\d+|))/;
const MEASURE = /^ ?(?:["″”]|(?:cups?|tsp|tbsp|teaspoons?|tablespoons?|in|inch|lbs?|pounds?|oz|miles?|kg|l|TL|EL)\b)/;

/** With four places or more, no locale can take the point for one between thousands. */
const asDecimal = (whole: string, above: string, below: string): string =>
  (Number(whole) + Number(above) / Number(below)).toFixed(6);

/** Makes "1½", "1 1/2" and "3/4 cup" into decimals. The slash of "4/5 stars" or "page 1/3" is left. */
function spellFractions(text: string): string {
  return text
    .replace(/(?<![\d.,])(\d{1,9} |\d{0,9})([¼-¾⅐-⅞])/g, (_, whole: string, fraction: string) =>
      asDecimal(whole, ...(fraction.normalize('NFKD').split('\u2044') as [string, string])),
    )
    .replace(
      /(?<![\d.,/])(?:(\d{1,9})[ ^+-]|)(\d\d?)([/\u2044])(\d\d?)(?![\d/]|[.,]\d)/g,
      (written, whole: string = '', above: string, slash: string, below: string, at: number) => {
        const isProper = Number(above) < Number(below) && /^(?:[2348]|16|32|64)$/.test(below);
        const isMeasure = whole !== '' || MEASURE.test(text.slice(at + written.length));
        return (slash !== '/' && Number(below) > 0) || (isProper && isMeasure)
          ? asDecimal(whole, above, below)
          : written;
      },
    );
}

/** Raised digits after a number are a power of 10 or 2. After a long number they are a footnote's. Between, who knows. */
function raise(value: number, raised: string): number | null {
  const power = Number(raised.replace('–', '-'));
  if (value === 10 && Number.isInteger(power)) return scale(1, power);
  if (value === 2) return 2 ** power;
  return /^\d$/.test(raised) && (value >= 100 || !Number.isInteger(value)) ? value : null;
}

/** Applies what follows a plain numeral: an exponent, raised digits, or the rest of a fraction that may be none. */
function withSuffix(value: number, after: string, isAlone: boolean): number | null {
  const [, written, times] = EXPONENT.exec(after) ?? [];
  const exponent = written ?? times;
  if (exponent) return scale(value, Number(exponent.replace('–', '-')));
  const raised = POWER.exec(after)?.[1];
  if (raised) return raise(value, raised);
  // Neither "1:30" nor "3 dozen" is the number that it starts with.
  if (isAlone && /^(?::\d\d$|:\d\d:\d\d$| dozen\b)/i.test(after)) return null;
  return isAlone && /^\/[2348]$/.test(after) && value < Number(after[1]) ? null : value;
}

/** The first number in a text. Without a locale, "1,234" is over a thousand, and "1.234" is too only if `isWhole`. */
export function parseNumber(written: string, locale?: string, isWhole = false): number | null {
  const plain = plainDigits(written).replace(LEADING_NOTES, '');
  const firstDigit = plain.search(/[\d¼-¾⅐-⅞]/);
  if (firstDigit < 0) return null;
  const text = spellFractions(plain.slice(Math.max(0, firstDigit - REACH), firstDigit + REACH));
  const marks = /^[\d.,]*$/.test(text) ? [] : currencyMarksIn(text, locale);
  const context = { language: languageOf(locale), isMoney: marks.some(({ isWeak }) => !isWeak) };
  const [first, second] = quantitiesIn(text, ({ digits, end }) =>
    // "12B" may be a size or a house, but "1.2B" is neither.
    /^(?:B| [MB]$)/.test(text.slice(end, end + 3)) && /\.\d\d?$/.test(digits) ? { ...context, isMoney: true } : context,
  );
  if (!first) return null;

  const decimalMarks = { known: locale && decimalMarkOf(locale), assumed: isWhole ? null : '.' };
  const isRange = second && RANGE_LINK.test(text.slice(first.end, second.start).replace(/[A-Z]{0,2}\p{Sc} ?/gu, ''));
  let value = isRange ? valueOfRangeStart(first, second, decimalMarks) : valueOfQuantity(first, decimalMarks);
  if (value !== null && !hasMultiplier(first)) {
    const after = text.slice(first.end);
    const cents = context.isMoney && Number.isInteger(value) && /^\^(\d\d)(?!\d)/.exec(after)?.[1];
    if (cents) value = Number(`${value}.${cents}`);
    else value = withSuffix(value, after, first.start === 0);
  }
  if (value === null || !Number.isFinite(value)) return null;
  return withSign(value, text, first, marks);
}
