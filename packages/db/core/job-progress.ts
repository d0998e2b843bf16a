import type { Job, JobState } from '../../contracts/job.js';
import type { Signs } from '../../contracts/work.js';

/** The part of a job that changes, always under its row's lock. */
export interface JobProgress {
  no: number;
  id: string;
  state: JobState | 'deleted';
  open: boolean;
  total: number;
  succeeded: number;
  failed: number;
  skipped: number;
  sitemapsPending: number;
  lastSeq: number;
  tally: string;
  problem: string | null;
  sweeping: boolean;
  sourceId: string | null;
  scheduleId: string | null;
}

export const JOB_PROGRESS_COLUMNS = `no, id, state, open, total, succeeded, failed, skipped,
  sitemaps_pending AS "sitemapsPending", last_seq AS "lastSeq", tally, problem, sweeping,
  source_id AS "sourceId", schedule_id AS "scheduleId"`;

export function pendingUrls({ total, succeeded, failed, skipped }: JobProgress): number {
  return total - succeeded - failed - skipped;
}

/** Every URL has its result, and no more will come. */
export function hasEnded({ state, sweeping }: JobProgress): boolean {
  return state === 'completed' || (state === 'cancelled' && !sweeping);
}

const MAX_EXAMPLE_LENGTH = 600;

type Limit = Job['limitsReached'][number];
type Fill = [filled: number, total: number];

/** The counts of a job that have no column. Maps, since field names are the user's. */
export class JobTally {
  readonly errors: Map<string, number>;
  readonly fill: Map<string, Fill>;
  readonly limits: Set<Limit>;
  readonly watch: WatchState;
  readonly signs: Map<string, Signs[string]>;

  constructor(stored: string) {
    const {
      errors,
      fill,
      limits,
      watch = {},
      signs,
    } = JSON.parse(stored) as {
      errors?: [string, number][];
      fill?: [string, Fill][];
      limits?: Limit[];
      watch?: WatchState;
      signs?: [string, Signs[string]][];
    };
    this.errors = new Map(errors);
    this.fill = new Map(fill);
    this.limits = new Set(limits);
    this.watch = watch;
    this.signs = new Map(signs);
  }

  addError(code: string, amount: number): void {
    const count = (this.errors.get(code) ?? 0) + amount;
    if (count > 0) this.errors.set(code, count);
    else this.errors.delete(code);
  }

  addFill(fill: Record<string, Fill>): void {
    for (const [field, [filled, total]] of Object.entries(fill)) {
      const [filledBefore, totalBefore] = this.fill.get(field) ?? [0, 0];
      this.fill.set(field, [filledBefore + filled, totalBefore + total]);
    }
  }

  addSigns(signs: Signs = {}): void {
    for (const [name, [count, example]] of Object.entries(signs)) {
      const [before, first] = this.signs.get(name) ?? [0, example.slice(0, MAX_EXAMPLE_LENGTH)];
      this.signs.set(name, [before + count, first]);
    }
  }

  /** For a notice that needs no weighing against other counts. The first message of each code stands. */
  addNotice(code: string, message: string): void {
    this.addSigns({ [`notice:${code}`]: [1, message] });
  }

  /** A field of records that never occurred counts as empty, which is how a dead `each` selector shows. */
  fillRates(): Record<string, number> {
    return Object.fromEntries([...this.fill].map(([field, [filled, total]]) => [field, total && filled / total]));
  }

  toString(): string {
    return JSON.stringify({
      errors: [...this.errors],
      fill: [...this.fill],
      limits: [...this.limits],
      watch: this.watch,
      signs: [...this.signs],
    });
  }
}

/** Of a completed run. */
export interface Rates {
  successRate: number;
  fillRates: Record<string, number>;
}

export interface OutcomeCounts {
  succeeded: number;
  failed: number;
}

/** What a job remembers for its schedule and its webhook. It is stored with the job's tally. */
export interface WatchState {
  changes?: NonNullable<Job['changes']>;
  /** Of the schedule's last completed run. */
  lastRates?: Rates;
  /** A sitemap could not be read, so nothing follows from a page's absence. */
  lostSitemap?: boolean;
  /** The job's counts at the end of the last stretch that was judged. */
  judged?: OutcomeCounts;
  /** Each is sent once. */
  alerted?: string[];
  /** How many differences the webhook has been told of. */
  announced?: number;
}

export const successRateOf = ({ succeeded, failed }: OutcomeCounts): number => succeeded / (succeeded + failed || 1);
