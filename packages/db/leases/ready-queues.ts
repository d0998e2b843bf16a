// What a round of leasing reads and notes. It runs under the leasing lock, so rounds never overlap.
import type { Request } from '../../contracts/request.js';
import { SLICE_BUDGET_MS } from '../../politeness/slice-size.js';
import type { Queryable, Transaction } from '../core/database.js';
import { decodeRequest } from '../core/stored-request.js';
import type { WorkerTransport } from '../core/transports.js';
import { queueColumns, type QueueKey } from '../frontier/requests.js';

export interface InFlight {
  jobNo: number;
  workerId: string;
  fetching: boolean;
  lanes: number;
  /** Of slices that have been out for longer than any is planned to take. */
  stuckLanes: number;
  urls: number;
  bytes: number;
  solitary: boolean;
}

export function workInFlight(q: Queryable): Promise<InFlight[]> {
  return q.query(
    `SELECT job_no AS "jobNo", worker_id AS "workerId", fetching, sum(lanes) AS lanes, sum(urls) AS urls,
       coalesce(sum(lanes) FILTER (WHERE leased_at < now() - $1 * interval '1 ms'), 0) AS "stuckLanes",
       sum(bytes) AS bytes, bool_or(solitary) AS solitary
     FROM leases GROUP BY job_no, worker_id, fetching`,
    [SLICE_BUDGET_MS],
  );
}

export interface ReadyQueue extends QueueKey {
  totalUrls: number;
  transports: WorkerTransport[];
  crawlDelayMs: number;
  /** The URL that would be fetched first. */
  headUrl: string;
  witness: string | null;
  failuresInARow: number;
  rests: number;
  restsForMs: number;
  /** Only in a job that fetchers and renderers share: that URL's request, and what is known of the host. */
  shared?: { head: Request; renderNotes: string | null };
}

export interface ReadyFilter {
  role: string;
  /** Of the workers that have room. */
  transports: WorkerTransport[];
  heldBackJobNos: number[];
  lanesByJob: Map<number, number>;
  limit: number;
}

/** Queues with a URL due on a host that may have a slot: by priority, then the job that holds least, then in turn. */
export async function readyQueues(q: Queryable, filter: ReadyFilter): Promise<ReadyQueue[]> {
  const { role, transports, heldBackJobNos, lanesByJob, limit } = filter;
  const rows = await q.query<
    Omit<ReadyQueue, 'headUrl'> & { head: string | null; mayRender: boolean; renderNotes: string | null }
  >(
    `SELECT "jobNo", host, "totalUrls", transports, "crawlDelayMs", witness, "mayRender", "renderNotes",
       coalesce(failures_in_a_row, 0) AS "failuresInARow", coalesce(rests, 0) AS rests,
       coalesce(date_part('epoch', rests_until - statement_timestamp()) * 1000, 0) AS "restsForMs", (
       SELECT item FROM frontier f WHERE f.job_no = "jobNo" AND f.host = chosen.host AND f.due_at >= head_due_at
       ORDER BY due_at, id LIMIT 1
     ) AS head
     FROM (
       SELECT j.no AS "jobNo", q.host, j.total AS "totalUrls", j.links AS transports, q.head_due_at,
         q.crawl_delay_ms AS "crawlDelayMs", j.may_render AS "mayRender", q.render_notes AS "renderNotes"
       FROM jobs j, LATERAL (
         SELECT *, row_number() OVER () AS index FROM (
           SELECT host, head_due_at, crawl_delay_ms, render_notes FROM queues q
           WHERE job_no = j.no AND ready_at <= statement_timestamp() AND given_up IS NULL AND (
             SELECT bool_or(exclusive OR (probe AND job_no = q.job_no)) OR sum(slots) >= min(concurrency)
             FROM leases WHERE host = q.host AND fetching
           ) IS NOT TRUE
           ORDER BY ready_at LIMIT $6
         ) oldest
       ) q
       WHERE j.state = 'running' AND (j.fetched_by = $1 OR j.may_render)
         AND j.links && $2::text[] AND j.no <> ALL ($3::bigint[])
       ORDER BY j.priority DESC, q.index + coalesce(($5::real[])[array_position($4::bigint[], j.no)], 0),
         (SELECT leased_at FROM turns WHERE job_no = j.no) NULLS FIRST, j.no
       LIMIT $6
     ) chosen
     LEFT JOIN LATERAL (
       SELECT witness, failures_in_a_row, rests, rests_until FROM standings WHERE job_no = "jobNo" AND host = chosen.host LIMIT 1
     ) standing ON true`,
    [role, transports, heldBackJobNos, [...lanesByJob.keys()], [...lanesByJob.values()], limit],
  );
  return rows.flatMap(({ head: item, mayRender, renderNotes, ...queue }) => {
    if (item === null) return [];
    const head = decodeRequest(q.db.vault, item);
    return { headUrl: head.url, shared: mayRender ? { head, renderNotes } : undefined, ...queue };
  });
}

export interface QueueNote extends QueueKey {
  /** Nothing can be leased from it for this long. */
  restMs: number;
  crawlDelayMs: number;
}

/** Says how many of the queues it could write to without waiting. */
export async function noteQueues(tx: Transaction, notes: QueueNote[]): Promise<number> {
  if (notes.length === 0) return 0;
  const rows = await tx.query(
    `UPDATE queues q SET crawl_delay_ms = t.crawl_delay_ms,
       ready_at = CASE WHEN q.ready_at IS NOT NULL THEN greatest(q.ready_at, now() + t.rest_ms * interval '1 ms') END
     FROM unnest($1::bigint[], $2::text[], $3::float8[], $4::int[]) AS t (job_no, host, rest_ms, crawl_delay_ms),
     LATERAL (SELECT job_no, host FROM queues WHERE job_no = t.job_no AND host = t.host FOR UPDATE SKIP LOCKED) free
     WHERE q.job_no = free.job_no AND q.host = free.host RETURNING 1`,
    [...queueColumns(notes), notes.map(({ restMs }) => restMs), notes.map(({ crawlDelayMs }) => crawlDelayMs)],
  );
  return rows.length;
}

/** Until the next queue that was not ready when this transaction began is. */
export async function msUntilNextReady(tx: Transaction): Promise<number> {
  const [row] = await tx.query<{ ms: number | null }>(
    `SELECT date_part('epoch', min(q.ready_at) - clock_timestamp()) * 1000 AS ms FROM jobs j,
     LATERAL (SELECT ready_at FROM queues WHERE job_no = j.no AND ready_at > now() ORDER BY ready_at LIMIT 1) q
     WHERE j.state = 'running'`,
    [],
  );
  return Math.max(Math.ceil(row?.ms ?? Infinity), 0);
}
