import type { Request } from 'express';
import { InputError } from '../../packages/contracts/errors.js';
import type { Job } from '../../packages/contracts/job.js';
import type { Database } from '../../packages/db/core/database.js';
import { createJob, type NewJob } from '../../packages/db/jobs/create.js';
import { findJob, viewJob, type JobSnapshot } from '../../packages/db/jobs/views.js';
import { readResults } from '../../packages/db/results/results.js';
import { Bell } from '../../packages/runtime/time.js';
import type { StatefulContext } from '../../packages/worker/lifecycle/service.js';
import { notFound } from './errors.js';

export async function requireJob(db: Database, id: string): Promise<JobSnapshot> {
  const job = await findJob(db, id);
  if (!job) throw notFound('job');
  return job;
}

export async function showJob({ db, settings }: StatefulContext, id: string): Promise<Job> {
  return viewJob(db, await requireJob(db, id), settings);
}

/** The job's name in what any file system takes, or else its id. The runs of a schedule differ by their time. */
export function fileNameOf({ id, spec, scheduleId, createdAt }: JobSnapshot): string {
  const { name = '' } = JSON.parse(spec) as { name?: string };
  const words = [...name.replace(/[^\p{L}\p{M}\p{N}_-]+/gu, ' ').trim()].slice(0, 50).join('').trim();
  const time = createdAt.toISOString().slice(0, 19).replace('T', ' ').replaceAll(':', '-');
  return words ? (scheduleId ? `${words} ${time}` : words) : id;
}

export const IDEMPOTENCY_HEADER = { 'Idempotency-Key': 'Sent again with the same spec, it gives the same job.' };

/** Gives the job's id once it is durable. */
export async function submitJob(
  { db, log }: StatefulContext,
  job: NewJob,
  request?: Request,
  keyHeader = 'Idempotency-Key',
): Promise<string> {
  const key = request?.get(keyHeader);
  if (key && key.length > 255) throw InputError.at(keyHeader, 'must be at most 255 characters');
  const idempotency = key ? { key, digest: db.vault.digest(JSON.stringify(job.spec)) } : undefined;
  const id = await db.transaction((tx) => createJob(tx, { ...job, idempotency }));
  log.info({ jobId: id, urls: job.seeds.length }, 'job accepted');
  return id;
}

/** Covers a missed wake-up, and what changes with the time alone, such as why a job waits. */
const LOOK_EVERY_MS = 1000;

/**
 * The job as it is now, and again after each change, until it is deleted or `signal` fires. Only the job's end cuts
 * short the pause between two looks.
 */
export async function* watchJob(
  db: Database,
  id: string,
  signal: AbortSignal,
  leastPauseMs = 0,
): AsyncIterable<JobSnapshot> {
  const [bell, ending] = [new Bell(), new Bell()];
  const subscriptions = [db.signals.on('job', id, bell.ring), db.signals.on('ended', id, ending.ring)];
  signal.addEventListener('abort', bell.ring);
  try {
    for (let job; !signal.aborted && (job = await findJob(db, id)); await bell.wait(LOOK_EVERY_MS)) {
      yield job;
      await ending.wait(leastPauseMs);
    }
  } finally {
    for (const unsubscribe of subscriptions) unsubscribe();
    signal.removeEventListener('abort', bell.ring);
  }
}

/** The job's first result as JSON; null if the job is deleted, or `signal` fires, before it has one. */
export async function awaitFirstResult(
  db: Database,
  id: string,
  signal: AbortSignal,
): Promise<{ job: JobSnapshot; doc: string } | null> {
  for await (const job of watchJob(db, id, signal)) {
    const { no: jobNo, lastSeq } = job;
    const [row] = lastSeq > 0 ? await readResults(db, { jobNo, afterSeq: 0, untilSeq: lastSeq }, 1) : [];
    if (row) return { job, doc: row.doc };
  }
  return null;
}
