import type { Request } from '../../contracts/request.js';
import { hostOf } from '../../web/urls/key.js';
import type { Queryable, Transaction } from '../core/database.js';
import type { LockedJob } from '../core/locked-job.js';
import { decodeRequest, encodeRequest } from '../core/stored-request.js';
import { narrowTransports } from '../core/transports.js';

export interface QueueKey {
  jobNo: number;
  host: string;
}

/** A URL that is put back gets a new id, and without this would go behind all that were added with it. */
const HEAD_START_MS = 0.002;

/** Of a longer queue, the middle is not sampled. */
const dueAtEnd = (order: string): string => `(
  SELECT ctid, id, strpos(item, '"attempts":') > 0 AS tried FROM frontier
  WHERE job_no = t.job_no AND host = t.host AND due_at BETWEEN q.head_due_at AND statement_timestamp()
  ORDER BY due_at ${order}, id ${order} LIMIT 10000
)`;
const SPREAD = `SELECT ctid FROM (${dueAtEnd('ASC')} UNION ${dueAtEnd('DESC')}) due WHERE t.side = 'spread'
  ORDER BY tried, id < max(id) OVER (PARTITION BY tried), random() LIMIT t.count`;

export const queueColumns = (queues: QueueKey[]): [number[], string[]] => [
  queues.map(({ jobNo }) => jobNo),
  queues.map(({ host }) => host),
];

export async function insertRequests(tx: Transaction, jobNo: number, requests: Request[]): Promise<void> {
  if (requests.length === 0) return;
  const hosts = requests.map(({ url }) => hostOf(url));
  // The queue rows are written last and so locked briefly. Taking their locks also orders this against `takeRequests`,
  // which would otherwise miss these rows and mark the queue as empty.
  await tx.query(
    `WITH pushed AS (
       INSERT INTO frontier (job_no, host, due_at, item)
       SELECT $1, host, to_timestamp(due_ms / 1000), item
       FROM unnest(string_to_array($2, E'\\n'), $3::float8[], string_to_array($4, E'\\n')) AS t (host, due_ms, item)
       RETURNING host, due_at
     )
     INSERT INTO queues AS q (job_no, host, head_due_at, ready_at)
     SELECT $1, host, min(due_at), min(due_at) FROM pushed GROUP BY host
     ON CONFLICT (job_no, host) DO UPDATE
       SET head_due_at = least(q.head_due_at, excluded.head_due_at), ready_at = least(q.ready_at, excluded.ready_at)
       WHERE q.ready_at IS NULL OR excluded.ready_at < q.ready_at`,
    [
      jobNo,
      hosts.join('\n'),
      `{${requests.map(({ dueAtMs }) => dueAtMs).join()}}`,
      requests.map((request) => encodeRequest(tx.db.vault, request)).join('\n'),
    ],
  );
  tx.signal({ topic: 'work' });
}

/** A long transaction calls this now and then, to bound its memory. */
export async function writeWaiting(locked: LockedJob): Promise<void> {
  const requests = locked.waiting.splice(0);
  if (!locked.job.sourceId) await narrowTransports(locked, requests);
  await insertRequests(locked.tx, locked.job.no, requests);
}

export interface Take extends QueueKey {
  count: number;
  /** All but `any` take only what is due. `spread` takes the last URL and others at random, the untried first. */
  from: 'first' | 'spread' | 'any';
}

/** Removes URLs from the frontier, one list for each take. A queue that is being written to gives none this time. */
export async function takeRequests(tx: Transaction, takes: Take[]): Promise<Request[][]> {
  const taken: Request[][] = takes.map(() => []);
  if (takes.length === 0) return taken;
  const locked = await tx.query<QueueKey & { index: number }>(
    `SELECT t.index - 1 AS index, q.job_no AS "jobNo", q.host
     FROM unnest($1::bigint[], $2::text[]) WITH ORDINALITY AS t (job_no, host, index),
     LATERAL (SELECT job_no, host FROM queues WHERE job_no = t.job_no AND host = t.host FOR UPDATE SKIP LOCKED) q`,
    queueColumns(takes),
  );
  const wanted = locked.flatMap(({ index }) => takes[index] ?? []);
  const rows = await tx.query<QueueKey & { id: number; dueAtMs: number; item: string }>(
    `DELETE FROM frontier WHERE ctid = ANY (ARRAY(
       SELECT f.ctid
       FROM unnest($1::bigint[], $2::text[], $3::int[], $4::text[]) AS t (job_no, host, count, side),
       LATERAL (SELECT head_due_at FROM queues WHERE job_no = t.job_no AND host = t.host LIMIT 1) q,
       LATERAL (
         (SELECT ctid FROM frontier
          WHERE t.side <> 'spread' AND job_no = t.job_no AND host = t.host AND due_at >= q.head_due_at
            AND due_at <= CASE t.side WHEN 'any' THEN 'infinity' ELSE statement_timestamp() END
          ORDER BY due_at, id LIMIT t.count)
         UNION ALL
         (${SPREAD})
       ) f
     ))
     RETURNING job_no AS "jobNo", host, id, date_part('epoch', due_at) * 1000 AS "dueAtMs", item`,
    [...queueColumns(wanted), wanted.map(({ count }) => count), wanted.map(({ from }) => from)],
  );
  await tx.query(
    `UPDATE queues q SET leased_at = now(), (head_due_at, ready_at) = (
       SELECT due_at, greatest(due_at, now()) FROM frontier f
       WHERE f.job_no = q.job_no AND f.host = q.host AND f.due_at >= q.head_due_at ORDER BY due_at LIMIT 1
     )
     FROM unnest($1::bigint[], $2::text[]) AS t (job_no, host) WHERE q.job_no = t.job_no AND q.host = t.host`,
    queueColumns(wanted),
  );
  const lists = new Map(takes.map(({ jobNo, host }, index) => [`${jobNo} ${host}`, taken[index]]));
  for (const { jobNo, host, dueAtMs, item } of rows.sort((a, b) => a.dueAtMs - b.dueAtMs || a.id - b.id)) {
    lists.get(`${jobNo} ${host}`)?.push(decodeRequest(tx.db.vault, item, dueAtMs - HEAD_START_MS));
  }
  return taken;
}

/** Hosts on which the job still has URLs waiting. */
export async function hostsWithRequests(q: Queryable, jobNo: number, limit: number): Promise<string[]> {
  const rows = await q.query<{ host: string }>(
    'SELECT host FROM queues WHERE job_no = $1 AND ready_at IS NOT NULL ORDER BY ready_at LIMIT $2',
    [jobNo, limit],
  );
  return rows.map(({ host }) => host);
}
