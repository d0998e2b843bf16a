/** For each code, the signs and words that mean it. A plain "$" is taken as USD unless a locale says otherwise. */
const SIGNS: Record<string, string> = {
  USD: '$ US$ U$S $US dollar dollars',
  EUR: '€ euro euros eur евро',
  GBP: '£ ₤',
  JPY: '¥ ￥ 円 JP¥ yen',
  CNY: '元 CN¥ RMB yuan',
  AUD: 'A$ AU$',
  CAD: 'C$ CA$ CAD$ CDN$ $CA',
  NZD: 'NZ$',
  HKD: 'HK$',
  SGD: 'S$ SG$',
  TWD: 'NT$',
  MXN: 'MX$ Mex$',
  BRL: 'R$ reais',
  DOP: 'RD$',
  INR: '₹ Rs र ₨ रु rupees',
  RUB: '₽ руб рублей рубля рубль р',
  UAH: '₴ грн',
  KZT: '₸ тг тенге',
  PLN: 'zł zl',
  CZK: 'Kč',
  HUF: 'Ft',
  RON: 'lei',
  BGN: 'лв',
  RSD: 'дин din',
  HRK: 'kn',
  TRY: '₺ TL',
  CHF: 'Fr SFr',
  ILS: '₪ ש"ח NIS',
  KRW: '₩ ￦ 원',
  VND: '₫ đ VNĐ',
  THB: '฿ บาท baht',
  IDR: 'Rp',
  MYR: 'RM',
  PHP: '₱',
  NGN: '₦',
  KES: 'KSh',
  ZAR: 'R',
  PEN: 'S/',
  BDT: '৳',
  GEL: '₾',
  AZN: '₼',
  CRC: '₡',
  PYG: '₲',
  AED: 'د.إ',
  SAR: 'ر.س',
  KWD: 'KD د.ك',
  BHD: 'د.ب',
  OMR: 'ر.ع',
  TND: 'DT د.ت',
  IRR: 'ریال',
};

/** Signs that several countries use, and what they mean in each region. */
const REGIONAL: Record<string, string> = {
  $: 'CA:CAD AU:AUD NZ:NZD MX:MXN AR:ARS CL:CLP CO:COP SG:SGD HK:HKD TW:TWD UY:UYU',
  '¥': 'CN:CNY',
  '￥': 'CN:CNY',
  元: 'TW:TWD HK:HKD',
  kr: 'SE:SEK NO:NOK DK:DKK IS:ISK',
  rs: 'PK:PKR LK:LKR NP:NPR',
  '£': 'EG:EGP',
  lei: 'MD:MDL',
  руб: 'BY:BYN',
};

/** Listed on first use, since that would slow every start. */
let codes: Set<string> | undefined;
/** Codes that are also English words, which a shop may well write in capitals. */
const WORD_CODES = new Set(['ALL', 'TOP', 'CUP', 'GEL', 'PEN', 'BOB', 'SOS', 'MOP', 'TRY', 'MAD']);

const CODE_OF_SIGN = new Map<string, string | null>([
  ...Object.entries(SIGNS).flatMap(([code, signs]) =>
    signs.split(' ').map((sign): [string, string] => [sign.toLowerCase(), code]),
  ),
  ...['usd', 'gbp', 'chf', 'pln', 'sek', 'nok', 'dkk', 'czk', 'rub', 'vnd'].map((code): [string, string] => [
    code,
    code.toUpperCase(),
  ]),
  ['kr', null],
  ['تومان', null],
]);

function signPattern(sign: string): string {
  // Scripts written without spaces let a sign touch a word.
  const isSpaced = (character = ''): boolean =>
    /[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Deva}]/u.test(character);
  const escaped = sign.replace(/[$.]/g, '\\$&');
  return (isSpaced(sign[0]) ? '(?<!\\p{L})' : '') + escaped + (isSpaced(sign.at(-1)) ? '(?![\\p{L}\\p{M}])' : '');
}

const MARK = new RegExp(
  [
    ...[...CODE_OF_SIGN.keys()].sort((a, b) => b.length - a.length).map(signPattern),
    '(?<!\\p{L})[a-z]{3}(?!\\p{L})',
  ].join('|'),
  'giu',
);

export interface CurrencyMark {
  /** Null when the sign has several meanings and nothing says which. */
  code: string | null;
  isCode: boolean;
  /** Whether it could be an ordinary word or letter, and so counts only next to a number. */
  isWeak: boolean;
  start: number;
  end: number;
}

export function currencyMarksIn(text: string, locale?: string): CurrencyMark[] {
  const region = locale && new Intl.Locale(locale).maximize().region;
  const marks: CurrencyMark[] = [];
  for (const { 0: written, index: start } of text.matchAll(MARK)) {
    const sign = written.toLowerCase();
    const isCode = (codes ??= new Set(Intl.supportedValuesOf('currency'))).has(written);
    if (!isCode && !CODE_OF_SIGN.has(sign)) continue;
    const regional = REGIONAL[sign]?.split(' ').find((entry) => entry.startsWith(`${region}:`));
    const code = isCode ? written : (regional?.slice(3) ?? CODE_OF_SIGN.get(sign) ?? null);
    const isWeak = WORD_CODES.has(written) || /^\p{L}{1,2}$/u.test(written);
    marks.push({ code, isCode, isWeak, start, end: start + written.length });
  }
  return marks;
}
