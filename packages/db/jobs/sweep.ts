// Work that is too big for one transaction, done a piece at a time.
import type { PageErrorCode } from '../../contracts/errors.js';
import type { Request } from '../../contracts/request.js';
import type { Database } from '../core/database.js';
import type { LockedJob } from '../core/locked-job.js';
import { decodeLeased } from '../core/stored-request.js';
import { hostsWithRequests, takeRequests } from '../frontier/requests.js';
import { releaseKept } from '../results/kept.js';
import { changeJob, dropWorkingRows } from './save.js';

const SWEEP_CHUNK = 5000;
const PURGE_CHUNK = 20_000;
const JOB_TABLES = ['frontier', 'queues', 'results', 'seen', 'scopes', 'sessions', 'standings', 'turns'];

async function takeAny({ tx, job }: LockedJob, hosts: string[], limit: number): Promise<Request[][]> {
  const count = Math.ceil(limit / hosts.length);
  return takeRequests(
    tx,
    hosts.map((host) => ({ jobNo: job.no, host, count, from: 'any' })),
  );
}

/** Gives up to about `limit` of a cancelled job's URLs their results. */
export async function sweepCancelled(locked: LockedJob, limit: number): Promise<boolean> {
  const { tx, job } = locked;
  // The leases themselves stay, since their requests hold the hosts' slots until the fetchers report.
  const leased = await tx.query<{ items: string }>(
    `UPDATE leases SET items = '[]'
     FROM (SELECT id, items FROM leases WHERE job_no = $1 AND items <> '[]' ORDER BY id FOR UPDATE) before
     WHERE leases.id = before.id RETURNING before.items`,
    [job.no],
  );
  const requests = leased.flatMap(({ items }) => decodeLeased(tx.db.vault, items));
  for (let left = limit; left > 0;) {
    const taken = (await takeAny(locked, await hostsWithRequests(tx, job.no, left), left)).flat();
    if (taken.length === 0) break;
    requests.push(...taken);
    left -= taken.length;
  }
  for (const request of requests) locked.cancel(request);
  if (locked.isSettled) {
    job.sweeping = false;
    await dropWorkingRows(tx, job.no);
  }
  return requests.length > 0;
}

async function purgeDeleted({ tx, job }: LockedJob): Promise<boolean> {
  if (await releaseKept(tx, job.no)) return true;
  for (const table of JOB_TABLES) {
    const [gone] = await tx.query<{ rows: number }>(
      `WITH gone AS (
         DELETE FROM ${table} WHERE ctid = ANY (ARRAY(SELECT ctid FROM ${table} WHERE job_no = $1 LIMIT $2)) RETURNING 1
       ) SELECT count(*) AS rows FROM gone`,
      [job.no, PURGE_CHUNK],
    );
    if (gone?.rows === PURGE_CHUNK) return true;
  }
  await tx.query('DELETE FROM jobs WHERE no = $1 AND NOT EXISTS (SELECT FROM leases WHERE job_no = $1)', [job.no]);
  return false;
}

async function sweepGivenUp(locked: LockedJob): Promise<boolean> {
  const { tx, job } = locked;
  if (job.state !== 'running') return false;
  const queues = await tx.query<{ host: string; error: string }>(
    'SELECT host, given_up AS error FROM queues WHERE job_no = $1 AND given_up IS NOT NULL LIMIT 100',
    [job.no],
  );
  const taken = await takeAny(
    locked,
    queues.map(({ host }) => host),
    SWEEP_CHUNK,
  );
  for (const [index, { host, error }] of queues.entries()) {
    const { code, message } = JSON.parse(error) as { code: PageErrorCode; message: string };
    for (const request of taken[index] ?? [])
      locked.refuse(request, code, `gave up on ${host}, which kept failing: ${message}`);
  }
  await tx.query(
    `UPDATE queues q SET given_up = NULL
     WHERE job_no = $1 AND given_up IS NOT NULL AND head_due_at IS NULL
       AND NOT EXISTS (SELECT FROM leases l WHERE l.job_no = q.job_no AND l.host = q.host)`,
    [job.no],
  );
  return taken.some((requests) => requests.length > 0);
}

/** Does one piece for each job that has some, and says whether it is worth calling again at once. */
export async function sweepOnce(db: Database): Promise<boolean> {
  const jobs = await db.query<{ no: number }>(
    `(SELECT no FROM jobs WHERE sweeping LIMIT 100)
     UNION SELECT no FROM jobs WHERE state = 'running' AND no IN (SELECT job_no FROM queues WHERE given_up IS NOT NULL)`,
    [],
  );
  let more = jobs.length >= 100;
  for (const { no } of jobs) {
    const progressed = await changeJob(db, no, (locked) => {
      if (locked.job.state === 'deleted') return purgeDeleted(locked);
      return locked.job.state === 'cancelled' ? sweepCancelled(locked, SWEEP_CHUNK) : sweepGivenUp(locked);
    });
    more ||= progressed === true;
  }
  return more;
}
