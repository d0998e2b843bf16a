import { compareResults, concludeRun } from '../changes/compare.js';
import type { Database, Transaction } from '../core/database.js';
import { hasEnded } from '../core/job-progress.js';
import { LockedJob, lockJob } from '../core/locked-job.js';
import { writeWaiting } from '../frontier/requests.js';
import { keepCaptures } from '../results/kept.js';
import { writeResults } from '../results/results.js';
import { announce } from '../webhooks/announce.js';

/** What only a running job needs. Cookies and tokens go too, rather than be kept for as long as the results. */
export async function dropWorkingRows(tx: Transaction, jobNo: number): Promise<void> {
  await tx.query(
    `WITH q AS (DELETE FROM queues WHERE job_no = $1), s AS (DELETE FROM sessions WHERE job_no = $1),
       h AS (DELETE FROM standings WHERE job_no = $1)
     DELETE FROM turns WHERE job_no = $1`,
    [jobNo],
  );
}

async function writeProgress({ tx, job, tally, atStart }: LockedJob): Promise<void> {
  await tx.query(
    `UPDATE jobs SET state = $2, open = $3, total = $4, succeeded = $5, failed = $6, skipped = $7,
       sitemaps_pending = $8, last_seq = $9, tally = $10, problem = $11, sweeping = $12,
       finished_at = CASE WHEN $2 IN ('running', 'paused') THEN NULL ELSE coalesce(finished_at, clock_timestamp()) END
     WHERE no = $1`,
    [
      ...[job.no, job.state, job.open, job.total, job.succeeded, job.failed, job.skipped],
      ...[job.sitemapsPending, job.lastSeq, tally.toString(), job.problem, job.sweeping],
    ],
  );
  if (job.state === 'completed' && atStart.state !== 'completed') await dropWorkingRows(tx, job.no);
  tx.signal({ topic: 'job', id: job.id });
}

/** Writes what has been gathered, and ends the job in the transaction that settles its last request. */
export async function saveJob(locked: LockedJob): Promise<void> {
  const { job, settings, atStart } = locked;
  if (job.scheduleId) await compareResults(locked);
  await keepCaptures(locked);
  await writeResults(locked);
  await writeWaiting(locked);
  const isDone = (job.state === 'running' || job.state === 'paused') && !job.open && locked.isSettled;
  if (isDone && (!job.scheduleId || (await concludeRun(locked)))) job.state = 'completed';
  const endsNow = hasEnded(job) && !hasEnded(atStart);
  if (settings.webhook) await announce(locked, endsNow);
  if (endsNow) locked.tx.signal({ topic: 'ended', id: job.id });
  await writeProgress(locked);
}

/** Runs `work` on the locked job and saves it, in one transaction. Null when there is no such job. */
export function changeJob<Value>(
  db: Database,
  key: string | number,
  work: (locked: LockedJob) => Promise<Value>,
): Promise<Value | null> {
  return db.transaction(async (tx) => {
    const locked = await lockJob(tx, key);
    if (!locked) return null;
    const value = await work(locked);
    await saveJob(locked);
    return value;
  });
}
