// What a job with `render: "auto"` has learned of one host. A gap is what a page lacked, such as its empty fields.
import type { RequestSpec } from '../contracts/request-spec.js';
import { formOf, type Request } from '../contracts/request.js';
import { routeOf, urlKey } from './urls/key.js';
import { pathPatternOf } from './urls/pattern.js';

/** How many pages it takes to judge a pattern, and from several patterns a host. */
export const PAGES_TO_JUDGE = 3;
const PAGES_TO_JUDGE_HOST = 9;
/** Counts stop here and then wear each other down, so that a site which changes is followed. */
const MAX_COUNT = 12;
/** The browser comes first where it is needed this many times as often as not. */
const BROWSER_MAJORITY = 4;
/** Even there one page in so many is fetched plainly, to see whether that still holds. */
const PLAIN_SAMPLE = 16;
const MAX_PATTERNS = 200;
const MAX_GAPS = 16;
/** The keys of the host as a whole, and of all patterns past the limit. */
const [HOST, OTHERS] = ['', '*'];

interface Notes {
  /** Pages of any outcome. */
  seen: number;
  /** Plain pages that stood, and that had to be rendered. */
  plain: number;
  lacking: number;
  /** Of the last that had to be. */
  gap?: string;
  /** How often the browser left each gap as it was; null once it has filled it. */
  inVain: [gap: string, times: number | null][];
}

export type Lesson = { kind: 'plain' | 'unread' } | { kind: 'lacking' | 'filled' | 'in vain'; gap: string };

/** `isTrial`: little is known yet, so only a few such pages should be out at once. */
export interface Advice {
  /** Absent for a plain fetch. */
  renderFor?: string;
  isTrial: boolean;
}

const blank = (): Notes => ({ seen: 0, plain: 0, lacking: 0, inVain: [] });
const timesInVain = ({ inVain }: Notes, gap: string): number | null | undefined =>
  inVain.find(([each]) => each === gap)?.[1];
/** By the URL, so that every service picks the same pages. */
const isOneIn = (count: number, url: string): boolean => parseInt(urlKey(url).slice(0, 8), 16) < 2 ** 32 / count;

function add(notes: Notes, lesson: Lesson): void {
  notes.seen = Math.min(notes.seen + 1, MAX_COUNT);
  if (lesson.kind === 'plain' || lesson.kind === 'lacking') {
    const other = lesson.kind === 'plain' ? 'lacking' : 'plain';
    if (notes[lesson.kind] < MAX_COUNT) notes[lesson.kind] += 1;
    else notes[other] = Math.max(notes[other] - 1, 0);
    if (lesson.kind === 'lacking') notes.gap = lesson.gap;
  } else if ('gap' in lesson) {
    const before = timesInVain(notes, lesson.gap);
    const times = lesson.kind === 'filled' || before === null ? null : (before ?? 0) + 1;
    notes.inVain = notes.inVain.filter(([gap]) => gap !== lesson.gap).slice(1 - MAX_GAPS);
    notes.inVain.push([lesson.gap, times]);
  }
}

/** All routes of a page have the same source, so a plain fetch tells nothing of one. A POST is not to be sent twice. */
export function skipsPlainFetch(request: Request, job: RequestSpec): boolean {
  return routeOf(request.url) !== '' || (request.asSpecified && /^P(?:OST|ATCH)$/.test(formOf(request, job).method));
}

export class RenderNotes {
  private readonly byPattern: Map<string, Notes>;

  constructor(stored: string | null) {
    this.byPattern = new Map(JSON.parse(stored ?? '[]') as [string, Notes][]);
  }

  toString(): string {
    return JSON.stringify([...this.byPattern]);
  }

  patternOf(url: string): string {
    const pattern = pathPatternOf(url);
    return this.byPattern.size < MAX_PATTERNS || this.byPattern.has(pattern) ? pattern : OTHERS;
  }

  learn(url: string, lesson: Lesson): void {
    const pattern = this.patternOf(url);
    const [own, host] = [this.notesOf(pattern), this.notesOf(HOST)];
    // Only a pattern's first pages count for the host, or its largest part would speak for all of it.
    const isEarly =
      lesson.kind === 'in vain' ? (timesInVain(own, lesson.gap) ?? 0) < PAGES_TO_JUDGE : own.seen < PAGES_TO_JUDGE;
    if (isEarly || lesson.kind === 'filled') add(host, lesson);
    add(own, lesson);
    this.byPattern.set(pattern, own).set(HOST, host);
  }

  /** Whether a browser may fill this gap. Where it never has, ever fewer pages are tried. */
  isWorthRendering(url: string, gap: string): boolean {
    const own = timesInVain(this.notesOf(this.patternOf(url)), gap);
    const host = timesInVain(this.notesOf(HOST), gap) ?? 0;
    if (own === null) return true;
    const times = Math.max(own ?? 0, host >= PAGES_TO_JUDGE_HOST ? host - PAGES_TO_JUDGE_HOST + PAGES_TO_JUDGE : 0);
    return times < PAGES_TO_JUDGE || isOneIn(2 ** (times + 1), url);
  }

  /** How to fetch a page. `knownGap` is that of its own plain fetch, if it has had one. */
  advise(url: string, knownGap?: string): Advice {
    const [own, host] = [this.notesOf(this.patternOf(url)), this.notesOf(HOST)];
    const isKnown = own.plain + own.lacking >= PAGES_TO_JUDGE;
    const [notes, least] = isKnown || own.plain > 0 ? [own, PAGES_TO_JUDGE] : [host, PAGES_TO_JUDGE_HOST];
    const comesFirst = notes.lacking >= Math.max(least, notes.plain * BROWSER_MAJORITY) && !isOneIn(PLAIN_SAMPLE, url);
    const gap = knownGap ?? (comesFirst ? notes.gap : undefined);
    if (gap !== undefined && this.isWorthRendering(url, gap)) {
      return { renderFor: gap, isTrial: timesInVain(own, gap) !== null };
    }
    const isPlainHost = host.plain >= MAX_COUNT && host.lacking === 0;
    return { isTrial: !isKnown && own.seen < 2 * PAGES_TO_JUDGE && !isPlainHost };
  }

  private notesOf(pattern: string): Notes {
    return this.byPattern.get(pattern) ?? blank();
  }
}
