// Runs are made under their schedule's row lock, in the transaction that moves its next tick on. So a tick makes one
// run, however many coordinators see it.
import { messageOf } from '../../contracts/errors.js';
import type { JobSpec } from '../../contracts/job-spec.js';
import type { Cadence } from '../../contracts/schedule.js';
import type { Seed } from '../../contracts/seed-spec.js';
import { readSitemapSeeds, seedsOf } from '../../web/urls/spec-seeds.js';
import { Conflict, DatabaseAway, type Database, type Queryable, type Transaction } from '../core/database.js';
import type { Rates } from '../core/job-progress.js';
import type { LockedJob } from '../core/locked-job.js';
import { enqueueSeeds } from '../frontier/enqueue.js';
import { nextTickMs } from './cadence.js';
import { createJob } from './create.js';
import { openJob, type SealedJob } from './schedules.js';

const PURGE_CHUNK = 10_000;
const PURGE_RECHECK_MS = 5000;
const WRONG_KEY = "the schedule's secrets were encrypted with another LONGLINE_SECRET_KEY";

/** They were checked with the schedule. */
function* validSeeds(spec: JobSpec): Iterable<Seed> {
  for (const seed of seedsOf(spec)) if ('url' in seed) yield seed;
}

async function isBusy(tx: Transaction, scheduleId: string): Promise<boolean> {
  const [last] = await tx.query<{ no: number; state: string }>(
    "SELECT no, state FROM jobs WHERE schedule_id = $1 AND state <> 'deleted' ORDER BY no DESC LIMIT 1",
    [scheduleId],
  );
  if (last?.state !== 'completed') return last?.state === 'running' || last?.state === 'paused';
  // A retry could be starting it again this moment.
  const ended = await tx.query("SELECT FROM jobs WHERE no = $1 AND state NOT IN ('running', 'paused') FOR SHARE", [
    last.no,
  ]);
  return ended.length === 0;
}

/** Gives the new job's id, or null while the last run has not ended. */
async function startRun(tx: Transaction, scheduleId: string): Promise<string | null> {
  if (await isBusy(tx, scheduleId)) return null;
  const [row] = await tx.query<SealedJob & { lastRates: string | null; edited: boolean }>(
    'SELECT spec, secrets, urls, last_rates AS "lastRates", edited FROM schedules WHERE id = $1',
    [scheduleId],
  );
  if (!row) return null;
  const spec = openJob(tx.db, row);
  if (!spec) throw new Conflict(WRONG_KEY);
  if (row.edited) {
    // A 304 would stand for the data that the old fields gave.
    await tx.query('UPDATE watched SET conditions = NULL WHERE schedule_id = $1 AND conditions IS NOT NULL', [
      scheduleId,
    ]);
    await tx.query('UPDATE schedules SET edited = false WHERE id = $1', [scheduleId]);
  }
  const addRequests = async (locked: LockedJob): Promise<void> => {
    locked.tally.watch.changes = { new: 0, changed: 0, same: 0, gone: 0 };
    if (row.lastRates) locked.tally.watch.lastRates = JSON.parse(row.lastRates) as Rates;
    await enqueueSeeds(locked, validSeeds(spec));
  };
  return createJob(tx, {
    spec,
    seeds: [],
    sitemaps: readSitemapSeeds(spec),
    origin: { scheduleId, addRequests },
  });
}

/** Makes a run out of turn, and gives its id; null when there is no such schedule. */
export function runNow(db: Database, scheduleId: string): Promise<string | null> {
  return db.transaction(async (tx) => {
    const found = await tx.query("SELECT FROM schedules WHERE id = $1 AND state <> 'deleted' FOR UPDATE", [scheduleId]);
    if (found.length === 0) return null;
    const jobId = await startRun(tx, scheduleId);
    if (!jobId) throw new Conflict('the last run has not ended');
    return jobId;
  });
}

/** An older run would overlap the newer, and set the schedule's pages back to what they were. */
export async function requireLatestRun({ tx, job }: LockedJob): Promise<void> {
  const current = await tx.query(
    `SELECT FROM schedules WHERE id = $1 AND state <> 'deleted'
       AND NOT EXISTS (SELECT FROM jobs WHERE schedule_id = $1 AND no > $2)
       AND NOT EXISTS (SELECT FROM watched WHERE schedule_id = $1 AND run_no > $2)`,
    [job.scheduleId, job.no],
  );
  if (current.length === 0) throw new Conflict('only the latest run of a schedule that still exists can be retried');
}

/** Clears away a piece of a deleted schedule, once its last run no longer needs it. */
async function purge(tx: Transaction, id: string): Promise<void> {
  if (await isBusy(tx, id)) {
    await tx.query("UPDATE schedules SET next_run_at = now() + $2 * interval '1 ms' WHERE id = $1", [
      id,
      PURGE_RECHECK_MS,
    ]);
    return;
  }
  const purged = await tx.query(
    'DELETE FROM watched WHERE ctid = ANY (ARRAY(SELECT ctid FROM watched WHERE schedule_id = $1 LIMIT $2)) RETURNING 1',
    [id, PURGE_CHUNK],
  );
  if (purged.length < PURGE_CHUNK) await tx.query('DELETE FROM schedules WHERE id = $1', [id]);
  else await tx.query('UPDATE schedules SET next_run_at = now() WHERE id = $1', [id]);
}

export interface Tick {
  scheduleId: string;
  jobId: string | null;
  problem: string | null;
}

/** A schedule that cannot make its run must not stand in the way of the others. */
async function tryRun(tx: Transaction, scheduleId: string): Promise<Tick> {
  await tx.query('SAVEPOINT run');
  try {
    return { scheduleId, jobId: await startRun(tx, scheduleId), problem: null };
  } catch (error) {
    if (error instanceof DatabaseAway) throw error;
    await tx.query('ROLLBACK TO run');
    return { scheduleId, jobId: null, problem: messageOf(error) };
  }
}

/** Serves the schedule that has been due longest, if no other coordinator has it in hand. */
export function serveDueSchedule(db: Database): Promise<Tick | 'purged' | null> {
  return db.transaction(async (tx) => {
    const [due] = await tx.query<{ id: string; state: string; cadence: string; dueAt: Date }>(
      `SELECT id, state, cadence, next_run_at AS "dueAt" FROM schedules WHERE state <> 'paused' AND next_run_at <= now()
       ORDER BY next_run_at LIMIT 1 FOR UPDATE SKIP LOCKED`,
      [],
    );
    if (!due) return null;
    const { id, state, cadence, dueAt } = due;
    if (state === 'deleted') return purge(tx, id).then(() => 'purged' as const);
    const tick = await tryRun(tx, id);
    const [clock] = await tx.query<{ now: Date }>('SELECT clock_timestamp() AS now');
    const nextMs = await nextTickMs(JSON.parse(cadence) as Cadence, {
      id,
      nowMs: Number(clock?.now),
      dueAtMs: Number(dueAt),
    });
    await tx.query(
      'UPDATE schedules SET next_run_at = $2, skipped_ticks = skipped_ticks + $3, problem = $4 WHERE id = $1',
      [id, new Date(nextMs), Number(!tick.jobId && !tick.problem), tick.problem],
    );
    return tick;
  });
}

export async function msUntilNextTick(q: Queryable): Promise<number> {
  const [row] = await q.query<{ ms: number | null }>(
    "SELECT date_part('epoch', min(next_run_at) - now()) * 1000 AS ms FROM schedules WHERE state <> 'paused'",
    [],
  );
  return row?.ms ?? Infinity;
}
