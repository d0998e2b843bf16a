import { pad } from './calendars.js';
import { hourIn, isForeignMark, periodAfter, periodBefore, type DayPeriod } from './day-periods.js';

interface Clock {
  start: number;
  end: number;
  hour: number;
  minute: number;
  /** With its fraction. Undefined if none was written. */
  seconds: string | undefined;
  period: DayPeriod | undefined;
  /** Whether it is a time by its own form, as "7:30" is and "7" or "7.30" is not. */
  isCertain: boolean;
}

const CLOCK =
  // eslint-disable-next-line security/detect-unsafe-regex -- its one repeat is inside optional groups, not repeated ones
  /(?<![\d:]|\d[.,])(\d\d?)(?:(:|[hu]| h |\.| ?[時时시点點] ?)(\d\d|(?<=[時时시点點] ?)(?:\d|半|반))(?: ?[分분])?(?:(?::|(?<=[分분]) ?|(?<=\.\d\d)\.)(\d\d)[秒초]?(?:[.,](\d+))?)?|( ?[時时시点點](?![間间간])))?(?!\d)/g;
/** Words that make a number a time of day. */
const WORD_AFTER = /^ ?(?:uhr|uur|o['’]clock|heures?|horas?|hrs?|hs|h|น\.?|बजे|giờ|час(?:ов|а)?)(?![\p{L}\p{M}])/iu;
const SURE_WORD_AFTER = /^ ?(?:uhr|uur|o['’]clock|น|बजे)/iu;
const WORD_BEFORE = /(?<!\p{L})(?:kl\.?|klo|pukul|ore|godz\.?|um|om|às|à|a las?|alle|at|в|เวลา|ساعت) ?$/iu;
const RANGE_LINK = /^ ?(?:[-‐‑‒–—~〜&]|to|and|until|till?|bis|à|às|a|a las|hasta|tot|до|至|到|から|부터) ?/iu;
const MAX_PHRASE_LENGTH = 30;

/** Abbreviations with one common meaning. CST is the American one, as in RFC 822; IST has too many. */
const ZONE_HOURS = new Map(
  Object.entries({
    ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, MEZ: 1, CEST: 2, MESZ: 2, EET: 2, EEST: 3 },
    ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
    ...{ MSK: 3, HKT: 8, SGT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13, WIB: 7, WITA: 8 },
  }),
);
/** These are also words, as in "West Hall" and "UT Austin". */
const WORD_ZONES = new Set(['Z', 'UT', 'WET', 'WEST']);

function offsetText(minutes: number): string {
  const size = Math.abs(minutes);
  return minutes === 0 ? 'Z' : `${minutes < 0 ? '-' : '+'}${pad(Math.floor(size / 60))}:${pad(size % 60)}`;
}

function readZone(text: string, isMachineTime: boolean, locale: string | undefined): string {
  const [, named, sign, hours = '', minutes] = /^ ?\(?(GMT|UTC)? ?([-+])(\d\d?):?(\d\d)?(?![\d:])/i.exec(text) ?? [];
  const isOffset = named ?? (isMachineTime || (hours.length === 2 && minutes && !text.startsWith('-')));
  if (sign && isOffset && Number(hours) <= 14 && Number(minutes ?? 0) < 60) {
    return offsetText(Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes ?? 0)));
  }
  const [, word = '', next = ''] = /^ ?\(?(\p{L}+)( \p{L})?/u.exec(text) ?? [];
  const name = word.toUpperCase();
  const isOtherWord = WORD_ZONES.has(name)
    ? next !== '' || (word !== name && name !== 'Z')
    : name === 'EST' && word !== name && (next !== '' || word === 'Est');
  const zoneHours = name === 'CST' && locale?.startsWith('zh') ? 8 : ZONE_HOURS.get(name);
  return zoneHours === undefined || isOtherWord ? '' : offsetText(zoneHours * 60);
}

function clockOf(match: RegExpExecArray, locale: string | undefined): Clock {
  const [whole, hour, separator, minute = '0', second, fraction, hourMark] = match;
  const { input: text, index: start } = match;
  const lead = text.slice(Math.max(0, start - MAX_PHRASE_LENGTH), start);
  const word = WORD_AFTER.exec(text.slice(start + whole.length))?.[0] ?? '';
  const end = start + whole.length + word.length;
  const hasForm = Boolean(hourMark ?? (separator && separator !== '.'));
  const isTwelveHour = Number(hour) <= 12;
  const after = periodAfter(
    isTwelveHour ? text.slice(end, end + MAX_PHRASE_LENGTH) : (/^ ?[ap]\.? ?m\b\.?/i.exec(text.slice(end))?.[0] ?? ''),
    locale,
  );
  const period = after ?? (isTwelveHour && (hasForm || word || separator) ? periodBefore(lead, locale) : undefined);
  const isAnnounced = WORD_BEFORE.test(lead) && (Boolean(separator ?? word) || /kl/i.test(lead.slice(-4)));
  const isFrenchHour = word === 'h' && (/^(?:fr|pt)/.test(locale ?? '') || /^ ?[-–] ?\d\d?h/.test(text.slice(end)));
  return {
    start,
    end: end + (after?.length ?? 0),
    hour: Number(hour),
    minute: /\d/.test(minute) ? Number(minute) : 30,
    seconds: second && second + (fraction ? `.${fraction.padEnd(3, '0').slice(0, 3)}` : ''),
    period,
    isCertain: hasForm || period !== undefined || isAnnounced || SURE_WORD_AFTER.test(word) || isFrenchHour,
  };
}

/** The hour of a range's start, which shares "pm" with its end unless that would put it later: "11 - 1 pm". */
function sharedHour(first: Clock, last: Clock, period: DayPeriod): number {
  const [hour, lastHour] = [hourIn(first.hour, period), hourIn(last.hour, period)];
  const isLater = hour * 60 + first.minute > lastHour * 60 + last.minute;
  return isLater && first.hour <= 12 ? (hour + 12) % 24 : hour;
}

/** The clock that ends a range. In "10:00:00-05:00", "T10:00-05:00" and "10:00 -0500" it is an offset instead. */
function endOfRange(text: string, first: Clock, next: Clock | undefined): Clock | undefined {
  const link = RANGE_LINK.exec(text.slice(first.end))?.[0];
  if (!next || !link) return undefined;
  const gap = text.slice(first.end + link.length, next.start);
  if (gap !== '' && !(next.period && !/\d/.test(gap) && gap.length <= next.period.length)) return undefined;
  if (!link.endsWith('-') || next.period || next.seconds) return next;
  const isOffset =
    first.seconds !== undefined || text[first.start - 1] === 'T' || (link === ' -' && next.hour < first.hour);
  return isOffset ? undefined : next;
}

/**
 * The "T…" part for the first time of day, if it starts within `reach` characters and no other number comes before it.
 * Empty if there is none, and null if its half of the day cannot be told without a locale.
 */
export function readTime(written: string, reach: number, locale: string | undefined): string | null {
  const text = written.replace(/^T(\d\d)(\d\d)(\d\d)/, 'T$1:$2:$3').slice(0, reach + 80);
  const clocks = [...text.matchAll(CLOCK)].slice(0, 6).map((match) => clockOf(match, locale));
  for (const [index, first] of clocks.entries()) {
    const last = endOfRange(text, first, clocks[index + 1]);
    if (first.start - (first.period?.length ?? 0) > reach) break;
    if (!first.isCertain && !last?.isCertain) continue;
    // The time of a later date is not this one's.
    if (/\d[-./]\d\d?[-./]\d/.test(text.slice(0, first.start))) break;
    let hour = first.period ? hourIn(first.hour, first.period) : first.hour;
    if (!first.period && last?.period) hour = sharedHour(first, last, last.period);
    if (hour > 23 || first.minute > 59 || Number(first.seconds ?? 0) >= 60) break;
    const rest = text.slice((last ?? first).end);
    if (!first.period && hour < 12 && isForeignMark(rest)) return null;
    const isMachineTime = first.seconds !== undefined || text[first.start - 1] === 'T';
    return `T${pad(hour)}:${pad(first.minute)}:${first.seconds ?? '00'}${readZone(rest, isMachineTime, locale)}`;
  }
  return '';
}
