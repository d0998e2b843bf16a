// Clears away what is past its time. Each does one piece, and says whether there may be more.
import type { Database } from '../core/database.js';
import { releaseKept } from '../results/kept.js';

const JOB_CHUNK = 500;
const ROW_CHUNK = 10_000;

/** `$1` is the period. A schedule keeps its last completed run, and any after it. */
const HAS_EXPIRED = `j.state IN ('completed', 'cancelled') AND j.finished_at < now() - $1 * interval '1 ms' AND NOT (
  EXISTS (SELECT FROM schedules s WHERE s.id = j.schedule_id AND s.state <> 'deleted')
  AND (SELECT true FROM jobs WHERE schedule_id = j.schedule_id AND no > j.no AND state || '' = 'completed' LIMIT 1) IS NULL
)`;

/** The sweep does the rest, as for a job that a user has deleted. */
export function expireJobs(db: Database, periodMs: number): Promise<boolean> {
  return db.transaction(async (tx) => {
    const expired = await tx.query(
      `UPDATE jobs SET state = 'deleted', sweeping = true, idempotency_key = NULL, secrets = NULL
       WHERE no = ANY (ARRAY(SELECT no FROM jobs j WHERE ${HAS_EXPIRED} LIMIT $2 FOR UPDATE SKIP LOCKED)) RETURNING 1`,
      [periodMs, JOB_CHUNK],
    );
    if (expired.length > 0) tx.signal({ topic: 'sweep' });
    return expired.length === JOB_CHUNK;
  });
}

export async function expireBodies(db: Database, periodMs: number): Promise<boolean> {
  // Hops from one job's rows to the next, so that it reads neither every kept page nor every old job.
  const jobs = await db.query<{ no: number }>(
    `WITH RECURSIVE keeping (no) AS (
       SELECT min(job_no) FROM kept
       UNION ALL SELECT (SELECT min(job_no) FROM kept WHERE job_no > no) FROM keeping WHERE no IS NOT NULL
     )
     SELECT no FROM keeping WHERE EXISTS (SELECT FROM jobs j WHERE j.no = keeping.no AND ${HAS_EXPIRED}) LIMIT $2`,
    [periodMs, JOB_CHUNK],
  );
  let progressed = false;
  for (const { no } of jobs) {
    await db.transaction(async (tx) => {
      const locked = await tx.query(`SELECT FROM jobs j WHERE no = $2 AND ${HAS_EXPIRED} FOR UPDATE SKIP LOCKED`, [
        periodMs,
        no,
      ]);
      if (locked.length === 0) return;
      await releaseKept(tx, no);
      progressed = true;
    });
  }
  return progressed;
}

async function deleteSome(db: Database, table: string, condition: string, values: unknown[] = []): Promise<boolean> {
  const [row] = await db.query<{ rows: number }>(
    `WITH gone AS (
       DELETE FROM ${table} WHERE ctid = ANY (ARRAY(
         SELECT ctid FROM ${table} t WHERE ${condition} LIMIT ${ROW_CHUNK} FOR UPDATE SKIP LOCKED
       )) RETURNING 1
     ) SELECT count(*) AS rows FROM gone`,
    values,
  );
  return row?.rows === ROW_CHUNK;
}

/** Only once it is buried, since its row is what tells a coordinator to remove its queue. */
export function expireWorkers(db: Database, periodMs: number): Promise<boolean> {
  return deleteSome(db, 'workers', "buried AND expires_at < now() - $1 * interval '1 ms'", [periodMs]);
}

const LEFTOVERS = {
  robots: 'expires_at < now()',
  activity: "at < now() - interval '1 day'",
  hosts: `coalesce(greatest(last_request_at, paused_until), '-infinity') < now() - interval '7 days'
    AND NOT EXISTS (SELECT FROM queues WHERE host = t.name)`,
  deliveries: "state <> 'pending' AND NOT EXISTS (SELECT FROM jobs WHERE no = t.job_no)",
};

/** Rows that nobody reads any more. */
export async function clearLeftovers(db: Database): Promise<boolean> {
  let hasMore = false;
  for (const [table, condition] of Object.entries(LEFTOVERS))
    hasMore = (await deleteSome(db, table, condition)) || hasMore;
  return hasMore;
}
