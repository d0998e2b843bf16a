import { calendarOf, isoOf, spellEras } from './calendars.js';
import { startOfRange } from './date-ranges.js';
import { daysOf, findDay } from './days.js';
import { languageOf, plainDigits } from './digits.js';
import { countFrom, findDistance } from './relative-date.js';
import { readTime } from './time.js';

/** An ISO 8601 date or time, or the reason there is none. */
export type DateReading = { iso: string } | { problem: 'ambiguous' | 'relative' | 'unreadable' };

const MAX_TEXT_LENGTH = 1000;
/** How many characters may stand between a date and the time after it, and how far back one before it is looked for. */
const TIME_REACH = 14;
const TIME_LOOK_BEHIND = 30;

const withTime = (day: string, time: string | null): DateReading =>
  time === null ? { problem: 'ambiguous' } : { iso: day + time };

function readAbsolute(written: string, locale: string | undefined): DateReading | undefined {
  const text = spellEras(plainDigits(written).slice(0, MAX_TEXT_LENGTH), locale);
  // Unix time, in seconds or milliseconds, from 2001 to 2033.
  if (/^(?:1\d{9}|1\d{12})$/.test(text)) {
    return { iso: new Date(Number(text) * (text.length > 10 ? 1 : 1000)).toISOString().replace('.000', '') };
  }
  const context = { locale, calendar: calendarOf(written, languageOf(locale)) };
  const whole = findDay(text, context);
  if (!whole) return undefined;
  const { start, end, days } = startOfRange(text, whole, context);
  const [date, ...others] = new Set(days.flatMap(daysOf).map(isoOf));
  if (!date || others.length > 0) return { problem: date ? 'ambiguous' : 'unreadable' };
  const after = readTime(text.slice(end, end < whole.end ? whole.start : undefined), TIME_REACH, locale);
  const before = text.slice(Math.max(0, start - TIME_LOOK_BEHIND), start);
  return withTime(date, after === '' ? readTime(before, before.length, locale) : after);
}

/**
 * Finds the first date in a text, or the start of a range. It gives only what was written: no time for a date without
 * one, no zone for a time without one, and the offset of a time that has one. A relative date counts from `fetchedAt`.
 */
export function readDate(written: string, locale?: string, fetchedAt?: string): DateReading {
  const absolute = readAbsolute(written, locale);
  if (absolute) return absolute;
  const distance = findDistance(plainDigits(written), locale);
  if (!distance) return { problem: 'unreadable' };
  if (!fetchedAt) return { problem: 'relative' };
  const iso = countFrom(fetchedAt, distance);
  if (!iso) return { problem: 'unreadable' };
  return iso.includes('T') ? { iso } : withTime(iso, readTime(distance.rest, TIME_REACH, locale));
}

/** An ISO 8601 date or time, or null when the text holds no whole date or it could mean two days. */
export function parseDate(text: string, locale?: string): string | null {
  const reading = readAbsolute(text, locale);
  return reading && 'iso' in reading ? reading.iso : null;
}
