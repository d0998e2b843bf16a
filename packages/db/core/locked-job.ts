import type { PageErrorCode } from '../../contracts/errors.js';
import type { JobSettings } from '../../contracts/job-spec.js';
import type { Outcome } from '../../contracts/job.js';
import { metrics } from '../../runtime/metrics.js';
import { recordActivity } from '../results/activity.js';
import { announce } from '../webhooks/announce.js';
import { compareResults, concludeRun } from '../changes/compare.js';
import type { Database, Transaction, TransactionOptions } from './database.js';
import { currentUrl, pushItems, type DueItem, type Item } from '../frontier/requests.js';
import { hasEnded, JOB_ROW_COLUMNS, pendingUrls, Tally, type JobRow } from './job-progress.js';
import { keepCaptures } from '../results/kept.js';
import { insertResults, type ResultDraft } from '../results/results.js';
import { loadJob } from './job-definition.js';

/** These mean that Longline chose not to have the page, so trying again would change nothing. */
const SKIP_CODES: PageErrorCode[] = ['duplicate', 'out_of_scope', 'cancelled', 'gone'];

export function outcomeOf(code: PageErrorCode): Outcome {
  return SKIP_CODES.includes(code) ? 'skipped' : 'failed';
}

/**
 * A job, locked for one transaction. Every change to its URLs passes through here, which keeps the counters equal to
 * the rows and ends the job in the transaction that settles its last URL.
 */
export class JobLedger {
  readonly tally: Tally;
  private readonly stateAtStart: JobRow['state'];
  private readonly hadEnded: boolean;
  private results: ResultDraft[] = [];
  private waiting: DueItem[] = [];

  constructor(
    readonly tx: Transaction,
    readonly job: JobRow,
    readonly settings: JobSettings,
    /** The database's time. */
    readonly nowMs: number,
  ) {
    this.tally = new Tally(job.tally);
    this.stateAtStart = job.state;
    this.hadEnded = hasEnded(job);
  }

  /** Adds a URL that is new to the job, or whose failed result has been removed. */
  accept(item: Item): void {
    if (item.kind === 'sitemap') this.job.sitemapsPending += 1;
    else this.job.total += 1;
    this.waiting.push({ item, dueAtMs: this.nowMs });
  }

  /** Returns a leased URL to the frontier. */
  requeue(entry: DueItem): void {
    if (this.job.state === 'cancelled') this.cancel(entry.item);
    else this.waiting.push(entry);
  }

  /** Gives a URL its one result. */
  finish(item: Item, facts: Partial<ResultDraft> & Pick<ResultDraft, 'outcome'>): void {
    if (item.kind === 'sitemap') {
      this.job.sitemapsPending -= 1;
      if (facts.outcome === 'succeeded' || facts.error?.code === 'cancelled') return;
      this.job.total += 1;
    }
    this.job[facts.outcome] += 1;
    if (facts.error) this.tally.addError(facts.error.code, 1);
    this.results.push({
      url: item.url,
      finalUrl: currentUrl(item),
      kind: item.kind,
      depth: item.depth,
      attempts: item.attempts ?? 0,
      status: null,
      contentType: null,
      fetchedAt: null,
      durationMs: null,
      bytes: 0,
      worker: null,
      dataJson: 'null',
      outputsJson: '{}',
      warnings: [],
      change: null,
      error: null,
      ...facts,
    });
  }

  refuse(item: Item, code: PageErrorCode, message: string, facts: Partial<ResultDraft> = {}): void {
    this.finish(item, { outcome: outcomeOf(code), error: { code, message }, ...facts });
  }

  cancel(item: Item): void {
    this.refuse(item, 'cancelled', 'the job was cancelled');
  }

  get isSettled(): boolean {
    return pendingUrls(this.job) === 0 && this.job.sitemapsPending === 0;
  }

  /** Writes the rows gathered so far. A long transaction calls it now and then to bound its memory. */
  async flush(): Promise<void> {
    const { tx, job, results, waiting } = this;
    this.results = [];
    this.waiting = [];
    if (job.scheduleId) await compareResults(this, results);
    await keepCaptures(this, results);
    await insertResults(tx, job.no, job.lastSeq, results);
    job.lastSeq += results.length;
    await recordActivity(tx, job.no, results);
    await pushItems(tx, job.no, waiting);
    tx.afterCommit(() => {
      for (const { outcome, error } of results) {
        metrics.pages.inc({ outcome });
        if (error) metrics.errors.inc({ code: error.code });
      }
    });
  }

  async save(): Promise<void> {
    const { tx, job } = this;
    await this.flush();
    const isDone = (job.state === 'running' || job.state === 'paused') && !job.open && this.isSettled;
    if (isDone && (!job.scheduleId || (await concludeRun(this)))) job.state = 'completed';
    if (this.settings.webhook) await announce(this, hasEnded(job) && !this.hadEnded);
    await tx.query(
      `UPDATE jobs SET state = $2, open = $3, total = $4, succeeded = $5, failed = $6, skipped = $7,
         sitemaps_pending = $8, last_seq = $9, tally = $10, problem = $11, sweeping = $12,
         finished_at = CASE WHEN $2 IN ('running', 'paused') THEN NULL ELSE coalesce(finished_at, clock_timestamp()) END
       WHERE no = $1`,
      [
        ...[job.no, job.state, job.open, job.total, job.succeeded, job.failed, job.skipped],
        ...[job.sitemapsPending, job.lastSeq, this.tally.toString(), job.problem, job.sweeping],
      ],
    );
    if (job.state === 'completed' && this.stateAtStart !== 'completed') await dropWorkingRows(tx, job.no);
    tx.signal({ topic: 'job', id: job.id });
  }
}

/** What only a running job needs. Cookies and tokens go too, rather than be kept for as long as the results. */
export async function dropWorkingRows(tx: Transaction, jobNo: number): Promise<void> {
  await tx.query(
    `WITH q AS (DELETE FROM queues WHERE job_no = $1), s AS (DELETE FROM sessions WHERE job_no = $1)
     DELETE FROM turns WHERE job_no = $1`,
    [jobNo],
  );
}

const lockQuery = (key: string): string =>
  `SELECT ${JOB_ROW_COLUMNS}, date_part('epoch', clock_timestamp()) * 1000 AS "nowMs" FROM jobs WHERE ${key} = $1 FOR UPDATE`;
const [LOCK_BY_ID, LOCK_BY_NO] = [lockQuery('id'), lockQuery('no')];

/** By the job's id or number. */
export async function lockJob(tx: Transaction, key: string | number): Promise<JobLedger | null> {
  const [row] = await tx.query<JobRow & { nowMs: number }>(typeof key === 'string' ? LOCK_BY_ID : LOCK_BY_NO, [key]);
  return row ? new JobLedger(tx, row, (await loadJob(tx, row.no)).settings, row.nowMs) : null;
}

/** Runs `work` on the locked job and saves it, in one transaction. Null when there is no such job. */
export function changeJob<Value>(
  db: Database,
  key: string | number,
  work: (ledger: JobLedger) => Promise<Value>,
  options?: TransactionOptions,
): Promise<Value | null> {
  return db.transaction(async (tx) => {
    const ledger = await lockJob(tx, key);
    if (!ledger) return null;
    const value = await work(ledger);
    await ledger.save();
    return value;
  }, options);
}
