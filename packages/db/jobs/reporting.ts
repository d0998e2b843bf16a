import type { Queryable } from '../core/database.js';

/** Takes or renews the turn to report, unless another worker has it. `seize` takes it even then. */
export async function claimReporting(q: Queryable, workerId: string, forMs: number, seize: boolean): Promise<boolean> {
  const rows = await q.query(
    `INSERT INTO reporter AS r (worker_id, expires_at) VALUES ($1, now() + $2 * interval '1 ms')
     ON CONFLICT (only_row) DO UPDATE SET worker_id = $1, expires_at = excluded.expires_at
       WHERE r.worker_id = $1 OR r.expires_at < now() OR $3
     RETURNING 1`,
    [workerId, forMs, seize],
  );
  return rows.length > 0;
}

export interface UnfinishedJob {
  no: number;
  state: 'running' | 'paused';
  /** In the frontier or leased, sitemaps included. */
  urls: number;
}

export function unfinishedJobs(q: Queryable): Promise<UnfinishedJob[]> {
  return q.query(
    `SELECT no, state, total - succeeded - failed - skipped + sitemaps_pending AS urls
     FROM jobs WHERE state IN ('running', 'paused')`,
    [],
  );
}
