import { plainDigits } from './digits.js';
import { monthsNamed } from './months.js';

/** An ISO 8601 date or time, or the reason there is none. */
export type DateReading = { iso: string } | { problem: 'ambiguous' | 'unreadable' };

interface Day {
  year: number;
  month: number;
  day: number;
}

/** A stretch of text and the days that it may mean. */
interface Candidate {
  start: number;
  end: number;
  days: Day[];
}

const MAX_TEXT_LENGTH = 1000;
const WORD = String.raw`(?<![\p{L}\p{M}])(\p{L}[\p{L}\p{M}]{1,19})`;
const DAY = String.raw`(?<![\d:])(\d{1,2})(?:st|nd|rd|th|er|\.?[º°]|\.)?`;
const YEAR = String.raw`(\d{4}|'?\d\d(?![:.]\d))(?!\d)`;
const pattern = (source: string): RegExp => new RegExp(source, 'giu');

const YEAR_FIRST = pattern(String.raw`(?<!\d)(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)(?!\d)(?: ?[日일])?`);
const COMPACT = pattern(String.raw`^([12]\d{3})(\d\d)(\d\d)(?=T\d|$)`);
const NUMERIC = pattern(String.raw`(?<![\d.])(\d\d?) ?([-/.]) ?(\d\d?) ?\2 ?(\d{4}|\d\d?)(?!\d|\.\d)`);
const VIETNAMESE = pattern(String.raw`(\d\d?) (?:tháng|thg) (\d\d?),? (?:năm )?(\d{4})`);
const DAY_NAME_YEAR = pattern(String.raw`${DAY}[-/ ]?(?:of |de |d['’])?${WORD}[.॰׳]?,?[-/ ]?(?:del? )?${YEAR}`);
const NAME_DAY_YEAR = pattern(String.raw`${WORD}\.?[-/ ]?${DAY}(?:, ?|[-/ ])${YEAR}`);
const YEAR_NAME_DAY = pattern(String.raw`(?<!\d)(\d{4})(?: m)?\.?[-/ ]${WORD}\.?[-/ ](\d\d?)(?![\d:])`);
const ASCTIME = pattern(String.raw`${WORD} (\d\d?)(?= \d\d:\d\d:\d\d (?:[a-z]+ |[-+]\d{4} )?(\d{4}))`);

const CLOCK = pattern(
  String.raw`(?<![\d:])(上午|下午|午前|午後|오전|오후)? ?(\d\d?)(?:(?:[:h時时시]| h |\.(?=\d\d ?(?:[ap]\.?m|uhr))) ?(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m\b))(?: ?([ap])\.?m\b\.?)?`,
);
const OFFSET = /^ ?(?:GMT|UTC)? ?([-+])(\d\d?):?(\d\d)?(?![\d:])/i;

/** Abbreviations with one common meaning. CST is the American one, as in RFC 822; IST has too many. */
const ZONE_HOURS = new Map(
  Object.entries({
    ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, MEZ: 1, CEST: 2, MESZ: 2, EET: 2, EEST: 3 },
    ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
    ...{ MSK: 3, HKT: 8, SGT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  }),
);

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

function dayOf(year = '', month: string | number = '', day = ''): Day {
  const digits = year.replace("'", '');
  // POSIX's rule for two-digit years.
  const century = digits.length > 2 ? 0 : Number(digits) < 69 ? 2000 : 1900;
  return { year: century + Number(digits), month: Number(month), day: Number(day) };
}

function exists({ year, month, day }: Day): boolean {
  return year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= new Date(Date.UTC(year, month, 0)).getUTCDate();
}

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

function numericDays([, first = '', separator, second = '', third = '']: string[], locale?: string): Day[] {
  const dayFirst = dayOf(third, second, first);
  const monthFirst = dayOf(third, first, second);
  const order = locale && fieldOrderOf(locale);
  const mayBeYearFirst = third.length <= 2 && first.length === 2;
  if (order === 'ymd' && mayBeYearFirst) return [dayOf(first, second, third)];
  if (third.length === 1) return [];
  if (order === 'dmy') return [dayFirst];
  if (order === 'mdy') return [monthFirst];
  return mayBeYearFirst && separator === '-'
    ? [dayFirst, monthFirst, dayOf(first, second, third)]
    : [dayFirst, monthFirst];
}

function findDay(text: string, locale?: string): Candidate | undefined {
  const named = (year?: string, word = '', day?: string): Day[] =>
    monthsNamed(word, locale).map((month) => dayOf(year, month, day));
  const forms: [RegExp, (groups: string[]) => Day[]][] = [
    [YEAR_FIRST, ([, year, month, day]) => [dayOf(year, month, day)]],
    [COMPACT, ([, year, month, day]) => [dayOf(year, month, day)]],
    [NUMERIC, (groups) => numericDays(groups, locale)],
    [VIETNAMESE, ([, day, month, year]) => [dayOf(year, month, day)]],
    [DAY_NAME_YEAR, ([, day, word, year]) => named(year, word, day)],
    [NAME_DAY_YEAR, ([, word, day, year]) => named(year, word, day)],
    [YEAR_NAME_DAY, ([, year, word, day]) => named(year, word, day)],
    [ASCTIME, ([, word, day, year]) => named(year, word, day)],
  ];
  let best: Candidate | undefined;
  for (const [form, read] of forms) {
    for (const match of text.matchAll(form)) {
      const [start, end] = [match.index, match.index + match[0].length];
      // The earliest date wins. Of two that overlap, as in "mar. 4 mars 2025", the longer does.
      if (best && start >= best.end) break;
      if (best && end > best.start && end - start <= best.end - best.start) continue;
      const days = read(match).filter(exists);
      if (days.length > 0) best = { start, end, days };
    }
  }
  return best;
}

function readZone(text: string): string {
  const [, sign, hours, minutes = '00'] = OFFSET.exec(text) ?? [];
  if (sign && Number(hours) <= 14 && Number(minutes) < 60) {
    return Number(hours) + Number(minutes) === 0 ? 'Z' : `${sign}${pad(Number(hours))}:${minutes}`;
  }
  const offset = ZONE_HOURS.get(/^ ?(?:Uhr )?\(?([a-z]+)/i.exec(text)?.[1]?.toUpperCase() ?? '');
  if (offset === undefined) return '';
  return offset === 0 ? 'Z' : `${offset < 0 ? '-' : '+'}${pad(Math.abs(offset))}:00`;
}

/** The "T…" part for a clock time that starts within `reach` characters, or nothing. */
function readTime(text: string, reach: number): string {
  const [match] = text.replace(/^T(\d\d)(\d\d)(\d\d)/, 'T$1:$2:$3').matchAll(CLOCK);
  if (!match || match.index > reach) return '';
  const [whole, period, hourText, minute = '00', second = '00', fraction, meridiem] = match;
  let hour = Number(hourText);
  if ((period ?? meridiem) && hour <= 12) hour = (hour % 12) + (/p|下|後|후/i.test(period ?? meridiem ?? '') ? 12 : 0);
  if (hour > 23 || Number(minute) > 59 || Number(second) > 59) return '';
  const milliseconds = fraction ? `.${fraction.padEnd(3, '0').slice(0, 3)}` : '';
  return `T${pad(hour)}:${minute}:${second}${milliseconds}${readZone(match.input.slice(match.index + whole.length))}`;
}

/**
 * Finds the first date in a text. It gives only what was written: no time for a date without one, no zone for a time
 * without one, and the offset of a time that has one.
 */
export function readDate(written: string, locale?: string): DateReading {
  const text = plainDigits(written).slice(0, MAX_TEXT_LENGTH);
  // Unix time, in seconds or milliseconds, from 2001 to 2033.
  if (/^(?:1\d{9}|1\d{12})$/.test(text)) {
    return { iso: new Date(Number(text) * (text.length > 10 ? 1 : 1000)).toISOString().replace('.000', '') };
  }
  const found = findDay(text, locale);
  if (!found) return { problem: 'unreadable' };
  const dates = new Set(found.days.map(({ year, month, day }) => `${pad(year, 4)}-${pad(month)}-${pad(day)}`));
  if (dates.size > 1) return { problem: 'ambiguous' };
  const before = text.slice(Math.max(0, found.start - 30), found.start);
  return { iso: [...dates][0] + (readTime(text.slice(found.end), 12) || readTime(before, before.length)) };
}

/** An ISO 8601 date or time, or null when the text holds none or it could mean two days. */
export function parseDate(text: string, locale?: string): string | null {
  const reading = readDate(text, locale);
  return 'iso' in reading ? reading.iso : null;
}
