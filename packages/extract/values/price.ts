import { currencyMarksIn, type CurrencyMark } from './currency.js';
import { plainDigits } from './digits.js';
import { decimalMarkOf, exponentAt, numeralsIn, scale, valueOfNumeral, type Numeral } from './number.js';

export interface Price {
  amount: number;
  /** An ISO 4217 code, or null when the text does not say. */
  currency: string | null;
}

const MAX_TEXT_LENGTH = 1000;
const THREE_DECIMALS = new Set(['BHD', 'IQD', 'JOD', 'KWD', 'LYD', 'OMR', 'TND']);
const FREE = /(?<![\p{L}-])(?:free|gratis|grátis|gratuite?|gratuito|kostenlos|zdarma|бесплатно)(?!\p{L})|無料|免费/iu;
const SHIPPING = /ship|deliver|postage|return|versand|liefer|env[ií]o|livraison|spedizione|frete|doprava|доставка/iu;

/** Shops set the cents in an element of their own, which leaves "119. 95" or "35€ 99" in the text. */
function joinCents(text: string): string {
  return text
    .replace(/(?<=(?<![\d.,])\d+)[⁰¹²³⁴-⁹]{2}/g, (cents) => `.${cents.normalize('NFKD')}`)
    .replace(/(?<![.,]\d{1,2})(?<=\d) ?([.,]) ?(\d\d)(?![.,]?\d| ?%)/g, '$1$2')
    .replace(/(?<![.,]\d{1,2})(?<=\d) ?€ ?(\d\d)(?![.,]?\d| ?[%€]| \d{3}| ?\p{L}{1,2}(?!\p{L}))/gu, ',$1 €');
}

function isBeside(text: string, numeral: Numeral, mark: CurrencyMark): boolean {
  if (mark.end <= numeral.start) return /^[-.: ]{0,3}$/.test(text.slice(mark.end, numeral.start));
  // In "2 $15" the sign belongs to the second number.
  const leadsAnother = mark.start > numeral.end && /\d/.test(text[mark.end] ?? '');
  return mark.start >= numeral.end && !leadsAnother && /^[-–.,: ]{0,4}$/.test(text.slice(numeral.end, mark.start));
}

/** The first amount that has a currency beside it, or starts a range that has; failing that, the first amount. */
function chooseNumeral(text: string, marks: CurrencyMark[]): Numeral | undefined {
  const numerals = [...numeralsIn(text)].filter(({ end }) => !/^ ?%/.test(text.slice(end, end + 2)));
  const index = numerals.findIndex((numeral) => marks.some((mark) => isBeside(text, numeral, mark)));
  const [previous, priced] = [numerals[index - 1], numerals[index]];
  if (!previous || !priced) return priced ?? numerals[0];
  const startsRange = /^ ?(?:[-–—~]|to|bis|à|a|до|do|tot|till) ?$/iu.test(text.slice(previous.end, priced.start));
  return startsRange ? previous : priced;
}

function chooseCurrency(text: string, numeral: Numeral | undefined, marks: CurrencyMark[]): string | null {
  const beside = marks.filter((mark) => numeral && isBeside(text, numeral, mark));
  const isCodeOf = (sign: CurrencyMark) => (mark: CurrencyMark) => mark.isCode && Math.abs(sign.start - mark.end) <= 1;
  // A code settles what a sign means, in "$5 CAD" and in "CAD $5".
  const code = beside.find((mark) => mark.isCode) ?? (beside[0] && marks.find(isCodeOf(beside[0])));
  return (code ?? beside[0] ?? marks.find((mark) => !mark.isWeak))?.code ?? null;
}

/** After a sign and its amount, "m" is no metre and "B" no byte. */
function exponentOf(text: string, { digits, start, end }: Numeral): number {
  const letter = /\p{Sc} ?$/u.test(text.slice(0, start)) && /^[mbB](?![\p{L}\p{N}])/u.exec(text.slice(end))?.[0];
  if (letter) return letter === 'm' ? 6 : 9;
  return exponentAt(text.slice(end), digits);
}

/** The first price in a text. Without a locale, three digits after a lone separator are thousands. */
export function parsePrice(written: string, locale?: string): Price | null {
  const text = joinCents(plainDigits(written).slice(0, MAX_TEXT_LENGTH));
  const marks = currencyMarksIn(text, locale);
  const numeral = chooseNumeral(text, marks);
  const currency = chooseCurrency(text, numeral, marks);
  if (!numeral) return FREE.test(text) && !SHIPPING.test(text) ? { amount: 0, currency } : null;

  const exponent = exponentOf(text, numeral);
  const mayHaveThreeDecimals = exponent > 0 || THREE_DECIMALS.has(currency ?? '');
  const value = valueOfNumeral(numeral.digits, locale ? decimalMarkOf(locale) : mayHaveThreeDecimals ? '.' : null);
  if (value === null) return null;
  const isNegative = value !== 0 && /(?:^|[(:] ?)(?:-[A-Z]{0,2}\p{Sc}?|\p{Sc} ?-)$/u.test(text.slice(0, numeral.start));
  return { amount: scale(isNegative ? -value : value, exponent), currency };
}
