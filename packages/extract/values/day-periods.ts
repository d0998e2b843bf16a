/** A mark or phrase such as "p. m.", "du soir" or 下午, with the hours of the day that it covers. */
export interface DayPeriod {
  length: number;
  hours: number[];
}

type PeriodTable = [phrase: string, hours: number[]][];

const LANGUAGES = 'en es pt fr de it nl sv da nb fi pl cs hu ro ru uk el tr id ms vi th ar fa he hi bn zh zh-TW ja ko';
const hoursFrom = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => (first + index) % 24);
const [MORNING, EVENING] = [hoursFrom(0, 11), hoursFrom(12, 23)];

/** What people write and the runtime's locale data lacks. */
const MORE_PHRASES: PeriodTable = [
  ['midnight', [0]],
  ['tonight', hoursFrom(17, 24)],
  ['at night', hoursFrom(18, 28)],
  ['de la noche', hoursFrom(19, 26)],
  ['ночи', hoursFrom(22, 28)],
  ['nachts', hoursFrom(22, 29)],
  ['رات', hoursFrom(19, 27)],
  ['रात', hoursFrom(19, 27)],
  ['बजे रात', hoursFrom(19, 27)],
  ['晚上', hoursFrom(18, 24)],
  ['晚', hoursFrom(18, 24)],
  ['早上', MORNING],
  ['صباح', MORNING],
  ['مساء', EVENING],
  ['nm', EVENING],
];

/** Without full stops, vowel marks and letter case, which vary from site to site. */
const fold = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[\p{Cf}\u064b-\u0652]/gu, '')
    .replace(/[’״]/g, (mark) => (mark === '’' ? "'" : '"'))
    .replace(/\s/g, ' ');

function buildTable(locales: string[]): PeriodTable {
  const table = new Map<string, Set<number>>();
  for (const locale of locales) {
    for (const dayPeriod of [undefined, 'long'] as const) {
      const format = new Intl.DateTimeFormat(locale, { hour: 'numeric', hourCycle: 'h12', dayPeriod, timeZone: 'UTC' });
      for (let hour = 0; hour < 24; hour++) {
        const phrase = format.formatToParts(hour * 3_600_000).find(({ type }) => type === 'dayPeriod')?.value ?? '';
        const key = fold(phrase).replace(/\.$/, '');
        if (key) table.set(key, (table.get(key) ?? new Set<number>()).add(hour));
      }
    }
  }
  const entries = [...table].map(([phrase, hours]): PeriodTable[0] => [phrase, [...hours]]);
  return [...MORE_PHRASES, ...entries].sort(([a], [b]) => b.length - a.length);
}

const tables = new Map<string, PeriodTable>();

function tableFor(locales: string): PeriodTable {
  let table = tables.get(locales);
  if (!table) tables.set(locales, (table = buildTable(locales.split(' '))));
  return table;
}

const SPACED_LETTER = /[^\P{L}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]/u;
const isEdge = (inner = '', outer = ''): boolean => !SPACED_LETTER.test(inner) || !SPACED_LETTER.test(outer);

/** A short Latin word, such as "de", "em" or "este", is a mark only in its own language. */
function findPhrase(locale: string | undefined, fits: (phrase: string) => boolean): PeriodTable[0] | undefined {
  const own = locale ? tableFor(locale).find(([phrase]) => fits(phrase)) : undefined;
  return own ?? tableFor(LANGUAGES).find(([phrase]) => !/^[a-z]{1,4}$/.test(phrase) && fits(phrase));
}

/** The period that `text`, which follows a clock time, starts with. */
export function periodAfter(text: string, locale: string | undefined): DayPeriod | undefined {
  // In German, "12:30 am Bahnhof" is at the station.
  if (locale?.startsWith('de') && /^ am \p{L}/u.test(text)) return undefined;
  const [noon] = /^ ?(?:noon|midday)\b/i.exec(text) ?? [];
  if (noon) return { length: noon.length, hours: [12] };
  const [latin, letter] = /^ ?([ap])(?:\.? ?m\b\.?|\b(?=$|[-–,]))/i.exec(text) ?? [];
  if (latin) return { length: latin.length, hours: letter!.toLowerCase() === 'a' ? MORNING : EVENING };
  if (!/^ ?['’]?\p{L}/u.test(text) || /^ ?(?:Z|UTC|GMT|[A-Z]{1,3}[SD]T)\b/.test(text)) return undefined;
  const rest = fold(text.trimStart());
  const found = findPhrase(locale, (phrase) => rest.startsWith(phrase) && isEdge(phrase.at(-1), rest[phrase.length]));
  // Arabic vowel marks and a last "ا" belong to the word.
  const arabic = !found && /^ ?(?:(صباح)|مساء)[\p{sc=Arabic}\p{M}]{0,2}/u.exec(text);
  if (arabic) return { length: arabic[0].length, hours: arabic[1] ? MORNING : EVENING };
  if (!found) return undefined;
  const length = text.length - text.trimStart().length + found[0].length;
  return { length: length + Number(text[length] === '.'), hours: found[1] };
}

/** The period that `text`, which leads up to a clock time, ends with. */
export function periodBefore(text: string, locale: string | undefined): DayPeriod | undefined {
  const lead = fold(text).replace(/\.? ?$/, '');
  if (!/[\p{L}\p{M}]$/u.test(lead) || (!locale && /(?:^|[^\p{L}])(?:at|on|from|T)$/iu.test(lead))) return undefined;
  const fits = (phrase: string): boolean =>
    !/^[ap]\.? ?m$|^noon$|^midnight$/.test(phrase) &&
    lead.endsWith(phrase) &&
    isEdge(phrase[0], lead.at(-phrase.length - 1));
  const found = findPhrase(locale, fits);
  // The Arabic "م" after a year says that it is of the common era.
  return found && found[0] !== 'م'
    ? { length: text.length - lead.length + found[0].length, hours: found[1] }
    : undefined;
}

/** Whether the text is a mark for the afternoon that only its language makes one, as "CH" is in Vietnamese. */
export const isForeignMark = (text: string): boolean => /^ ?(?:CH|PTG|em|ip\.|du\.|odp\.|sore|este)$/.test(text);

/** Of the two hours that a twelve-hour clock may mean, the one in or nearest to the period. */
export function hourIn(hour: number, { hours }: DayPeriod): number {
  if (hour > 12) return hour;
  const distance = (from: number): number =>
    Math.min(...hours.map((to) => Math.min(Math.abs(from - to), 24 - Math.abs(from - to))));
  const early = hour % 12;
  return distance(early) <= distance(early + 12) ? early : early + 12;
}
