/** A word or letter after a number that raises it by a power of ten. */
export interface Multiplier {
  /** NaN when languages disagree and no locale says which is meant. */
  exponent: number;
  /** With the space before it. */
  length: number;
  /** The decimal mark of the languages that have the word, if they agree. */
  decimalMark?: string;
}

export interface NumberContext {
  language: string | undefined;
  /** Beside a currency, "m" is no metre, "B" no byte and "K" no kelvin. */
  isMoney: boolean;
}

type Words = Record<number, string>;

/** Words with one meaning, in any letter case, of languages that write 1.5 as English does. */
const POINT_WORDS: Words = {
  2: 'hundred',
  3: 'thousands?|हज़ार|हज़ार|हजार|হাজার|אלף|אלפים|[أا]لف|آلاف|هزار',
  5: 'lakhs?|lacs?|lpa|लाख|লাখ|লক্ষ',
  6: 'millions?|mn|מיליון|مليون|ملايين|میلیون',
  7: 'crores?|करोड़|करोड़|কোটি',
  9: 'billions?|bn|bln|अरब|מיליארד|مليار(?:ات)?|میلیارد',
  12: 'trillions?|trn',
};

/** The same for languages that write 1,5. */
const COMMA_WORDS: Words = {
  3: `tsd|tausend|duizend|tusen|tusind|tuhat(?:ta)?|tys|tysi[aąeę]c[ey]?|tis[íiu][cćč][ea]?|тыс(?:яч[аи]?)?|тис(?:яч[аіi]?)?|
    хил(?:яди)?|χιλιάδες|ezer|ribu|rb|nghìn|ngàn|mila`,
  6: `mio|mln|milj|millionen|millioner|mill[oó]n(?:es)?|milh(?:ão|ões)|mil[ijy]o[en]\\p{L}{0,3}|miljoon\\p{L}+|milión\\p{L}*|milioane|
    milijun\\p{L}*|millió|млн|мил+ион\\p{L}*|мільйон\\p{L}*|εκατ|εκατομμύρι[οα]|juta|jt|triệu`,
  9: `mrd|mld|mds?|mil+[ij][aá]rd\\p{L}*|mil[iy]ar|bilh(?:ão|ões)|млрд|мил+иард\\p{L}*|мільярд\\p{L}*|δισ|δισεκατομμύρι[οα]|tỷ|tỉ`,
  12: 'billionen|bill[oó]n(?:es)?|biljoen|biljon(?:er)?|bili(?:ão|ões)|trilh(?:ão|ões)|трлн|триллион\\p{L}*|triliun|trilyon',
};

/** What only a language settles. These come before the words above. */
const OWN_WORDS: Record<string, Words> = {
  es: { 3: 'mil', 6: 'M|MM|mdd|mdp' },
  pt: { 3: 'mil', 6: 'mi|M', 9: 'bi', 12: 'tri' },
  ca: { 3: 'mil|milers', 6: 'M' },
  fr: { 3: 'mille', 6: 'M', 12: 'billions?' },
  de: { 12: 'Billion|Bio' },
  da: { 9: 'mia', 12: 'billion(?:er)?' },
  nb: { 6: 'mill', 12: 'billion(?:er)?' },
  nl: { 12: 'bln' },
  sv: { 9: 'mdr' },
  cs: { 3: 'tis', 6: 'mil' },
  sk: { 3: 'tis', 6: 'mil' },
  hr: { 3: 'tis', 6: 'mil', 9: 'mlr' },
  ro: { 3: '(?:de )?mii|mie', 6: 'mil|de milioane', 9: 'de miliarde' },
  hu: { 3: 'E', 6: 'M' },
  tr: { 3: '[Bb]in|B', 9: 'Mr' },
  el: { 3: 'χιλ', 6: 'εκ' },
  id: { 9: 'M', 12: 'T' },
  vi: { 3: 'N', 6: '[Tt]r' },
};

/** Without its language, such a word may be a multiplier or something else, so the number cannot be trusted. */
const DOUBTFUL = /^ ?(?:mill?|mille|bin|mii|mia|tis|bil|tr(?=\d)|and a half)(?![\p{L}\p{M}])/iu;

/** Scripts without spaces. A unit such as 千克, the kilogram, is no multiplier. */
const UNSPACED: [RegExp, number][] = [
  [/^[十십]/, 1],
  [/^(?:百(?![分貨货科])|백(?!분))/, 2],
  [/^(?:千(?![克米瓦卡焦赫帕伏])|천)|^ ?พัน(?!ธ)/, 3],
  [/^ ?[万萬]|^만|^ 만(?![가-힣])|^ 만(?=원)|^ ?หมื่น/, 4],
  [/^ ?แสน/, 5],
  [/^ ?ล้าน/, 6],
  [/^ ?[亿億억]/, 8],
  [/^(?:兆|조(?= ?\d|원| 원|$))/, 12],
];

const AUDIENCE = '(?= (?:views|followers|subscribers|users|people|downloads|likes|plays|visitors|copies))';

const LETTERS: [RegExp, number][] = [
  [/^(?:[kK]| k)(?![\p{L}\p{M}²³/]|-\p{L})/u, 3],
  [/^[kK](?=\/|-\p{L})/u, 3],
  [/^M(?![\p{L}\d²³])/u, 6],
  [new RegExp(`^(?:m| M)${AUDIENCE}`), 6],
  [new RegExp(`^ ?B${AUDIENCE}`), 9],
];

const MONEY_LETTERS: [RegExp, number][] = [
  [/^ ?[kK]|^ ?T(?=€|EUR|CHF)|^ ?t(?=kr\b)/, 3],
  [/^ ?(?:MM|mm|M)|^m|^ m(?=\p{Sc}|kr\b|$)/u, 6],
  [/^ ?B|^b/, 9],
  [/^(?:T| ?tn)/, 12],
  [/^L/, 5],
  [/^ ?[Cc]r/, 7],
];

const compileWords = (words: Words, flags: string): [RegExp, number][] =>
  Object.entries(words).map(([exponent, source]) => [
    new RegExp(`^ ?(?:${source.replace(/\n */g, '')})(?![\\p{L}\\p{M}])(?:\\.(?!\\d))?`, flags),
    Number(exponent),
  ]);

const POINT_PATTERNS = compileWords(POINT_WORDS, 'iu');
const COMMA_PATTERNS = compileWords(COMMA_WORDS, 'iu');
const OWN_PATTERNS = new Map(
  Object.entries(OWN_WORDS).map(([language, words]) => [language, compileWords(words, 'u')]),
);

function firstOf(patterns: [RegExp, number][], text: string, decimalMark?: string): Multiplier | undefined {
  for (const [pattern, exponent] of patterns) {
    const length = pattern.exec(text)?.[0].length;
    if (length) return { exponent, length, decimalMark };
  }
  return undefined;
}

function moneyLetterAt(text: string): Multiplier | undefined {
  const letter = firstOf(MONEY_LETTERS, text);
  const standsAlone =
    letter &&
    /^(?![-&]\p{L}| size)(?:$|[^\p{L}\p{M}\p{No}]|EUR|USD|CHF|GBP|SEK|NOK|DKK|kr\b|Ft\b)/u.test(
      text.slice(letter.length),
    );
  return standsAlone ? letter : undefined;
}

/** The multiplier that `text`, which follows a numeral, starts with. */
export function multiplierAt(text: string, { language, isMoney }: NumberContext): Multiplier | undefined {
  if (!/^ ?\p{L}/u.test(text)) return undefined;
  const found =
    firstOf(OWN_PATTERNS.get(language ?? '') ?? [], text) ??
    firstOf(POINT_PATTERNS, text) ??
    firstOf(COMMA_PATTERNS, text, ',') ??
    firstOf(UNSPACED, text) ??
    firstOf(LETTERS, text) ??
    (isMoney ? moneyLetterAt(text) : undefined);
  if (found) return found;
  const doubtful = DOUBTFUL.exec(text)?.[0];
  if (!doubtful) return undefined;
  if (language === 'en' && isMoney && /mill?$/i.test(doubtful)) return { exponent: 6, length: doubtful.length };
  return language && !isMoney ? undefined : { exponent: NaN, length: doubtful.length };
}
