import type { Role, WorkerInfo, WorkerStats } from '../../contracts/fleet.js';
import type { Heartbeat } from '../../contracts/messages.js';
import type { Queryable } from '../core/database.js';
import type { WorkerTransport } from '../core/transports.js';

export interface LiveWorker {
  id: string;
  role: Role;
  transport: WorkerTransport;
  capacity: number;
  clockMs: number;
  stats: WorkerStats;
  /** It has been heard from lately, is not draining, and, if it is a device, is asking for work. */
  takesWork: boolean;
}

export type Presence = Pick<Heartbeat, 'workerId' | 'role' | 'phase' | 'clockMs' | 'vitals'>;

/** Says whether the worker is new, or back from the dead. */
export async function recordPresence(
  q: Queryable,
  presence: Presence,
  transport: WorkerTransport,
  aliveForMs: number,
): Promise<boolean> {
  const { workerId, role, phase, clockMs, vitals } = presence;
  const [row] = await q.query<{ wasAlive: boolean }>(
    `INSERT INTO workers AS w (id, role, link, draining, capacity, clock_ms, vitals, seen_at, expires_at)
     VALUES ($1, $2, $3, $4, $5, $6, $7, now(), now() + $8 * interval '1 ms')
     ON CONFLICT (id) DO UPDATE SET (link, draining, capacity, clock_ms, vitals, seen_at, expires_at, buried) =
       ($3, $4 OR (w.draining AND $3 = 'queue'), $5, $6, $7, now(), greatest(w.expires_at, excluded.expires_at), false)
     RETURNING EXISTS (SELECT FROM workers WHERE id = $1 AND expires_at > now()) AS "wasAlive"`,
    [workerId, role, transport, phase !== 'working', vitals.capacity, clockMs, JSON.stringify(vitals), aliveForMs],
  );
  return !row?.wasAlive;
}

/** What a worker that has left still holds was never begun, or is being reported this moment. */
export async function recordDeparture(q: Queryable, workerId: string): Promise<void> {
  await q.query(
    `WITH gone AS (DELETE FROM workers WHERE id = $1)
     UPDATE leases SET expires_at = now() + interval '500 ms'
     WHERE id = ANY (ARRAY(SELECT id FROM leases WHERE fetching AND worker_id = $1 FOR UPDATE SKIP LOCKED))`,
    [workerId],
  );
}

export function liveWorkers(q: Queryable, leaseMs: number): Promise<LiveWorker[]> {
  return q.query(
    `SELECT id, role, link AS transport, capacity, clock_ms AS "clockMs", vitals AS stats,
       NOT draining AND seen_at > now() - $1 * interval '0.5 ms'
         AND (link = 'queue' OR coalesce(wants_until > statement_timestamp(), false)) AS "takesWork"
     FROM workers WHERE expires_at > now()`,
    [leaseMs],
  );
}

export async function findWorker(
  q: Queryable,
  id: string,
): Promise<Pick<LiveWorker, 'transport' | 'stats'> | undefined> {
  const [row] = await q.query<LiveWorker>('SELECT link AS transport, vitals AS stats FROM workers WHERE id = $1', [id]);
  return row;
}

/** Leaves out those that are not ready. */
export async function countLiveWorkers(q: Queryable): Promise<Partial<Record<Role, number>>> {
  const rows = await q.query<{ role: Role; count: number }>(
    `SELECT role, count(*) FROM workers WHERE expires_at > now() AND vitals->>'problem' IS NULL GROUP BY role`,
    [],
  );
  return Object.fromEntries(rows.map(({ role, count }) => [role, count]));
}

/** For each role that has a live worker which is not ready, why. */
export async function workerProblems(q: Queryable): Promise<Partial<Record<Role, string>>> {
  const rows = await q.query<{ role: Role; problem: string }>(
    `SELECT role, vitals->>'problem' AS problem FROM workers WHERE expires_at > now() AND vitals->>'problem' IS NOT NULL`,
    [],
  );
  return Object.fromEntries(rows.map(({ role, problem }) => [role, problem]));
}

export async function listWorkers(q: Queryable): Promise<WorkerInfo[]> {
  const rows = await q.query<
    Pick<WorkerInfo, 'id' | 'role' | 'remote' | 'state'> & { stats: WorkerStats; startedAt: Date; seenAt: Date }
  >(
    `SELECT id, role, link <> 'queue' AS remote, vitals AS stats, started_at AS "startedAt", seen_at AS "seenAt",
       CASE WHEN expires_at <= now() THEN 'dead' WHEN draining THEN 'draining' ELSE 'alive' END AS state
     FROM workers ORDER BY expires_at <= now(), role, id`,
    [],
  );
  return rows.map(({ stats, startedAt, seenAt, ...worker }) => ({
    ...worker,
    ...stats,
    successRate: stats.successRate && Math.round(stats.successRate * 1000) / 1000,
    meanResponseMs: stats.meanResponseMs && Math.round(stats.meanResponseMs * 10) / 10,
    load: worker.state === 'dead' ? 0 : stats.load,
    startedAt: startedAt.toISOString(),
    lastSeenAt: seenAt.toISOString(),
  }));
}

/** Gives each worker that has died, once. */
export function markDeadWorkers(q: Queryable): Promise<{ id: string; role: Role; transport: WorkerTransport }[]> {
  return q.query(
    'UPDATE workers SET buried = true WHERE expires_at < now() AND NOT buried RETURNING id, role, link AS transport',
    [],
  );
}
