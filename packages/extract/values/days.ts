import { gregorianDays, type Calendar, type Day } from './calendars.js';
import { monthsNamed, persianMonthsNamed } from './months.js';

/** A day as it is written, in its own calendar. */
export interface WrittenDay {
  year: string;
  month: number;
  day: number;
  calendar: Calendar;
}

/** A stretch of text and the days that it may mean. */
export interface Candidate {
  start: number;
  end: number;
  days: WrittenDay[];
}

export interface DateContext {
  locale: string | undefined;
  calendar: Calendar;
}

/** Thai shortens a month's name with a full stop in the middle. */
export const WORD = String.raw`(?<![\p{L}\p{M}])([ก-๎]{1,3}\.[ก-๎]|\p{L}[\p{L}\p{M}]{1,19})`;
export const DAY = String.raw`(?<![\d:])(\d{1,2})(?:st|nd|rd|th|er|\.?[º°]|\.)?`;
export const OF = String.raw`[-/ ]?(?:of |de |d['’])?`;
export const RANGE_LINK = String.raw`(?: ?[-‐‑‒–—~〜&+/] ?| (?:to|and|until|till?|thr(?:ough|u)|bis(?: zum)?|und|au|et|al?|y|e|tot(?: en met)?|t/m|en|och|do|по|до|и|ถึง|تا) )`;
/** What a number that stands where a year would may be counting. */
const COUNTED = String.raw`(?:views|comments|replies|likes|shares|votes|reads|people|words|points|guests|attendees|visitors|participants|runners|tickets|items|photos|posts|followers|downloads|reviews|km|hrs|hours|uhr|aufrufe|vues|personen|personnes|personas|visitas)(?![\p{L}:]| ?[(\d]| off)`;
/** Before a word, a number below 1900 is more often a count or a house's than a year. */
const EARLY_COUNT = String.raw`1[0-8]\d\d (?!(?:in|at|by|and|to|was|is|en|um|ad|ce)\b)[a-z]{2}`;
const CLOCK_START = String.raw`,? (?:(?:at|um|om|à|às|kl\.?|в|เวลา|ساعت|[|·@]) )?\d\d?(?:[:.h]\d\d| ?[ap]\.?m\b)`;
/** Two digits are a year only after an apostrophe, a hyphen or a slash, at the end, or before a time. */
const SHORT_YEAR = String.raw`['’]\d\d|(?<=\p{L}[-/]?)\d\d(?![:.]\d| ?[ap]\.?m\b| \p{L}+,? \d{4})|\d\d(?=[.)]?$|${CLOCK_START}| [-–|·] \D| by )`;
const YEAR = String.raw`((?!${EARLY_COUNT})(?:1\d|2[0-6])\d\d(?! ${COUNTED}|[.,]\d{3}| ?[%€₽])|${SHORT_YEAR})(?!\d)`;
const LATER_DAYS = String.raw`(?:, \d\d?){0,5},?${RANGE_LINK}\d\d?(?:st|nd|rd|th)?(?=,? \d{4})`;
export const pattern = (source: string): RegExp => new RegExp(source, 'giu');

const YEAR_FIRST = pattern(String.raw`(?<!\d)(\d{4}) ?([-/.年년]) ?(\d\d?) ?[-/.月월] ?(\d\d?)(?!\d)(?: ?[日일])?`);
const COMPACT = pattern(String.raw`^([12]\d{3})(\d\d)(\d\d)(?=T\d|$)`);
const NUMERIC = pattern(String.raw`(?<!\d\.?)(\d\d?) ?([-/.]) ?(\d\d?) ?\2 ?(\d{4}|\d\d?)(?!\d|[.:]\d)`);
const VIETNAMESE = pattern(String.raw`(\d\d?) (?:tháng|thg) (\d\d?),? (?:năm )?(\d{4})`);
const DAY_NAME_YEAR = pattern(String.raw`${DAY}${OF}${WORD}[.॰׳]?[,،]?[-/ ]?(?:del? |[พค]\.ศ\. ?|ماه )?${YEAR}`);
const NAME_DAY_YEAR = pattern(String.raw`${WORD}\.?[-/ ]?${DAY}(?:${LATER_DAYS})?(?:, ?|[-/ ])${YEAR}`);
const YEAR_NAME_DAY = pattern(String.raw`(?<!\d)(\d{4})(?: m)?\.?[-/ ]${WORD}\.?[-/ ](\d\d?)(?![\d:])`);
const ASCTIME = pattern(String.raw`${WORD} (\d\d?)(?= \d\d:\d\d:\d\d (?:[a-z]+ |[-+]\d{4} )?(\d{4}))`);

export const daysOf = ({ year, month, day, calendar }: WrittenDay): Day[] => gregorianDays(year, month, day, calendar);

const fieldOrders = new Map<string, string>();

/** Such as "dmy". */
function fieldOrderOf(locale: string): string {
  let order = fieldOrders.get(locale);
  if (order === undefined) {
    const parts = new Intl.DateTimeFormat(locale, { calendar: 'gregory' }).formatToParts(0);
    order = parts.map(({ type }) => (['day', 'month', 'year'].includes(type) ? type[0] : '')).join('');
    fieldOrders.set(locale, order);
  }
  return order;
}

function dayOf(year = '', month: string | number = '', day = '', calendar: Calendar = 'gregorian'): WrittenDay {
  return { year, month: Number(month), day: Number(day), calendar };
}

function numericDays(
  [whole = '', first = '', separator, second = '', third = '']: string[],
  context: DateContext,
): WrittenDay[] {
  const { locale, calendar } = context;
  const dayFirst = dayOf(third, second, first, calendar);
  const monthFirst = dayOf(third, first, second, calendar);
  const yearFirst = dayOf(first, second, third, calendar);
  const order = locale && fieldOrderOf(locale);
  const mayBeYearFirst = third.length <= 2 && first.length === 2;
  if (order === 'ymd' && mayBeYearFirst) return [yearFirst];
  // In "14.3. 25 Kommentare" the date has ended before the space.
  if (third.length === 1 || /^\S+ \d\d$/.test(whole)) return [];
  if (order === 'dmy' || calendar === 'thai' || (calendar === 'persian' && third.length === 4)) return [dayFirst];
  if (order === 'mdy') return [monthFirst];
  return mayBeYearFirst && separator === '-' ? [dayFirst, monthFirst, yearFirst] : [dayFirst, monthFirst];
}

export function namedDays(year = '', word = '', day = '', { locale, calendar }: DateContext): WrittenDay[] {
  const months = monthsNamed(word, locale);
  if (months.length > 0)
    return months.map((month) => dayOf(year, month, day, calendar === 'thai' ? 'thai' : 'gregorian'));
  const isPersianYear = /^1[34]\d\d$/.test(year) || (calendar === 'persian' && year.length === 2);
  return isPersianYear ? persianMonthsNamed(word).map((month) => dayOf(year, month, day, 'persian')) : [];
}

/** The first stretch of the text that names a year, a month and a day. */
export function findDay(text: string, context: DateContext): Candidate | undefined {
  const { calendar } = context;
  const forms: [RegExp, (groups: string[]) => WrittenDay[]][] = [
    // ISO 8601 is Gregorian unless something says otherwise.
    [
      YEAR_FIRST,
      ([, year, mark, month, day]) => [
        dayOf(year, month, day, mark !== '/' && calendar === 'unknown' ? 'gregorian' : calendar),
      ],
    ],
    [COMPACT, ([, year, month, day]) => [dayOf(year, month, day, calendar)]],
    [NUMERIC, (groups) => numericDays(groups, context)],
    [VIETNAMESE, ([, day, month, year]) => [dayOf(year, month, day)]],
    [DAY_NAME_YEAR, ([, day, word, year]) => namedDays(year, word, day, context)],
    // "March 4-10" is a range, where "Mar-04-10" is a date.
    [
      NAME_DAY_YEAR,
      ([whole = '', word, day, year]) => (/ \w+[-/]\d\d$/.test(whole) ? [] : namedDays(year, word, day, context)),
    ],
    [YEAR_NAME_DAY, ([, year, word, day]) => namedDays(year, word, day, context)],
    [ASCTIME, ([, word, day, year]) => namedDays(year, word, day, context)],
  ];
  let best: Candidate | undefined;
  for (const [form, read] of forms) {
    for (const match of text.matchAll(form)) {
      const [start, end] = [match.index, match.index + match[0].length];
      // The earliest date wins. Of two that overlap, as in "mar. 4 mars 2025", the longer does.
      if (best && start >= best.end) break;
      if (best && end > best.start && end - start <= best.end - best.start) continue;
      const days = read(match).filter((day) => daysOf(day).length > 0);
      if (days.length > 0) best = { start, end, days };
    }
  }
  return best;
}
