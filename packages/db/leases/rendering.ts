// What decides between a fetcher and a renderer, in a job that uses both.
import type { Request } from '../../contracts/request.js';
import type { Queryable, Transaction } from '../core/database.js';
import { decodeLeased } from '../core/stored-request.js';
import type { QueueKey } from '../frontier/requests.js';

/** By host. Only a store that holds the job's lock writes them. */
export async function loadRenderNotes(
  q: Queryable,
  jobNo: number,
  hosts: string[],
): Promise<Map<string, string | null>> {
  const rows = await q.query<{ host: string; notes: string | null }>(
    'SELECT host, render_notes AS notes FROM queues WHERE job_no = $1 AND host = ANY ($2)',
    [jobNo, hosts],
  );
  return new Map(rows.map(({ host, notes }) => [host, notes]));
}

export async function saveRenderNotes(tx: Transaction, jobNo: number, byHost: Map<string, string>): Promise<void> {
  if (byHost.size === 0) return;
  await tx.query(
    `UPDATE queues q SET render_notes = t.notes FROM unnest($2::text[], $3::text[]) AS t (host, notes)
     WHERE q.job_no = $1 AND q.host = t.host AND q.host = ANY ($2)`,
    [jobNo, [...byHost.keys()], [...byHost.values()]],
  );
}

/** The requests of a queue that are leased and not yet settled. */
export async function loadLeasedRequests(q: Queryable, { jobNo, host }: QueueKey): Promise<Request[]> {
  const rows = await q.query<{ items: string }>('SELECT items FROM leases WHERE job_no = $1 AND host = $2', [
    jobNo,
    host,
  ]);
  return rows.flatMap(({ items }) => decodeLeased(q.db.vault, items));
}
