import { randomUUID } from 'node:crypto';
import { hasCredentials } from '../../../packages/contracts/secrets.js';
import type { Batch, Slice, SlicePage } from '../../../packages/contracts/work.js';
import type { Transaction } from '../../../packages/db/core/database.js';
import { currentUrl, type Item } from '../../../packages/db/frontier/requests.js';
import { insertLeases } from '../../../packages/db/leases/leases.js';
import { loadRobots, robotsKeyText } from '../../../packages/db/leases/robots.js';
import { namesInScope } from '../../../packages/db/frontier/scopes.js';
import { loadSession } from '../../../packages/db/leases/sessions.js';
import { loadJob, parsePlanOf, type StoredJob } from '../../../packages/db/core/job-definition.js';
import { loadConditions } from '../../../packages/db/changes/watched.js';
import type { LiveWorker } from '../../../packages/db/leases/workers.js';
import { deadlineFor } from '../../../packages/worker/lifecycle/lease-clock.js';
import { siteOf } from '../../../packages/http/site.js';
import { agentToken } from '../../../packages/web/robots/index.js';
import { groupBy } from '../../../packages/runtime/collections.js';
import { originOf } from '../../../packages/web/urls/key.js';
import type { Hand } from './assign.js';

export interface Dispatch {
  worker: LiveWorker;
  batch: Batch;
}

function slicePageOf(item: Item): SlicePage {
  const { kind, at } = item;
  return { url: currentUrl(item), kind, asSpecified: at?.asSpecified ?? kind === 'seed', hops: at?.hops ?? 0 };
}

const originsOf = ({ entries }: Hand): string[] => [...new Set(entries.map(({ item }) => originOf(currentUrl(item))))];

/** Gives the function that packs a hand of this job with the robots rules, cookies and tokens that it needs. */
async function slicePacker(
  tx: Transaction,
  job: StoredJob,
  hands: Hand[],
): Promise<(hand: Hand, leaseId: number) => Slice> {
  const { request, politeness } = job.settings;
  const agent = agentToken(request.userAgent);
  const origins = [...new Set(hands.flatMap(originsOf))];
  const robots = await loadRobots(tx, politeness.robots ? origins.map((origin) => ({ origin, agent })) : []);
  const trusted = await namesInScope(tx, job.no, hasCredentials(request) ? origins : []);
  const sitesOf = ({ grant }: Hand): string[] => ['', siteOf(grant.queue.host)];
  const session = groupBy(await loadSession(tx, job.no, [...new Set(hands.flatMap(sitesOf))]), ({ site }) => site);
  const conditions = await loadConditions(
    tx,
    job,
    hands.flatMap(({ entries }) => entries),
  );
  return (hand, leaseId) => {
    const { grant, entries, isolated } = hand;
    const own = originsOf(hand);
    return {
      leaseId,
      host: grant.queue.host,
      pages: entries.map(({ item }) => ({ ...slicePageOf(item), headers: conditions.get(item) })),
      concurrency: Math.min(grant.slots, entries.length),
      lanes: Math.min(grant.lanes, entries.length),
      delayMs: grant.limits.delayMs,
      startInMs: grant.limits.startInMs,
      robotsOnly: grant.robotsOnly,
      isolated,
      robots: Object.fromEntries(
        own.flatMap((origin) => {
          const policy = robots.get(robotsKeyText({ origin, agent }));
          return policy ? [[origin, policy]] : [];
        }),
      ),
      credentialOrigins: own.filter((origin) => trusted.has(origin)),
      session: sitesOf(hand).flatMap((site) => session.get(site) ?? []),
    };
  };
}

/** Leases the hands, and makes one batch of each worker's hands of each job. */
export async function leaseHands(tx: Transaction, hands: Hand[], leaseMs: number): Promise<Dispatch[]> {
  if (hands.length === 0) return [];
  const batchIds = new Map<string, string>();
  const batchIdOf = ({ grant }: Hand): string => {
    const key = `${grant.queue.jobNo} ${grant.worker.id}`;
    return batchIds.get(key) ?? (batchIds.set(key, randomUUID()).get(key) as string);
  };
  const leaseIds = await insertLeases(
    tx,
    hands.map((hand) => {
      const { queue, worker, limits, slots, lanes, exclusive, robotsOnly } = hand.grant;
      const { entries, solitary } = hand;
      return {
        ...{ batchId: batchIdOf(hand), jobNo: queue.jobNo, workerId: worker.id, host: queue.host },
        ...{ slots: Math.min(slots, entries.length), lanes: Math.min(lanes, entries.length), exclusive },
        ...{ delayMs: limits.agreedDelayMs, concurrency: limits.concurrency, robotsOnly, solitary, entries },
      };
    }),
  );
  const leaseIdOf = new Map(hands.map((hand, place) => [hand, leaseIds[place] as number]));
  const dispatches: Dispatch[] = [];
  for (const [jobNo, ofJob] of groupBy(hands, ({ grant }) => grant.queue.jobNo)) {
    const job = await loadJob(tx, jobNo);
    const pack = await slicePacker(tx, job, ofJob);
    for (const [id, own] of groupBy(ofJob, batchIdOf)) {
      const { worker, queue } = (own[0] as Hand).grant;
      const batch: Batch = {
        id,
        jobId: job.id,
        priority: job.settings.priority,
        estimatedMs: Math.ceil(Math.max(...own.map(({ grant, entries }) => grant.msPerUrl * entries.length))),
        validUntilMs: deadlineFor(worker.clockMs, leaseMs),
        request: job.settings.request,
        obeyRobots: job.settings.politeness.robots,
        plan: parsePlanOf(job, queue.totalUrls),
        slices: own.map((hand) => pack(hand, leaseIdOf.get(hand) as number)),
      };
      dispatches.push({ worker, batch });
    }
  }
  return dispatches;
}
