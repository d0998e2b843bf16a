import { needsLogin } from '../../../packages/contracts/secrets.js';
import type { Transaction } from '../../../packages/db/core/database.js';
import { insertRequests, takeRequests } from '../../../packages/db/frontier/requests.js';
import { loadHostStates } from '../../../packages/db/leases/hosts.js';
import {
  msUntilNextReady,
  noteQueues,
  workInFlight,
  type InFlight,
  type ReadyQueue,
} from '../../../packages/db/leases/ready-queues.js';
import { makeOffer } from '../../../packages/db/leases/offers.js';
import { loadRobots, robotsAgentOf, robotsKeyText, type RobotsKey } from '../../../packages/db/leases/robots.js';
import { loadSession } from '../../../packages/db/leases/sessions.js';
import { loadJob, type JobDefinition } from '../../../packages/db/core/job-definition.js';
import { liveWorkers } from '../../../packages/db/leases/workers.js';
import { isLoginWait, loginWaitMs } from '../../../packages/politeness/login-wait.js';
import { MIN_LANES } from '../../../packages/politeness/slice-size.js';
import { groupBy, sumOf } from '../../../packages/runtime/collections.js';
import type { Settings } from '../../../packages/runtime/settings.js';
import { originOf } from '../../../packages/web/urls/key.js';
import { leaseDrafts, type Dispatch } from './batches.js';
import { backloggedJobs, availableWorkers, reservesOf, type AvailableWorker } from './capacity.js';
import { assignUrls, type LeaseDraft } from './assign.js';
import { allocateSlots, type Candidate, type Allocation } from './allocate.js';
import { Routing, wantsScriptedLogin } from './routing.js';

const MAX_QUEUES_A_ROUND = 256;
/** Some of the queues read will turn out to have no slot. */
const SPARE_QUEUES = 16;
/** Nothing announces that a full worker's slices have begun to hang. */
const FULL_RECHECK_MS = 500;

export interface Round {
  /** To send once the round has committed. */
  dispatches: Dispatch[];
  /** Jobs whose secrets this coordinator's key does not open. */
  undecryptable: Set<string>;
  nextInMs: number;
}

async function awaitsLogin(tx: Transaction, job: JobDefinition): Promise<boolean> {
  if (job.settings.request.auth?.type === 'browser') return wantsScriptedLogin(tx, job.no);
  return needsLogin(job.settings.request) && (await loadSession(tx, job.no, [''])).every(isLoginWait);
}

/** Leaves out the queues of jobs whose login server has asked for a wait, and rests them for as long. */
async function withoutLoginWaits(tx: Transaction, queues: ReadyQueue[], round: Round): Promise<ReadyQueue[]> {
  const waiting = new Set<number>();
  for (const [jobNo, own] of groupBy(queues, (queue) => queue.jobNo)) {
    if (!needsLogin((await loadJob(tx, jobNo)).settings.request)) continue;
    const restMs = loginWaitMs(await loadSession(tx, jobNo, ['']));
    if (restMs === 0) continue;
    waiting.add(jobNo);
    const notes = own.map((queue) => ({ ...queue, restMs }));
    // They may have crowded other jobs' queues out of this round.
    if ((await noteQueues(tx, notes)) > 0) round.nextInMs = 0;
  }
  return queues.filter(({ jobNo }) => !waiting.has(jobNo));
}

async function describeQueues(tx: Transaction, queues: ReadyQueue[], round: Round): Promise<Candidate[]> {
  const jobs = new Map<number, { agent: string | null; needsLogin: boolean }>();
  for (const jobNo of new Set(queues.map((queue) => queue.jobNo))) {
    const job = await loadJob(tx, jobNo);
    const { politeness, request } = job.settings;
    if (job.undecryptable) round.undecryptable.add(job.id);
    else
      jobs.set(jobNo, {
        agent: politeness.robots ? robotsAgentOf(tx, request) : null,
        needsLogin: await awaitsLogin(tx, job),
      });
  }
  const robotsKeyOf = ({ jobNo, headUrl }: ReadyQueue): RobotsKey | null => {
    const agent = jobs.get(jobNo)?.agent ?? null;
    return agent === null ? null : { origin: originOf(headUrl), agent };
  };
  const robots = await loadRobots(
    tx,
    queues.flatMap((queue) => robotsKeyOf(queue) ?? []),
  );
  return queues.flatMap((queue) => {
    const [job, key] = [jobs.get(queue.jobNo), robotsKeyOf(queue)];
    return job
      ? { needsLogin: job.needsLogin, robots: key && (robots.get(robotsKeyText(key)) ?? 'unknown'), ...queue }
      : [];
  });
}

async function fillAllocations(
  tx: Transaction,
  allocations: Allocation[],
  inFlight: InFlight[],
  routing: Routing,
): Promise<{ drafts: LeaseDraft[]; moved: boolean }> {
  const byQueue = [...groupBy(allocations, ({ queue }) => queue)];
  const taken = await takeRequests(
    tx,
    byQueue.map(([{ jobNo, host }, own]) => ({
      jobNo,
      host,
      count: sumOf(own, ({ maxUrls }) => maxUrls),
      from: own[0]?.probe ? 'spread' : 'first',
    })),
  );
  const withSolitary = new Set(inFlight.filter(({ solitary }) => solitary).map(({ jobNo }) => jobNo));
  const drafts: LeaseDraft[] = [];
  for (const [index, [queue, own]] of byQueue.entries()) {
    const { jobNo } = queue;
    const { leasable, passedOver } = await routing.sort(queue, taken[index] ?? []);
    const assigned = assignUrls(own, leasable, withSolitary.has(jobNo));
    if (assigned.drafts.some(({ solitary }) => solitary)) withSolitary.add(jobNo);
    drafts.push(...assigned.drafts);
    await insertRequests(tx, jobNo, [...assigned.leftOver, ...passedOver]);
  }
  return { drafts, moved: taken.some((requests) => requests.length > 0) };
}

/** Leases what can be leased now, against live workers' free capacity. The transaction holds the leasing lock. */
export async function leaseRound(tx: Transaction, settings: Settings): Promise<Round> {
  const round: Round = { dispatches: [], undecryptable: new Set(), nextInMs: Infinity };
  const workers = await liveWorkers(tx, settings.LONGLINE_LEASE_MS);
  let inFlight = await workInFlight(tx);
  const heldBackJobNos = backloggedJobs(workers, inFlight);
  if (heldBackJobNos === 'all') return round;
  const hasRenderer = workers.some(({ role, stats }) => role === 'renderer' && !stats.problem);
  const lanesByJob = new Map<number, number>();
  for (const [jobNo, own] of groupBy(
    inFlight.filter(({ fetching }) => fetching),
    (work) => work.jobNo,
  )) {
    lanesByJob.set(
      jobNo,
      sumOf(own, ({ lanes }) => lanes),
    );
    if (await awaitsLogin(tx, await loadJob(tx, jobNo))) heldBackJobNos.push(jobNo);
  }

  /** Gives the jobs that kept others from room that they could not use, as when a store is writing to their queues. */
  async function leaseTo(role: string, available: AvailableWorker[], passedOver: number[]): Promise<number[]> {
    if (available.length === 0) return [];
    const limit = Math.min(
      Math.ceil(sumOf(available, ({ freeLanes }) => freeLanes) / MIN_LANES) + SPARE_QUEUES,
      MAX_QUEUES_A_ROUND,
    );
    const transports = [...new Set(available.map(({ worker }) => worker.transport))];
    const routing = new Routing(tx, role, hasRenderer);
    const { queues, hasMore } = await routing.readQueues({
      transports,
      heldBackJobNos: [...(heldBackJobNos as number[]), ...passedOver],
      lanesByJob,
      limit,
    });
    const candidates = await describeQueues(tx, await withoutLoginWaits(tx, queues, round), round);
    const hosts = await loadHostStates(
      tx,
      candidates.map(({ host }) => host),
    );
    const { allocations, notes } = allocateSlots(candidates, hosts, available, settings);
    const { drafts, moved } = await fillAllocations(tx, allocations, inFlight, routing);
    const noted = await noteQueues(tx, notes);
    for (const dispatch of await leaseDrafts(tx, drafts, settings.LONGLINE_LEASE_MS)) {
      if (dispatch.worker.transport === 'queue') round.dispatches.push(dispatch);
      else await makeOffer(tx, dispatch.worker.id, dispatch.batch);
    }
    // Another round at once pays only if this one left queues unread or reserved room that it could not fill.
    const unfilled =
      sumOf(allocations, ({ slots }) => slots) >
      sumOf(drafts, ({ allocation, requests }) => Math.min(allocation.slots, requests.length));
    const leftRoom = available.some(({ freeLanes }) => freeLanes >= 1);
    if ((moved || noted > 0) && ((hasMore && leftRoom) || (unfilled && queues.length > 1))) round.nextInMs = 0;
    // The fetchers have had their turn, and their requests may now be first.
    if (routing.hasSorted && role === 'renderer') round.nextInMs = 0;
    const jobNosOf = (some: Allocation[]): Set<number> => new Set(some.map(({ queue }) => queue.jobNo));
    const [allotted, served] = [jobNosOf(allocations), jobNosOf(drafts.map(({ allocation }) => allocation))];
    const othersWait = hasMore || candidates.some(({ jobNo }) => !allotted.has(jobNo));
    return othersWait ? [...allotted].filter((jobNo) => !served.has(jobNo)) : [];
  }

  for (const role of ['fetcher', 'renderer']) {
    const locked = await leaseTo(role, availableWorkers(workers, inFlight, role), []);
    if (locked.length > 0) {
      inFlight = await workInFlight(tx);
      await leaseTo(role, availableWorkers(workers, inFlight, role), locked);
    }
    const reserves = reservesOf(workers, inFlight, role);
    await leaseTo(role, reserves.available, [...locked, ...reserves.stuckJobNos]);
    if (reserves.hasFullWorker) round.nextInMs = Math.min(round.nextInMs, FULL_RECHECK_MS);
  }
  if (round.nextInMs > 0) round.nextInMs = Math.min(round.nextInMs, await msUntilNextReady(tx));
  return round;
}
