import type { Request } from '../../contracts/request.js';
import type { FetchedEvent } from '../../contracts/messages.js';
import type { Queryable, Transaction } from '../core/database.js';
import { decodeLeased, encodeLeased } from '../core/stored-request.js';

export interface NewLease {
  batchId: string;
  jobNo: number;
  workerId: string;
  host: string;
  slots: number;
  lanes: number;
  exclusive: boolean;
  delayMs: number;
  concurrency: number;
  robotsOnly: boolean;
  solitary: boolean;
  probe?: boolean;
  requests: Request[];
}

/** What applying a slice's feedback needs to know of its lease. */
export interface LeaseTerms {
  id: number;
  jobNo: number;
  host: string;
  delayMs: number;
  concurrency: number;
  probe: boolean;
}

export interface Lease extends LeaseTerms {
  batchId: string;
  workerId: string;
  fetching: boolean;
  robotsOnly: boolean;
  requests: Request[];
}

const TERMS = 'l.id, l.job_no AS "jobNo", l.host, l.delay_ms AS "delayMs", l.concurrency, l.probe';
const WHOLE = `${TERMS}, l.batch_id AS "batchId", l.worker_id AS "workerId", l.fetching, l.robots_only AS "robotsOnly", l.items`;

type LeaseRow = Omit<Lease, 'requests'> & { items: string };

const fromRows = ({ db }: Queryable, rows: LeaseRow[]): Lease[] =>
  rows.map(({ items, ...lease }) => ({ requests: decodeLeased(db.vault, items), ...lease }));

/** Gives the ids in order. A lease first runs out with its worker's life, which is the deadline the worker is told. */
export async function insertLeases(tx: Transaction, leases: NewLease[]): Promise<number[]> {
  const rows = leases.map(({ requests, probe = false, ...lease }) => ({
    probe,
    urls: requests.length,
    items: encodeLeased(tx.db.vault, requests),
    ...lease,
  }));
  const inserted = await tx.query<{ id: number }>(
    `WITH turn AS (
       INSERT INTO turns (job_no, leased_at) SELECT DISTINCT unnest($2::bigint[]), now()
       ON CONFLICT (job_no) DO UPDATE SET leased_at = excluded.leased_at
     )
     INSERT INTO leases (batch_id, job_no, worker_id, host, slots, lanes, exclusive, delay_ms, concurrency, robots_only,
                         solitary, probe, urls, items, expires_at)
     SELECT t.*, coalesce((SELECT expires_at FROM workers WHERE id = t."workerId"), now())
     FROM json_to_recordset($1) AS t ("batchId" uuid, "jobNo" bigint, "workerId" text, host text, slots int, lanes real,
       exclusive bool, "delayMs" int, concurrency int, "robotsOnly" bool, solitary bool, probe bool, urls int, items text)
     RETURNING id`,
    [JSON.stringify(rows), leases.map(({ jobNo }) => jobNo)],
  );
  return inserted.map(({ id }) => id).sort((a, b) => a - b);
}

/** The fence: of all who try to end a lease, exactly one gets it back and may settle its URLs. */
export async function endLeases(
  tx: Transaction,
  jobNo: number,
  ids: number[],
  { ifExpired = false } = {},
): Promise<Lease[]> {
  const rows = await tx.query<LeaseRow>(
    `DELETE FROM leases l WHERE id = ANY (ARRAY(
       SELECT id FROM leases WHERE id = ANY ($2) AND job_no + 0 = $1 AND (NOT $3 OR expires_at < now()) ORDER BY id FOR UPDATE
     )) RETURNING ${WHOLE}`,
    [jobNo, ids, ifExpired],
  );
  return fromRows(tx, rows);
}

/** A page costs the queue about this much beside its body. */
const PAGE_OVERHEAD_BYTES = 500;

/** Frees the slots of leases whose pages are on their way to the parsers, and gives those that still held any. */
export function markFetched(tx: Transaction, fetchedEvents: FetchedEvent[], leaseMs: number): Promise<LeaseTerms[]> {
  const slices = fetchedEvents.flatMap(({ parcelId: batchId, slices }) =>
    slices.map(({ release: feedback, bytes }) => ({ id: feedback.leaseId, batchId, bytes })),
  );
  return tx.query(
    `UPDATE leases l SET fetching = false, parcel_id = t.parcel_id, bytes = t.bytes + l.urls * ${PAGE_OVERHEAD_BYTES},
       expires_at = now() + $4 * interval '1 ms'
     FROM unnest($1::bigint[], $2::text[], $3::int[]) AS t (id, parcel_id, bytes)
     WHERE l.id = t.id AND l.id = ANY (ARRAY(
       -- One that is fetched already may be locked by a store for long, and is not waited for.
       SELECT id FROM leases WHERE id = ANY ($1) AND fetching::int = 1 ORDER BY id FOR UPDATE
     ))
     RETURNING ${TERMS}`,
    [slices.map(({ id }) => id), slices.map(({ batchId }) => batchId), slices.map(({ bytes }) => bytes), leaseMs],
  );
}

export interface Renewed {
  renewed: number[];
  lost: number[];
  /** Jobs among those leases that are no longer running. */
  haltedJobIds: string[];
}

/** A lease that is locked is being ended just now, and is reported as neither renewed nor lost. */
export async function renewLeases(q: Queryable, workerId: string, ids: number[], forMs: number): Promise<Renewed> {
  if (ids.length === 0) return { renewed: [], lost: [], haltedJobIds: [] };
  const rows = await q.query<{ id: number; renewed: boolean; haltedJobId: string | null }>(
    `WITH renewed AS (
       UPDATE leases SET expires_at = greatest(expires_at, now() + $3 * interval '1 ms')
       WHERE id = ANY (ARRAY(SELECT id FROM leases WHERE id = ANY ($2) AND worker_id = $1 FOR UPDATE SKIP LOCKED)) RETURNING id
     )
     SELECT l.id, l.id IN (SELECT id FROM renewed) AS renewed,
       (SELECT j.id FROM jobs j WHERE j.no = l.job_no AND j.state <> 'running') AS "haltedJobId"
     FROM leases l WHERE l.id = ANY ($2) AND l.worker_id = $1`,
    [workerId, ids, forMs],
  );
  const held = new Set(rows.map(({ id }) => id));
  return {
    renewed: rows.filter(({ renewed }) => renewed).map(({ id }) => id),
    lost: ids.filter((id) => !held.has(id)),
    haltedJobIds: [...new Set(rows.flatMap(({ haltedJobId }) => haltedJobId ?? []))],
  };
}

/** Those of the leases that a device is still fetching. */
export async function leasesHeldBy(q: Queryable, workerId: string, ids: number[]): Promise<Lease[]> {
  const held = `SELECT ${WHOLE} FROM leases l WHERE id = ANY ($2) AND fetching AND worker_id = $1`;
  return fromRows(q, await q.query<LeaseRow>(held, [workerId, ids]));
}

/** The capacity that a device has in use, without the batches that wait for its next request. */
export async function lanesTakenBy(q: Queryable, workerId: string): Promise<number> {
  const [row] = await q.query<{ lanes: number | null }>(
    `SELECT sum(lanes) AS lanes FROM leases l WHERE fetching AND worker_id = $1
       AND EXISTS (SELECT FROM offers o WHERE o.batch_id = l.batch_id AND taken)`,
    [workerId],
  );
  return row?.lanes ?? 0;
}

export async function workersFetchingFor(q: Queryable, jobId: string): Promise<string[]> {
  const rows = await q.query<{ id: string }>(
    `SELECT DISTINCT w.id FROM jobs j JOIN leases l ON l.job_no = j.no JOIN workers w ON w.id = l.worker_id
     WHERE j.id = $1 AND l.fetching AND w.link = 'queue'`,
    [jobId],
  );
  return rows.map(({ id }) => id);
}

export interface ExpiredLease {
  id: number;
  jobNo: number;
  /** Null while it was still being fetched. */
  fetchedBatchId: string | null;
  /** Its worker fell silent, and is not a plain device, which may simply walk away. */
  workerDied: boolean;
}

export function expiredLeases(q: Queryable): Promise<ExpiredLease[]> {
  return q.query(
    `SELECT l.id, l.job_no AS "jobNo", l.parcel_id AS "fetchedBatchId",
       coalesce((SELECT expires_at < now() AND link <> 'plain' FROM workers WHERE id = l.worker_id), false) AS "workerDied"
     FROM leases l WHERE l.expires_at < now() ORDER BY l.id`,
    [],
  );
}

/** Sets when leases run out: later for those still on their way, or now for those known to be lost. */
export async function expireLeasesIn(q: Queryable, ids: number[], inMs: number): Promise<void> {
  if (ids.length === 0) return;
  await q.query(
    `UPDATE leases SET expires_at = now() + $2 * interval '1 ms'
     WHERE id = ANY (ARRAY(SELECT id FROM leases WHERE id = ANY ($1) FOR UPDATE SKIP LOCKED))`,
    [ids, inMs],
  );
}

/** For a start at which no worker on the queue can have survived. Devices may have, and keep their leases. */
export async function forgetQueueWorkers(q: Queryable): Promise<void> {
  await q.query(
    `WITH forgotten AS (DELETE FROM workers WHERE link = 'queue')
     UPDATE leases SET expires_at = '-infinity'
     WHERE NOT fetching OR worker_id NOT IN (SELECT id FROM workers WHERE link <> 'queue')`,
  );
}

export async function countFetchedLeases(q: Queryable): Promise<number> {
  const [row] = await q.query<{ count: number }>('SELECT count(*) FROM leases WHERE NOT fetching');
  return row?.count ?? 0;
}
