import { currencyMarksIn } from './currency.js';

/** A hundredth of a currency, written after an amount. */
export interface CentsMark {
  length: number;
  /** The sign or code of the whole unit, if the word says. */
  unit: string | undefined;
  /** Whether it is as likely to be another word: "24 ct" is also a count, and "50 gr" a weight. */
  isWeak: boolean;
}

const CENTS: [pattern: RegExp, unit: string | undefined, isWeak?: boolean][] = [
  [/^ ?[¢￠]/, '$'],
  [/^ ?(?:pence|penny|pennies|GBX|GBp)\b|^p(?![\p{L}\d])/u, '£'],
  [/^ ?euro ?cents?\b/i, '€'],
  [/^ ?(?:cents?|centimes?|centavos?|c[eé]ntimos?|centesim[io]|cts|[öø]re)(?![\p{L}\d])|^c(?![\p{L}\d])/iu, undefined],
  [/^ ?коп(?:еек|ейк[аи]|ійок|ійк[аи])?(?!\p{L})/u, undefined],
  [/^ ?grosz[ey]?\b/, 'zł'],
  [/^ ?pais[ae]\b/i, '₹'],
  [/^ ?kuruş/, '₺'],
  [/^ ?Rappen\b/, 'CHF'],
  [/^ ?ct(?=\.? ?\/)/, undefined],
  [/^ p$/, '£'],
  [/^ ?ct\b/, undefined, true],
  [/^ ?gr\b/, 'zł', true],
];

/** What says that the amount before `after` is in cents, pence or the like. */
export function centsMarkAt(after: string, digits: string, language: string | undefined): CentsMark | undefined {
  // "720p" is a screen and "20C" a temperature, and Russian shops write roubles with a Latin "p".
  if (/^ ?p\b/.test(after) && (/^(?:[2-7][2468]0|\d{4,}|\d+[ ,.]\d{3})$/.test(digits) || language === 'ru'))
    return undefined;
  if (/^C\b/.test(after) || (/^ ?gr\b/.test(after) && language !== 'pl' && digits.length > 2)) return undefined;
  for (const [pattern, unit, isWeak = false] of CENTS) {
    const length = pattern.exec(after)?.[0].length;
    if (length) return { length, unit, isWeak };
  }
  return undefined;
}

export function currencyOfCents({ unit }: CentsMark, locale: string | undefined): string | null {
  return currencyMarksIn(unit ?? '', locale)[0]?.code ?? null;
}
