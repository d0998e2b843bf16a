// What a user can do to a job. Each gives null when there is no such job, and repeating one changes nothing.
import type { Seed } from '../../contracts/seed-spec.js';
import { countChange } from '../changes/compare.js';
import { Conflict, type Database } from '../core/database.js';
import type { LockedJob } from '../core/locked-job.js';
import { enqueueSeeds } from '../frontier/enqueue.js';
import { removeFailedResults } from '../results/results.js';
import { requireLatestRun } from './runs.js';
import { changeJob } from './save.js';
import { sweepCancelled } from './sweep.js';

const RETRY_CHUNK = 5000;

function control<Value>(
  db: Database,
  id: string,
  work: (locked: LockedJob) => Value | Promise<Value>,
): Promise<Value | null> {
  return changeJob(db, id, async (locked) => (locked.job.state === 'deleted' ? null : work(locked)));
}

/**
 * Waits for a round of leasing that is under way, so that no batch slips out after it. The job's lock comes first:
 * the wait for that can be long, and must not keep every job from being leased.
 */
function stop(db: Database, id: string, work: (locked: LockedJob) => void | Promise<void>): Promise<unknown> {
  return control(db, id, async (locked) => {
    await locked.tx.lock('leasing');
    await work(locked);
  });
}

function requireUnfinished({ job }: LockedJob, action: string): void {
  if (job.state === 'completed' || job.state === 'cancelled') throw new Conflict(`cannot ${action} a ${job.state} job`);
}

export function pauseJob(db: Database, id: string, problem: string | null = null): Promise<unknown> {
  const pause = (locked: LockedJob): void => {
    requireUnfinished(locked, 'pause');
    Object.assign(locked.job, { state: 'paused', problem });
    locked.tx.signal({ topic: 'halt', id });
  };
  return stop(db, id, pause);
}

export function resumeJob(db: Database, id: string): Promise<unknown> {
  return control(db, id, (locked) => {
    requireUnfinished(locked, 'resume');
    Object.assign(locked.job, { state: 'running', problem: null });
    locked.tx.signal({ topic: 'work' });
  });
}

export function closeJob(db: Database, id: string): Promise<unknown> {
  return control(db, id, ({ job }) => void (job.open = false));
}

/** Answers at once however many URLs wait: the first of them get their results here, the rest from a coordinator. */
export function cancelJob(db: Database, id: string): Promise<unknown> {
  const cancel = async (locked: LockedJob): Promise<void> => {
    if (locked.job.state === 'cancelled') return;
    requireUnfinished(locked, 'cancel');
    Object.assign(locked.job, { state: 'cancelled', open: false, sweeping: true });
    await sweepCancelled(locked, 1000);
    locked.tx.signal({ topic: 'halt', id });
    locked.tx.signal({ topic: 'sweep' });
  };
  return stop(db, id, cancel);
}

export function deleteJob(db: Database, id: string): Promise<unknown> {
  const remove = async ({ tx, job }: LockedJob): Promise<void> => {
    Object.assign(job, { state: 'deleted', sweeping: true });
    await tx.query('UPDATE jobs SET idempotency_key = NULL, secrets = NULL WHERE no = $1', [job.no]);
    tx.signal({ topic: 'halt', id });
    tx.signal({ topic: 'sweep' });
  };
  return stop(db, id, remove);
}

/** Queues the failed URLs again with fresh attempts. One that fails anew while this runs is left alone. */
export async function retryJob(db: Database, id: string): Promise<unknown> {
  let afterSeq = 0;
  let untilSeq: number | undefined;
  for (;;) {
    const removed = await control(db, id, async (locked) => {
      const { tx, job, tally } = locked;
      if (job.state === 'cancelled') throw new Conflict('cannot retry a cancelled job');
      if (job.scheduleId) await requireLatestRun(locked);
      untilSeq ??= job.lastSeq;
      const failures = await removeFailedResults(tx, { jobNo: job.no, afterSeq, untilSeq }, RETRY_CHUNK);
      for (const { request, result } of failures) {
        job.failed -= 1;
        job.total -= 1;
        if (result.error) tally.addError(result.error.code, -1);
        countChange(locked, result.change, -1);
        if (request.pagedFrom) tally.signs.delete('next_stopped');
        locked.enqueue(request);
      }
      if (failures.length > 0 && job.state === 'completed') job.state = 'running';
      return failures;
    });
    if (!removed || removed.length < RETRY_CHUNK) return removed;
    afterSeq = removed.at(-1)?.seq ?? afterSeq;
  }
}

/** Says how many of the URLs were new. */
export function addSeeds(db: Database, id: string, seeds: Seed[]): Promise<number | null> {
  return control(db, id, (locked) => {
    if (!locked.job.open)
      throw new Conflict('the job takes no more URLs: only one made with "open": true does, until it is closed');
    return enqueueSeeds(locked, seeds);
  });
}
