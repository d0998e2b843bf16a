import { randomUUID } from 'node:crypto';
import { withAccept } from '../../../packages/contracts/accept.js';
import { hasCredentials } from '../../../packages/contracts/secrets.js';
import type { Batch, Slice } from '../../../packages/contracts/work.js';
import { loadConditions } from '../../../packages/db/changes/watched.js';
import type { Transaction } from '../../../packages/db/core/database.js';
import { loadJob, parsePlanOf, type JobDefinition } from '../../../packages/db/core/job-definition.js';
import { namesInScope } from '../../../packages/db/frontier/scopes.js';
import { insertLeases } from '../../../packages/db/leases/leases.js';
import { loadRobots, robotsAgentOf, robotsKeyText } from '../../../packages/db/leases/robots.js';
import { loadSession } from '../../../packages/db/leases/sessions.js';
import type { LiveWorker } from '../../../packages/db/leases/workers.js';
import { siteOf } from '../../../packages/http/site.js';
import { groupBy } from '../../../packages/runtime/collections.js';
import { originOf } from '../../../packages/web/urls/key.js';
import { deadlineFor } from '../../../packages/worker/lifecycle/lease-clock.js';
import type { LeaseDraft } from './assign.js';

export interface Dispatch {
  worker: LiveWorker;
  batch: Batch;
}

const originsOf = ({ requests }: LeaseDraft): string[] => [...new Set(requests.map(({ url }) => originOf(url)))];

/** Gives the function that packs a draft of this job with the robots rules, cookies and tokens that it needs. */
async function slicePacker(
  tx: Transaction,
  job: JobDefinition,
  drafts: LeaseDraft[],
): Promise<(draft: LeaseDraft, leaseId: number) => Slice> {
  const { request, politeness } = job.settings;
  const agent = robotsAgentOf(tx, request);
  const origins = [...new Set(drafts.flatMap(originsOf))];
  const robots = await loadRobots(tx, politeness.robots ? origins.map((origin) => ({ origin, agent })) : []);
  const trusted = await namesInScope(tx, job.no, hasCredentials(request) ? origins : []);
  const sitesOf = ({ allocation }: LeaseDraft): string[] => ['', siteOf(allocation.queue.host)];
  const session = groupBy(await loadSession(tx, job.no, [...new Set(drafts.flatMap(sitesOf))]), ({ site }) => site);
  const conditions = await loadConditions(
    tx,
    job,
    drafts.flatMap(({ requests }) => requests),
  );
  return (draft, leaseId) => {
    const { allocation, requests, isolated } = draft;
    const { witness, failuresInARow } = allocation.queue;
    const own = originsOf(draft);
    return {
      leaseId,
      host: allocation.queue.host,
      pages: requests.map((page) =>
        conditions.has(page) ? { ...page, headers: { ...conditions.get(page), ...page.headers } } : page,
      ),
      concurrency: Math.min(allocation.slots, requests.length),
      lanes: Math.min(allocation.lanes, requests.length),
      delayMs: allocation.limits.delayMs,
      startInMs: allocation.limits.startInMs,
      robotsOnly: allocation.robotsOnly,
      isolated,
      standing: { witness, failuresInARow, probe: allocation.probe, agreedDelayMs: allocation.limits.agreedDelayMs },
      robots: Object.fromEntries(
        own.flatMap((origin) => {
          const policy = robots.get(robotsKeyText({ origin, agent }));
          return policy ? [[origin, policy]] : [];
        }),
      ),
      credentialOrigins: own.filter((origin) => trusted.has(origin)),
      session: sitesOf(draft).flatMap((site) => session.get(site) ?? []),
    };
  };
}

/** Leases the drafts, and makes one batch of each worker's drafts of each job. */
export async function leaseDrafts(tx: Transaction, drafts: LeaseDraft[], leaseMs: number): Promise<Dispatch[]> {
  if (drafts.length === 0) return [];
  const batchIds = new Map<string, string>();
  const batchIdOf = ({ allocation }: LeaseDraft): string => {
    const key = `${allocation.queue.jobNo} ${allocation.worker.id}`;
    return batchIds.get(key) ?? (batchIds.set(key, randomUUID()).get(key) as string);
  };
  const leaseIds = await insertLeases(
    tx,
    drafts.map((draft) => {
      const { queue, worker, limits, slots, lanes, exclusive, robotsOnly, probe } = draft.allocation;
      const { requests, solitary } = draft;
      return {
        batchId: batchIdOf(draft),
        jobNo: queue.jobNo,
        workerId: worker.id,
        host: queue.host,
        slots: Math.min(slots, requests.length),
        lanes: Math.min(lanes, requests.length),
        exclusive,
        delayMs: limits.agreedDelayMs,
        concurrency: limits.concurrency,
        robotsOnly,
        solitary,
        probe,
        requests,
      };
    }),
  );
  const leaseIdOf = new Map(drafts.map((draft, index) => [draft, leaseIds[index] as number]));
  const dispatches: Dispatch[] = [];
  for (const [jobNo, ofJob] of groupBy(drafts, ({ allocation }) => allocation.queue.jobNo)) {
    const job = await loadJob(tx, jobNo);
    const pack = await slicePacker(tx, job, ofJob);
    for (const [id, own] of groupBy(ofJob, batchIdOf)) {
      const { worker, queue } = (own[0] as LeaseDraft).allocation;
      const batch: Batch = {
        id,
        jobId: job.id,
        priority: job.settings.priority,
        estimatedMs: Math.ceil(
          Math.max(...own.map(({ allocation, requests }) => allocation.msPerUrl * requests.length)),
        ),
        validUntilMs: deadlineFor(worker.clockMs, leaseMs),
        request: withAccept(job.settings),
        obeyRobots: job.settings.politeness.robots,
        plan: parsePlanOf(job, queue.totalUrls),
        slices: own.map((draft) => pack(draft, leaseIdOf.get(draft) as number)),
      };
      dispatches.push({ worker, batch });
    }
  }
  return dispatches;
}
