import type { Database } from '../../packages/db/core/database.js';
import { findJob, type JobRecord } from '../../packages/db/jobs/views.js';
import { Bell } from '../../packages/runtime/time.js';

/** Covers a missed wake-up, and what changes with the time alone, such as why a job waits. */
const LOOK_EVERY_MS = 1000;

/** The job as it is now, and again after each change, until it is deleted or `signal` fires. */
export async function* watchJob(db: Database, id: string, signal: AbortSignal): AsyncIterable<JobRecord> {
  const bell = new Bell();
  const unsubscribe = db.signals.on('job', id, bell.ring);
  signal.addEventListener('abort', bell.ring);
  try {
    for (let job; !signal.aborted && (job = await findJob(db, id)); await bell.wait(LOOK_EVERY_MS)) yield job;
  } finally {
    unsubscribe();
    signal.removeEventListener('abort', bell.ring);
  }
}
