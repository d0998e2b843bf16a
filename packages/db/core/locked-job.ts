import type { PageErrorCode } from '../../contracts/errors.js';
import type { JobSettings } from '../../contracts/job-spec.js';
import type { Request } from '../../contracts/request.js';
import type { Transaction } from './database.js';
import { loadJob } from './job-definition.js';
import { JOB_PROGRESS_COLUMNS, JobTally, pendingUrls, type JobProgress } from './job-progress.js';
import type { ResultDraft } from './result-draft.js';

/** These mean that Longline chose not to have the page, so trying again would change nothing. */
const SKIP_CODES: PageErrorCode[] = ['duplicate', 'out_of_scope', 'cancelled', 'gone', 'past_end', 'listed'];

/**
 * A job, locked for one transaction. Every change to its requests is gathered here, which keeps the counters equal to
 * the rows. `saveJob` writes them.
 */
export class LockedJob {
  readonly tally: JobTally;
  readonly atStart: Readonly<JobProgress>;
  /** These two hold what is yet to be written. */
  readonly results: ResultDraft[] = [];
  readonly waiting: Request[] = [];

  constructor(
    readonly tx: Transaction,
    readonly job: JobProgress,
    readonly settings: JobSettings,
    /** The database's time. */
    readonly nowMs: number,
  ) {
    this.tally = new JobTally(job.tally);
    this.atStart = { ...job };
  }

  /** Adds a request that is new to the job, or whose failed result has been removed. */
  enqueue(request: Request): void {
    if (request.kind === 'sitemap') this.job.sitemapsPending += 1;
    else this.job.total += 1;
    const isOnlyListed = this.settings.follow?.listOnly && (request.kind === 'link' || request.kind === 'listed');
    if (isOnlyListed) this.refuse(request, 'listed', 'it was found, and follow.listOnly leaves it unfetched');
    else this.waiting.push(Object.assign({}, request, { dueAtMs: this.nowMs }));
  }

  /** Returns a leased request to the frontier: to where it stood, or with `inMs` to the back. */
  requeue(request: Request, inMs?: number): void {
    if (this.job.state === 'cancelled') this.cancel(request);
    else this.waiting.push(inMs === undefined ? request : { ...request, dueAtMs: this.nowMs + inMs });
  }

  /** Gives a request its one result. */
  finish(request: Request, facts: Partial<ResultDraft> & Pick<ResultDraft, 'outcome'>): void {
    if (request.kind === 'sitemap') {
      this.job.sitemapsPending -= 1;
      if (facts.outcome === 'succeeded' || facts.error?.code === 'cancelled') return;
      this.job.total += 1;
    }
    this.job[facts.outcome] += 1;
    if (facts.error) this.tally.addError(facts.error.code, 1);
    this.results.push({
      request,
      finalUrl: request.url,
      attempts: request.attempts ?? 0,
      status: null,
      contentType: null,
      fetchedAt: null,
      durationMs: null,
      bytes: 0,
      worker: null,
      rendered: false,
      // A detail page that cannot be read still has its list's fields.
      dataJson: JSON.stringify((request.pagedFrom ? null : request.detail?.record) ?? null),
      outputsJson: '{}',
      warnings: [],
      change: null,
      error: null,
      ...facts,
    });
  }

  refuse(request: Request, code: PageErrorCode, message: string, facts: Partial<ResultDraft> = {}): void {
    const outcome = SKIP_CODES.includes(code) ? 'skipped' : 'failed';
    this.finish(request, { outcome, error: { code, message }, ...facts });
  }

  cancel(request: Request): void {
    this.refuse(request, 'cancelled', 'the job was cancelled');
  }

  get isSettled(): boolean {
    return pendingUrls(this.job) === 0 && this.job.sitemapsPending === 0;
  }
}

const lockQuery = (key: string): string =>
  `SELECT ${JOB_PROGRESS_COLUMNS}, date_part('epoch', clock_timestamp()) * 1000 AS "nowMs" FROM jobs WHERE ${key} = $1 FOR UPDATE`;
const [LOCK_BY_ID, LOCK_BY_NO] = [lockQuery('id'), lockQuery('no')];

/** By the job's id or number. */
export async function lockJob(tx: Transaction, key: string | number): Promise<LockedJob | null> {
  const [row] = await tx.query<JobProgress & { nowMs: number }>(typeof key === 'string' ? LOCK_BY_ID : LOCK_BY_NO, [
    key,
  ]);
  return row ? new LockedJob(tx, row, (await loadJob(tx, row.no)).settings, row.nowMs) : null;
}
