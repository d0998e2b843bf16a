import { DAY, daysOf, namedDays, OF, pattern, RANGE_LINK, WORD } from './days.js';
import type { Candidate, DateContext, WrittenDay } from './days.js';
import { monthsNamed } from './months.js';

const LOOK_BEHIND = 70;
const TIME = String.raw`(?:,? (?:(?:\p{L}{1,4}|[@|·]) )?\d\d?(?:[:.h]\d\d(?: ?[ap]\.? ?m\.?| uhr)?| ?[ap]\.? ?m\.?))`;
/** The link, with the weekday that the range's end may have. */
const TO_END = String.raw`${RANGE_LINK}(?:\p{L}{2,12}\.?,? (?:den |the )?)?$`;

const DAY_NAME = pattern(String.raw`(${DAY}${OF}${WORD}\.?)${TIME}?${TO_END}`);
const NAME_DAY = pattern(String.raw`(${WORD}\.? ${DAY})${TIME}?${TO_END}`);
const TWO_NUMBERS = pattern(String.raw`(?<![\d.:/])((\d\d?)[./](\d\d?)\.?)${TIME}?${TO_END}`);
const DAY_ALONE = pattern(String.raw`(?<!\d[.,/])(${DAY})(?:\.?, \d\d?){0,5}${TO_END}`);
/** What makes the number before a dash no day, in "Episode 4 - 6 March 2025". */
const NUMBERED =
  /(?:#|\b(?:no|nr|issue|episode|ep|week|part|vol|volume|room|hall|day|round|page|chapter|season|session|version|game|stage|folge|ausgabe)\.? ?)$/i;

/** The start of a range takes its year from the end: "30 Dec - 2 Jan 2025" starts in 2024. */
function before(end: WrittenDay, month: number, day: number): WrittenDay {
  const isEarlierYear = month > end.month;
  return {
    ...end,
    month,
    day,
    year: isEarlierYear ? end.year.replace(/\d+/, (year) => `${Number(year) - 1}`) : end.year,
  };
}

/**
 * Where `found` ends a range whose start lacks its year or its month, that start; else `found` itself.
 * The candidate has no days if the start cannot be told.
 */
export function startOfRange(text: string, found: Candidate, context: DateContext): Candidate {
  const offset = Math.max(0, found.start - LOOK_BEHIND);
  const lead = text.slice(offset, found.start);
  if (!/\d/.test(lead)) return found;
  const candidate = (match: RegExpExecArray, days: WrittenDay[]): Candidate => ({
    start: offset + match.index,
    end: offset + match.index + match[1]!.length,
    days: days.filter((day) => daysOf(day).length > 0),
  });
  const named = (word?: string, day?: string): WrittenDay[] =>
    found.days.flatMap((end) =>
      namedDays(end.year, word, day, context).map((first) => before(end, first.month, first.day)),
    );

  for (const [form, wordAt, dayAt] of [
    [DAY_NAME, 3, 2],
    [NAME_DAY, 2, 3],
  ] as const) {
    const [match] = lead.matchAll(form);
    const days = match ? named(match[wordAt], match[dayAt]) : [];
    if (match && days.length > 0) return candidate(match, days);
  }

  const [firstNumber] = /\d+/.exec(text.slice(found.start)) ?? [];
  const [numbers] = lead.matchAll(TWO_NUMBERS);
  if (numbers && /^\d\d?[./]\d/.test(text.slice(found.start))) {
    const [one, two] = [Number(numbers[2]), Number(numbers[3])];
    const inOrderOf = (end: WrittenDay) =>
      end.day === Number(firstNumber) ? before(end, two, one) : before(end, one, two);
    const isSymmetric = found.days.length > 1 && found.days[0]!.day === found.days[0]!.month;
    return candidate(numbers, isSymmetric ? [] : found.days.map(inOrderOf));
  }

  const [alone] = lead.matchAll(DAY_ALONE);
  if (!alone || NUMBERED.test(lead.slice(0, alone.index))) return found;
  const word = /(\p{L}+)\.?,? $/u.exec(alone[0])?.[1];
  if (word && monthsNamed(word, context.locale).length > 0 && !/^mar/i.test(word)) return found;
  const day = Number(alone[2]);
  const ends = found.days.filter((end) => end.day === Number(firstNumber) && day > 0 && day < end.day);
  if (ends.length > 0 && /^\d/.test(text.slice(found.start))) {
    // The time after "4-6 March 2025" is that of each day.
    return {
      ...candidate(
        alone,
        ends.map((end) => ({ ...end, day })),
      ),
      end: found.end,
    };
  }
  return /^\d\d?\.?[-–]$/.test(alone[0]) && day <= 31 && /^\d\d?\D/.test(text.slice(found.start))
    ? candidate(alone, [])
    : found;
}
