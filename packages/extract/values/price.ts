import { centsMarkAt, currencyOfCents, type CentsMark } from './cents.js';
import { currencyMarksIn, type CurrencyMark } from './currency.js';
import { languageOf, plainDigits } from './digits.js';
import { decimalMarkOf, scale } from './numeral.js';
import {
  hasMultiplier,
  quantitiesIn,
  RANGE_LINK,
  valueOfQuantity,
  valueOfRangeStart,
  type Quantity,
} from './quantity.js';
import { withSign, type Span } from './sign.js';

export interface Price {
  amount: number;
  /** An ISO 4217 code, or null when the text does not say. */
  currency: string | null;
}

const MAX_TEXT_LENGTH = 1000;
const THREE_DECIMALS = new Set(['BHD', 'IQD', 'JOD', 'KWD', 'LYD', 'OMR', 'TND']);
const FREE = /(?<![\p{L}-])(?:free|gratis|grátis|gratuite?|gratuito|kostenlos|zdarma|бесплатно)(?!\p{L})|無料|免费/iu;
const SHIPPING = /ship|deliver|postage|return|versand|liefer|env[ií]o|livraison|spedizione|frete|doprava|доставка/iu;

/** Fuel is priced to a tenth of a cent, so "$3.499/gal" is thousands only where the dollar is a peso. */
const FUEL_PRICE = /^[1-9][.,]\d{3} ?(?:€|EUR|\$)? ?(?:\/ ?|per |pro )(?:gal(?:lon)?|l|lit(?:re|er|ro)|kWh)\b/i;

/** Labels of an amount that is not what the thing costs. */
const NOT_THE_PRICE =
  /(?<!\p{L})(?:was|rrp|msrp|uvp|statt|vorher|antes|avant|ancien prix|(?:old|list|regular|original) price|compare at|save|sie sparen|ahorras?|économisez)[:. ]{0,3}(?:[A-Z]{0,3}\p{Sc}? ?)$/iu;
/** A currency says how its shops write "thousand" and "million", where no locale does. */
const LANGUAGE_OF_CURRENCY: Record<string, string> = {
  BRL: 'pt',
  TRY: 'tr',
  CZK: 'cs',
  VND: 'vi',
  IDR: 'id',
  RON: 'ro',
};

interface Amount extends Quantity {
  beside: CurrencyMark[];
  cents: CentsMark | undefined;
}

/** Shops set the cents in an element of their own, which leaves "119. 95" or "35€ 99" in the text. */
function joinCents(text: string): string {
  return text
    .replace(
      /(?<![\d.,])(\d{1,3}(?:([.,])\d\d\d){1,5}|\d+)\^(\d\d)(?!\d)/g,
      (_, whole: string, mark: string, cents: string) => [whole, cents].join(mark === '.' ? ',' : '.'),
    )
    .replace(/(?<=\d)\^\d+/g, ' ')
    .replace(/(?<![.,]\d{1,2})(?<=\d) ?([.,]) ?(\d\d)(?![.,]?\d| ?%)/g, '$1$2')
    .replace(/(?<![.,]\d{1,2})(?<=\d) ?(?:€|euros?) ?(\d\d)(?![.,]?\d| ?[%€]| \d{3}| ?\p{L}{1,2}(?!\p{L}))/gu, ',$1 €');
}

/** Units that only their currency or their country explains. */
function spellUnits(text: string, locale: string | undefined): string {
  const spelled = text
    .replace(/((?:₹|Rs\.?|INR) ?[\d.]+(?: ?[-–] ?[\d.]+|)) L\b/, '$1 lakh')
    .replace(/(?<=\d)[元块](\d)[角毛](?:(\d)分)?/, '.$1$2元');
  return locale?.endsWith('CH') ? spelled.replace(/(?<=\d ?)Rp\b\.?/, 'Rappen') : spelled;
}

function isBeside(text: string, numeral: Span, mark: CurrencyMark): boolean {
  if (mark.end <= numeral.start) return /^[-.: ]{0,3}$/.test(text.slice(mark.end, numeral.start));
  // In "2 $15" the sign belongs to the second number.
  const leadsAnother = mark.start > numeral.end && /\d/.test(text[mark.end] ?? '');
  return mark.start >= numeral.end && !leadsAnother && /^[-–.,: ]{0,4}$/.test(text.slice(numeral.end, mark.start));
}

/** As in "$5", "5 k€" and "2 Mio. EUR", but not in "5 m for $2". */
function isMoney(text: string, { start, end }: Span, marks: CurrencyMark[]): boolean {
  const follows = /^ ?\p{L}{1,4}\.? ?(?:\p{Sc}(?! ?\d)|EUR|USD|CHF|GBP|SEK|NOK|DKK|kr\b|Ft\b)/u.test(
    text.slice(end, end + 12),
  );
  const leads = /^ ?(?:[\d.,]+[a-z]? ?(?:[-–—~]|to) ?|)$/i;
  return follows || marks.some((mark) => mark.end <= start && leads.test(text.slice(mark.end, start)));
}

function amountsIn(text: string, marks: CurrencyMark[], locale: string | undefined): Amount[] {
  const language = languageOf(locale) ?? LANGUAGE_OF_CURRENCY[marks.find(({ code }) => code)?.code ?? ''];
  const quantities = [...quantitiesIn(text, (numeral) => ({ language, isMoney: isMoney(text, numeral, marks) }))];
  return quantities
    .filter(({ end }) => !/^ ?%/.test(text.slice(end, end + 2)))
    .map((quantity) => {
      // "De" joins the two in "2 millones de euros".
      const link = hasMultiplier(quantity) ? (/^ d(?:e |i |['’])/.exec(text.slice(quantity.end))?.[0].length ?? 0) : 0;
      const beside = marks.filter((mark) => isBeside(text, { start: quantity.start, end: quantity.end + link }, mark));
      return { ...quantity, beside, cents: centsMarkAt(text.slice(quantity.end), quantity.parts[0]!.digits, language) };
    });
}

/** Whether two amounts are the ends of a range. */
function isRange(text: string, first: Amount | undefined, second: Amount | undefined): boolean {
  if (!first || !second) return false;
  // The 10 of "Size 10 - $25" would have had the sign.
  if (first.beside.length === 0 && second.beside.some(({ end }) => end <= second.start)) return false;
  const start = Math.max(first.end, ...first.beside.map(({ end }) => (end <= second.start ? end : 0)));
  const end = Math.min(second.start, ...second.beside.map((mark) => (mark.start >= start ? mark.start : Infinity)));
  return RANGE_LINK.test(text.slice(start, end));
}

/** The first amount that has a currency beside it, or starts a range that has; failing that, the first amount. */
function chooseAmount(text: string, amounts: Amount[]): number {
  const priced = amounts.filter(({ beside, cents }) => beside.length > 0 || (cents && !cents.isWeak));
  const isOffer = / por:? /i.test(text);
  const current = priced.find(({ start }) => {
    const lead = text.slice(Math.max(0, start - 30), start);
    // In Brazil an offer is "de R$ 10 por R$ 8".
    return !NOT_THE_PRICE.test(lead) && !(isOffer && /^de:? R\$ ?$/i.test(lead));
  });
  const index = amounts.indexOf((current ?? priced[0] ?? amounts[0])!);
  return isRange(text, amounts[index - 1], amounts[index]) ? index - 1 : index;
}

function chooseCurrency(beside: CurrencyMark[], marks: CurrencyMark[]): string | null {
  const isCodeOf = (sign: CurrencyMark) => (mark: CurrencyMark) => mark.isCode && Math.abs(sign.start - mark.end) <= 1;
  // A code settles what a sign means, in "$5 CAD" and in "CAD $5".
  const code = beside.find((mark) => mark.isCode) ?? (beside[0] && marks.find(isCodeOf(beside[0])));
  return (code ?? beside[0] ?? marks.find((mark) => !mark.isWeak))?.code ?? null;
}

/** The 50 of "5 руб. 50 коп." and of "5 dollars and 50 cents". */
function centsAfter(text: string, amount: Amount, next: Amount | undefined): number {
  const digits = next?.parts[0]?.digits ?? '';
  const unit = amount.beside.find(({ start }) => start >= amount.end);
  if (!next?.cents || !/^\d\d?$/.test(digits) || !/^\d[\d ]*$/.test(amount.parts[0]!.digits)) return 0;
  const gap = text.slice(unit?.end ?? amount.end, next.start);
  return (unit ? /^\.? ?(?:(?:and|und|et|con|y|e|i) )?$/ : /^ and $/).test(gap) ? Number(digits) : 0;
}

/** The first price in a text. Without a locale, three digits after a lone separator are thousands. */
export function parsePrice(written: string, locale?: string): Price | null {
  const text = joinCents(spellUnits(plainDigits(written).slice(0, MAX_TEXT_LENGTH), locale));
  const marks = currencyMarksIn(text, locale);
  const amounts = amountsIn(text, marks, locale);
  const index = chooseAmount(text, amounts);
  const [amount, next] = [amounts[index], amounts[index + 1]];
  if (!amount)
    return FREE.test(text) && !SHIPPING.test(text) ? { amount: 0, currency: chooseCurrency([], marks) } : null;

  if (!locale && FUEL_PRICE.test(text.slice(amount.start))) return null;

  const end = isRange(text, amount, next) ? next : undefined;
  // In "£1.50p" the pound has the last word.
  const cents = amount.beside.length > 0 ? undefined : (amount.cents ?? (end?.beside.length ? undefined : end?.cents));
  const beside = amount.beside.length > 0 ? amount.beside : (end?.beside ?? []);
  const currency = (cents && currencyOfCents(cents, locale)) ?? chooseCurrency(beside, marks);
  const decimalMarks = {
    known: locale && decimalMarkOf(locale),
    assumed: cents || THREE_DECIMALS.has(currency ?? '') ? '.' : null,
  };
  let value = end ? valueOfRangeStart(amount, end, decimalMarks) : valueOfQuantity(amount, decimalMarks);
  // "0.99¢" is nearly always a slip for 99¢, and "24 ct" alone may be a count.
  if (value === null || (cents && ((value > 0 && value < 1) || (cents.isWeak && !locale)))) return null;
  const added = centsAfter(text, amount, next);
  if (cents || added) value = scale(cents ? value : value * 100 + added, -2);
  value = withSign(value, text, amount, marks);
  return value === null ? null : { amount: value, currency };
}
