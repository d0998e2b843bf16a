import type { JobSettings } from '../../contracts/job-spec.js';
import type { Job, JobState } from '../../contracts/job.js';
import { explainWait, spellDuration, type OperatorLimits } from '../../politeness/host-limits.js';
import { loginWaitMs } from '../../politeness/login-wait.js';
import type { Queryable } from '../core/database.js';
import { JOB_PROGRESS_COLUMNS, JobTally, pendingUrls, type JobProgress } from '../core/job-progress.js';
import { outageHoldingUp, patienceMsOf, type Outage } from '../leases/standings.js';
import { loadHostStates } from '../leases/hosts.js';
import { loadSession } from '../leases/sessions.js';
import { countLiveWorkers, workerProblems } from '../leases/workers.js';
import { bucketWaitOf } from '../results/objects.js';
import { listDeliveries } from '../webhooks/deliveries.js';
import { noticesOf } from './notices.js';

export interface JobSnapshot extends JobProgress {
  state: JobState;
  priority: number;
  fetchedBy: 'fetcher' | 'renderer' | 'parser';
  spec: string;
  createdAt: Date;
  finishedAt: Date | null;
}

const COLUMNS = `${JOB_PROGRESS_COLUMNS}, priority, fetched_by AS "fetchedBy", spec,
  created_at AS "createdAt", finished_at AS "finishedAt"`;

export const JOB_ID_PATTERN = /^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$/i;

export async function findJob(q: Queryable, id: string): Promise<JobSnapshot | null> {
  if (!JOB_ID_PATTERN.test(id)) return null;
  const [row] = await q.query<JobSnapshot>(`SELECT ${COLUMNS} FROM jobs WHERE id = $1 AND state <> 'deleted'`, [id]);
  return row ?? null;
}

/** PostgreSQL reads no JSON that has NUL or half a surrogate pair in it. */
const NAME = String.raw`regexp_replace(spec, '\\u(0000|d[89a-f]..)', '\\ufffd', 'g')::json ->> 'name'`;

/** Newest first. `match` is the start of an id, or a name. */
export function listJobs(
  q: Queryable,
  { beforeNo, limit, state, match }: { beforeNo: number; limit: number; state?: JobState; match?: string },
): Promise<JobSnapshot[]> {
  return q.query(
    `SELECT ${COLUMNS} FROM jobs WHERE state ${state ? '=' : '<>'} $3 AND no < $1
       AND ($4::text IS NULL OR starts_with(id::text, lower($4)) OR lower(${NAME}) = lower($4))
     ORDER BY no DESC LIMIT $2`,
    [beforeNo, limit, state ?? 'deleted', match ?? null],
  );
}

export async function unfinishedTotals(
  q: Queryable,
): Promise<{ running: number; paused: number; pendingUrls: number }> {
  const [row] = await q.query<{ running: number; paused: number; pendingUrls: number }>(
    `SELECT count(*) FILTER (WHERE state = 'running') AS running, count(*) FILTER (WHERE state = 'paused') AS paused,
       coalesce(sum(total - succeeded - failed - skipped), 0) AS "pendingUrls"
     FROM jobs WHERE state IN ('running', 'paused')`,
    [],
  );
  return row ?? { running: 0, paused: 0, pendingUrls: 0 };
}

export async function countKeptBodies(q: Queryable, jobNo: number): Promise<number> {
  const [row] = await q.query<{ count: number }>("SELECT count(*) FROM kept WHERE job_no = $1 AND part = 'body'", [
    jobNo,
  ]);
  return row?.count ?? 0;
}

async function explainMissingWorkers(q: Queryable, job: JobSnapshot): Promise<string | null> {
  const live = await countLiveWorkers(q);
  const logsInBy = (JSON.parse(job.spec) as JobSettings).request.auth?.type === 'browser' ? 'renderer' : job.fetchedBy;
  const missing = (['coordinator', job.fetchedBy, logsInBy, 'parser', 'store'] as const).find((role) => !live[role]);
  if (!missing) return null;
  const problem = (await workerProblems(q))[missing];
  if (problem) return `no ${missing} is ready: ${problem}`;
  if (missing === 'coordinator') return 'no coordinator is running, or the queue (Redis) cannot be reached';
  if (missing === 'renderer') {
    return (
      'no renderer is running: install Chromium (apt install chromium) or set LONGLINE_BROWSER_PATH, ' +
      'then restart `longline up` or run `longline serve renderer`'
    );
  }
  return `no ${missing} is running: start one with \`longline serve ${missing}\``;
}

function explainOutage({ host, since, failuresInARow, hasServed, restsForMs }: Outage, patienceMs: number): string {
  const now = restsForMs > 0 ? `is resting for ${spellDuration(restsForMs)}` : 'is being tried again';
  const state = `${host} has been down since ${since.toISOString()}, and ${now} after ${failuresInARow} failures in a row`;
  if (!hasServed) return `${state}; it has served the job nothing, so it will soon be given up`;
  return `${state}; it is waited for until ${new Date(since.getTime() + patienceMs).toISOString()} (politeness.patienceMs)`;
}

async function explainStandstill(q: Queryable, job: JobSnapshot, floor: OperatorLimits): Promise<string | null> {
  if (job.state === 'paused') return job.problem ?? 'the job is paused';
  if (job.state !== 'running') return null;
  if (job.open && pendingUrls(job) + job.sitemapsPending === 0)
    return 'the job is open: it waits for more URLs, or to be closed';
  const missing = (await explainMissingWorkers(q, job)) ?? (await bucketWaitOf(q, job.no));
  if (missing) return missing;
  const outage = await outageHoldingUp(q, job.no);
  if (outage) return explainOutage(outage, patienceMsOf(JSON.parse(job.spec) as JobSettings));
  const [next] = await q.query<{ host: string; dueInMs: number; moving: boolean; noneFits: boolean }>(
    `SELECT host, date_part('epoch', head_due_at - now()) * 1000 AS "dueInMs",
       EXISTS (SELECT FROM leases WHERE job_no = $1) AS moving,
       NOT EXISTS (
         SELECT FROM workers w, jobs j WHERE j.no = $1 AND w.role = $2 AND w.link = ANY (j.links) AND w.expires_at > now()
       ) AS "noneFits"
     FROM queues WHERE job_no = $1 AND ready_at IS NOT NULL ORDER BY ready_at LIMIT 1`,
    [job.no, job.fetchedBy],
  );
  if (!next || next.moving) return null;
  if (next.noneFits) {
    return (
      'only remote devices are fetching, and none may take this job: start a fetcher, or set request.shareWithDevices ' +
      "if it has credentials. Only `longline worker` can log in, send a body or a request's own headers, or use proxies and TLS settings"
    );
  }
  const waitMs = loginWaitMs(await loadSession(q, job.no, ['']));
  if (waitMs > 0) return `the login server asked to be left alone (Retry-After) for another ${spellDuration(waitMs)}`;
  const host = (await loadHostStates(q, [next.host])).get(next.host);
  const hostReason = host ? explainWait(host, floor) : null;
  if (next.dueInMs > 0 && !(host && host.pausedForMs > 0))
    return `a retry on ${next.host} is due in ${spellDuration(next.dueInMs)}`;
  // A queue is ready for a moment before any round of leasing sees it, and that is no wait worth naming.
  return hostReason ?? (next.dueInMs < -1000 ? `a ${job.fetchedBy} with free capacity` : null);
}

export async function viewJob(q: Queryable, job: JobSnapshot, floor: OperatorLimits): Promise<Job> {
  const { id, state, priority, open, total, succeeded, failed, skipped } = job;
  const spec = JSON.parse(job.spec) as Job['spec'] & JobSettings;
  const tally = new JobTally(job.tally);
  return {
    id,
    name: spec.name ?? null,
    state,
    priority,
    open,
    counts: { total, pending: pendingUrls(job), succeeded, failed, skipped },
    waitingOn: await explainStandstill(q, job, floor),
    limitsReached: [...tally.limits],
    errors: Object.fromEntries(tally.errors),
    fillRates: tally.fillRates(),
    notices: noticesOf(job, spec, tally),
    sourceId: job.sourceId,
    scheduleId: job.scheduleId,
    changes: tally.watch.changes ?? null,
    webhooks: spec.webhook ? await listDeliveries(q, job.no) : [],
    createdAt: job.createdAt.toISOString(),
    finishedAt: job.finishedAt?.toISOString() ?? null,
    spec,
  };
}
