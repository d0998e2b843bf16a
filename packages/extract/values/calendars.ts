export interface Day {
  year: number;
  month: number;
  day: number;
}

export const MS_PER_DAY = 86_400_000;
const BUDDHIST_ERA = 543;
const PERSIAN_ERA = 621;

/** The year before the first of each era of Japan and Taiwan. */
const ERAS: Record<string, number> = {
  令和: 2018,
  平成: 1988,
  昭和: 1925,
  大正: 1911,
  明治: 1867,
  民國: 1911,
  民国: 1911,
};
const ERA_YEAR = new RegExp(`(${Object.keys(ERAS).join('|')}) ?(\\d{1,3}|元)(?= ?[年./])`, 'g');

/** Writes "令和6年" as "2024年", and so "R6." in Japanese and "113/" in Taiwan. */
export function spellEras(text: string, locale: string | undefined): string {
  const spelled = text.replace(ERA_YEAR, (_, era: string, year: string) => `${ERAS[era]! + (Number(year) || 1)}`);
  if (locale?.startsWith('ja')) {
    const inEra = (_: string, era: string, year: string): string =>
      `${ERAS[era === 'R' ? '令和' : '平成']! + Number(year)}`;
    return spelled.replace(/\b([RH])(\d\d?)(?=[./]\d\d?[./]\d)/g, inEra);
  }
  if (!locale?.endsWith('TW')) return spelled;
  return spelled.replace(/(?<![\d./-])1\d\d(?=[-./]\d\d?[-./]\d|年)/g, (year) => `${ERAS.民國! + Number(year)}`);
}

export function exists({ year, month, day }: Day): boolean {
  return year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= new Date(Date.UTC(year, month, 0)).getUTCDate();
}

export function dayAt(ms: number): Day {
  const date = new Date(ms);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

export const isoOf = ({ year, month, day }: Day): string => `${pad(year, 4)}-${pad(month)}-${pad(day)}`;

let persianFormat: Intl.DateTimeFormat | undefined;

/** Counts from the usual new year's day, and lets the runtime's calendar say which day near there it is. */
function fromPersian({ year, month, day }: Day): Day[] {
  persianFormat ??= new Intl.DateTimeFormat('en-US', { calendar: 'persian', timeZone: 'UTC' });
  const near = Date.UTC(year + PERSIAN_ERA, 2, 20 + (month - 1) * 30 + Math.min(month - 1, 6) + day);
  const times = [0, -1, 1, -2, 2].map((days) => near + days * MS_PER_DAY);
  return times.filter((ms) => persianFormat!.format(ms).startsWith(`${month}/${day}/${year}`)).map(dayAt);
}

/** `lunar` cannot be converted, since its months start when the moon is seen. */
export type Calendar = 'gregorian' | 'thai' | 'persian' | 'lunar' | 'unknown';

/** The days that a written one may be. Where the calendar is unknown, a year far from ours has several readings. */
export function gregorianDays(year: string, month: number, day: number, calendar: Calendar): Day[] {
  const number = Number(year.replace(/\D/, ''));
  const inYear = (full: number): Day[] => [{ year: full, month, day }].filter(exists);
  if (/^\D?\d\d?$/.test(year)) {
    if (calendar === 'persian') return fromPersian({ year: number + (number < 50 ? 1400 : 1300), month, day });
    if (calendar !== 'thai') return inYear(number + (number < 69 ? 2000 : 1900)); // POSIX's rule.
    return [...inYear(2500 + number - BUDDHIST_ERA), ...(number < 40 ? inYear(2000 + number) : [])];
  }
  if (number >= 2400 && number < 2700) {
    return [...inYear(number - BUDDHIST_ERA), ...(calendar === 'thai' ? [] : inYear(number))];
  }
  if (number < 1300 || number >= 1500 || calendar === 'gregorian' || calendar === 'thai') return inYear(number);
  if (calendar === 'lunar') return [];
  return [...fromPersian({ year: number, month, day }), ...(calendar === 'persian' ? [] : inYear(number))];
}

/** By the locale, or else by the script of the text as it was written. */
export function calendarOf(written: string, language: string | undefined): Calendar {
  if (language === 'th' || /[\u0e01-\u0e3a\u0e50-\u0e59]/.test(written)) return 'thai';
  if (/هـ|هجري|قمری/.test(written)) return 'lunar';
  if (language === 'fa' || language === 'ps' || (!language && /[\u06f0-\u06f9]/.test(written))) return 'persian';
  return language === 'ar' || /[\u0660-\u0669]/.test(written) ? 'lunar' : 'unknown';
}
