import { dayAt, isoOf, MS_PER_DAY } from './calendars.js';

const UNITS = ['second', 'minute', 'hour', 'day', 'week', 'month', 'year'] as const;
type Unit = (typeof UNITS)[number];

/** How far from the time of fetching a text points, and where its words stand. */
export interface Distance {
  steps: { unit: Unit; count: number }[];
  /** The text around those words, which may hold a time of day. */
  rest: string;
}

/** A phrase in which `#` stands for a number, as in "#days ago". Without one, as in "yesterday", `count` is whole. */
type Phrase = [text: string, unit: Unit, count: number];

const LANGUAGES =
  'de fr es it pt nl sv da nb fi pl cs sk hu ro bg ru uk el tr ca id ms vi th ar fa he hi bn zh zh-TW ja ko';
/** Enough to meet each plural form. */
const SAMPLE_COUNTS = [1, 2, 3, 5, 11, 21, 100];
const MAX_TEXT_LENGTH = 200;
const ENGLISH_NUMBERS = 'one two three four five six seven eight nine ten eleven twelve'.split(' ');
const ONE = /(?<![\p{L}\p{M}])(?<!il y )(?:an?|eine[mr]|une?|un[ao]|un(?=')|uma?|een|en|ett|bir)(?:'| (?=\p{L}))/gu;
const MORE_ENGLISH: Phrase[] = [
  ...['just now', 'moments ago', '#moment ago', '#few seconds ago', '#few moments ago'].map((text): Phrase => [
    text,
    'second',
    0,
  ]),
  ...Object.entries({
    secs: 'second',
    mins: 'minute',
    hrs: 'hour',
    wks: 'week',
    mos: 'month',
    yrs: 'year',
  } as const).map(([word, unit]): Phrase => [`#${word} ago`, unit, -1]),
  ['day before yesterday', 'day', -2],
  ['day after tomorrow', 'day', 2],
];

/** Sites differ in letter case, full stops and the spaces around a number. */
const fold = (text: string): string =>
  text
    .toLowerCase()
    .replace(/(?<=\p{L})\.|\p{Cf}/gu, '')
    .replaceAll('’', "'")
    .replace(/\s+/g, ' ')
    .replace(/(?<=\p{sc=Han}) (?=\p{sc=Han})/gu, '')
    .replace(/[ヶヵカケ]月/g, 'か月')
    .replace(/(?<=[\p{L}\p{M}]) (?=[\d#])|(?<=[\d#]) (?=\p{L})/gu, '');

function buildPhrases(locales: string[]): Phrase[] {
  const phrases = new Map<string, Phrase>();
  const add = (written: string, unit: Unit, count: number): void => {
    const text = fold(written.replace(/\d+/, '#'));
    if (!/^[-+−]/.test(text) && !phrases.has(text))
      phrases.set(text, [text, unit, text.includes('#') ? Math.sign(count) : count]);
  };
  for (const locale of locales) {
    for (const style of ['long', 'short', 'narrow'] as const) {
      const format = (numeric: 'always' | 'auto') =>
        new Intl.RelativeTimeFormat(`${locale.split('-u-')[0]}-u-nu-latn`, { style, numeric });
      const [counted, worded] = [format('always'), format('auto')];
      for (const unit of UNITS) {
        for (const count of SAMPLE_COUNTS.flatMap((size) => [-size, size]))
          add(counted.format(count, unit), unit, count);
        // "This month" names no day.
        for (const count of unit === 'day' ? [-2, -1, 0, 1, 2] : [-1, 1]) add(worded.format(count, unit), unit, count);
      }
    }
  }
  for (const [text, unit, count] of [...phrases.values()]) {
    // Portuguese and Arabic each have a second way to say "ago".
    add(text.replace(/^há(#.*)/, '$1 atrás').replace(/^قبل/, 'منذ'), unit, count);
  }
  return [...phrases.values(), ...(locales[0] === 'en' ? MORE_ENGLISH : [])].sort(([a], [b]) => b.length - a.length);
}

const tables = new Map<string, Phrase[]>();

function phrasesFor(locales: string): Phrase[] {
  let phrases = tables.get(locales);
  if (!phrases) tables.set(locales, (phrases = buildPhrases(locales.split(' '))));
  return phrases;
}

const SPACED_LETTER = /[^\P{L}\p{sc=Han}\p{sc=Hiragana}\p{sc=Hangul}\p{sc=Thai}]|'/u;
const joins = (left = '', right = ''): boolean => SPACED_LETTER.test(left) && SPACED_LETTER.test(right);

/** "Yesterday" is a date at the start of a text, after a short label or before a time; not in the midst of prose. */
function standsAsDate(before: string, after: string, isForeign: boolean): boolean {
  if (/^,? ?\p{L}{0,5} ?\p{L}{0,5} ?\d\d?(?:[:.h時时시点]\d|[ap]m)/u.test(after)) return true;
  if (after === '' && /^\d\d?:\d\d(?:[ap]m)?,? ?$/.test(before)) return true;
  if (/^ ?\p{L}/u.test(after) && (isForeign || !/^ (?:by|in|at|morning|afternoon|evening)\b/.test(after))) return false;
  return isForeign ? /(?:^|[:,·|] ?)$/.test(before) : !/\d/.test(before) && before.split(' ').length <= 4;
}

function findPhrase(text: string, phrases: Phrase[], isForeign: boolean): Distance | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const pattern = text.replace(/#/g, ' ').replace(/\d+/g, '#');
  let best: (Distance & { at: number; end: number }) | undefined;
  for (const [phrase, unit, count] of phrases) {
    const at = pattern.indexOf(phrase);
    const end = at + phrase.length;
    // Longer phrases come first, so one that overlaps the best is a part of it.
    if (at < 0 || (best && end > best.at)) continue;
    if (joins(pattern[at - 1], phrase[0]) || joins(phrase.at(-1), pattern[end])) continue;
    const skipped = pattern.slice(0, at).split('#').length - 1;
    const spell = (part: string, from: number): string => part.replace(/#/g, () => numbers[from++]!);
    const hasNumber = phrase.includes('#');
    const [before, after] = [spell(pattern.slice(0, at), 0), spell(pattern.slice(end), skipped + Number(hasNumber))];
    // "2-3 days ago" and "1.5 hours ago" are not 3 days and 5 hours, nor is "1時間30分前" half an hour.
    const isPart =
      phrase.startsWith('#') && /\d(?:[.,]| ?[-–~] ?|to|or|\p{sc=Han}{1,2}|\p{sc=Hangul}{1,2})$/u.test(before);
    if (hasNumber ? isPart : !standsAsDate(before, after, isForeign)) continue;
    const size = hasNumber ? Number(numbers[skipped]) : 1;
    best = { at, end, steps: [{ unit, count: count * size }], rest: after.trim() ? after : before };
  }
  return best;
}

function findSimple(text: string, locale: string | undefined): Distance | undefined {
  const own = locale && !locale.startsWith('en') ? findPhrase(text, phrasesFor(locale), false) : undefined;
  return (
    own ??
    findPhrase(text, phrasesFor('en'), false) ??
    (locale ? undefined : findPhrase(text, phrasesFor(LANGUAGES), true))
  );
}

/** Reads "1 year, 2 months ago" by trying each of its counts alone. */
function findCompound(text: string, locale: string | undefined): Distance | undefined {
  // eslint-disable-next-line security/detect-unsafe-regex -- digits and letters take turns, so a text splits in one way
  const run = /\d+\p{L}+?(?:(?:,| (?:and|und|et|y|e|и))?\d+\p{L}+)+(?!\p{L})/u.exec(text.replace(/, (?=\d)/g, ','));
  if (!run) return undefined;
  const [before, after] = [run.input.slice(0, run.index), run.input.slice(run.index + run[0].length)];
  const parts = run[0].match(/\d+\p{L}+/gu)!.flatMap((part) => findSimple(before + part + after, locale) ?? []);
  const units = parts.map(({ steps }) => UNITS.indexOf(steps[0]!.unit));
  const descends = units.length > 1 && units.every((unit, index) => index === 0 || unit < units[index - 1]!);
  return descends ? { steps: parts.flatMap(({ steps }) => steps), rest: '' } : undefined;
}

/** The distance that a text such as "3 days ago", "gestern" or "il y a une heure" gives, in the runtime's own phrases. */
export function findDistance(written: string, locale: string | undefined): Distance | undefined {
  const lower = written.slice(0, MAX_TEXT_LENGTH).toLowerCase();
  if (lower === 'now') return { steps: [{ unit: 'second', count: 0 }], rest: '' };
  const spelled = lower.replace(/\b[a-z]+\b/g, (word) => `${ENGLISH_NUMBERS.indexOf(word) + 1 || word}`);
  for (const text of new Set([fold(lower), fold(spelled.replace(ONE, '1 '))])) {
    if (/\bhalf\b|\b(?:twenty|thirty|forty|fifty)\b/.test(text)) return undefined;
    const distance = findCompound(text, locale) ?? findSimple(text, locale);
    if (distance) return distance;
  }
  return undefined;
}

const MS_PER_UNIT = { second: 1000, minute: 60_000, hour: 3_600_000, day: MS_PER_DAY, week: 7 * MS_PER_DAY };

/** A month before 31 March is the last day of February. */
function addMonths(ms: number, count: number): number {
  const { year, month, day } = dayAt(ms);
  const lastDay = dayAt(Date.UTC(year, month + count, 0)).day;
  return Date.UTC(year, month - 1 + count, Math.min(day, lastDay)) + (ms % MS_PER_DAY);
}

/** A day, or a time if the distance has hours or less; both in the zone that `fetchedAt` is written in. */
export function countFrom(fetchedAt: string, { steps }: Distance): string | null {
  const zone = /T.*(Z|[-+]\d\d:\d\d)$/.exec(fetchedAt)?.[1] ?? '';
  const local = fetchedAt.slice(0, fetchedAt.length - zone.length);
  let ms = Date.parse(local.includes('T') ? `${local}Z` : local);
  for (const { unit, count } of steps) {
    ms =
      unit === 'month' || unit === 'year'
        ? addMonths(ms, unit === 'year' ? count * 12 : count)
        : ms + count * MS_PER_UNIT[unit];
  }
  const day = dayAt(ms);
  if (!(day.year >= 1000 && day.year <= 9999)) return null;
  if (steps.every(({ unit }) => UNITS.indexOf(unit) >= UNITS.indexOf('day'))) return isoOf(day);
  return local.includes('T') ? new Date(ms).toISOString().slice(0, 19) + zone : null;
}
