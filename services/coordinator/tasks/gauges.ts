// The gauges that describe the whole fleet. They are read from counters and from the work in flight.
import { Gauge, Registry } from 'prom-client';
import { ROLES } from '../../../packages/contracts/fleet.js';
import { loadHostStates } from '../../../packages/db/leases/hosts.js';
import { readyQueues, workInFlight } from '../../../packages/db/leases/ready-queues.js';
import { unfinishedJobs } from '../../../packages/db/jobs/reporting.js';
import { liveWorkers, type LiveWorker } from '../../../packages/db/leases/workers.js';
import type { Channels } from '../../../packages/worker/lifecycle/channels.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { limitsOf } from '../../../packages/politeness/host-limits.js';
import { groupBy, sumOf } from '../../../packages/runtime/collections.js';
import { backloggedJobs } from '../leasing/capacity.js';
import type { Inboxes } from '../inboxes.js';

const FETCHING_ROLES = ['fetcher', 'renderer'];
const QUEUE_STATES = ['waiting', 'active', 'delayed', 'failed'] as const;
const JOB_STATES = ['running', 'paused'] as const;
/** Bounds the cost of a scrape. This many hosts are already work for several more fetchers. */
const MAX_READY_QUEUES = 1000;

const GAUGES = {
  longline_workers: { help: 'Live workers. A remote device is a fetcher.', labelNames: ['role'] },
  longline_worker_capacity: { help: 'Requests, batches or transactions that fit at once.', labelNames: ['role'] },
  longline_worker_load: { help: 'The part of the capacity that is in use.', labelNames: ['role'] },
  longline_jobs: { help: 'Unfinished jobs.', labelNames: ['state'] },
  longline_frontier_urls: { help: "URLs waiting to be leased, by their job's state.", labelNames: ['state'] },
  longline_leased_urls: { help: 'URLs being fetched, or being parsed and stored.', labelNames: ['stage'] },
  longline_ready_requests: { help: 'Requests that could start now if a worker had room.', labelNames: ['role'] },
  longline_queue_jobs: { help: 'Messages in the queues.', labelNames: ['queue', 'state'] },
  longline_queue_age_seconds: { help: 'How long the oldest waiting message has waited.', labelNames: ['queue'] },
};

export type GaugeSample = [name: keyof typeof GAUGES, labels: Record<string, string>, value: number];

export function formatSamples(samples: GaugeSample[]): Promise<string> {
  const registry = new Registry();
  for (const [name, own] of groupBy(samples, ([name]) => name)) {
    const gauge = new Gauge({ name, ...GAUGES[name], registers: [registry] });
    for (const [, labels, value] of own) gauge.set(labels, value);
  }
  return registry.metrics();
}

function workerSamples(workers: LiveWorker[]): GaugeSample[] {
  return ROLES.flatMap((role): GaugeSample[] => {
    const own = workers.filter((worker) => worker.role === role);
    return [
      ['longline_workers', { role }, own.length],
      ['longline_worker_capacity', { role }, sumOf(own, ({ capacity }) => capacity)],
      ['longline_worker_load', { role }, sumOf(own, ({ stats }) => stats.load)],
    ];
  });
}

/** Asks what leasing asks, so that more workers are called for only when the hosts' limits would let them work. */
async function readyRequests(
  { db, settings }: StatefulContext,
  role: string,
  heldBackJobNos: number[],
  frontierByJob: Map<number, number>,
): Promise<number> {
  const queues = await readyQueues(db, {
    role,
    transports: ['queue'],
    heldBackJobNos,
    lanesByJob: new Map(),
    limit: MAX_READY_QUEUES,
  });
  const hosts = await loadHostStates(
    db,
    queues.map(({ host }) => host),
  );
  const urlsLeft = new Map(frontierByJob);
  let ready = 0;
  for (const { jobNo, host: name } of queues) {
    const host = hosts.get(name);
    if (!host) continue;
    const { startInMs, delayMs, freeSlots } = limitsOf(host, settings);
    const left = urlsLeft.get(jobNo) ?? 0;
    const requests = startInMs > 0 ? 0 : Math.min(freeSlots, left, delayMs > 0 ? 1 : Infinity);
    host.slotsInUse += requests;
    urlsLeft.set(jobNo, left - requests);
    ready += requests;
  }
  return ready;
}

export async function readWork(context: StatefulContext): Promise<GaugeSample[]> {
  const { db, settings } = context;
  const workers = await liveWorkers(db, settings.LONGLINE_LEASE_MS);
  const jobs = await unfinishedJobs(db);
  const inFlight = await workInFlight(db);
  const urlsIn = (some: { urls: number }[] = []): number => sumOf(some, ({ urls }) => urls);
  const inFlightByJob = groupBy(inFlight, ({ jobNo }) => jobNo);
  const frontierByJob = new Map(jobs.map(({ no, urls }) => [no, Math.max(urls - urlsIn(inFlightByJob.get(no)), 0)]));

  const samples = workerSamples(workers);
  for (const state of JOB_STATES) {
    const own = jobs.filter((job) => job.state === state);
    samples.push(
      ['longline_jobs', { state }, own.length],
      ['longline_frontier_urls', { state }, sumOf(own, ({ no }) => frontierByJob.get(no) ?? 0)],
    );
  }
  samples.push(
    ['longline_leased_urls', { stage: 'fetching' }, urlsIn(inFlight.filter(({ fetching }) => fetching))],
    ['longline_leased_urls', { stage: 'processing' }, urlsIn(inFlight.filter(({ fetching }) => !fetching))],
  );
  const heldBack = backloggedJobs(workers, inFlight);
  for (const role of FETCHING_ROLES) {
    const ready = heldBack === 'all' ? 0 : await readyRequests(context, role, heldBack, frontierByJob);
    samples.push(['longline_ready_requests', { role }, ready]);
  }
  return samples;
}

async function queueSamples(queue: string, parts: Pick<Channels['events'], 'counts'>[]): Promise<GaugeSample[]> {
  const counts = await Promise.all(parts.map((channel) => channel.counts()));
  return [
    ...QUEUE_STATES.map((state): GaugeSample => [
      'longline_queue_jobs',
      { queue, state },
      sumOf(counts, (n) => n[state]),
    ]),
    ['longline_queue_age_seconds', { queue }, Math.max(0, ...counts.map(({ oldestWaitMs }) => oldestWaitMs)) / 1000],
  ];
}

/** Every worker's own queue counts under `inbox`, since workers come and go and labels must not. */
export async function readQueues(
  { db, channels, settings }: StatefulContext,
  inboxes: Inboxes,
): Promise<GaugeSample[]> {
  const owners = (await liveWorkers(db, settings.LONGLINE_LEASE_MS)).filter(
    ({ role, transport }) => transport === 'queue' && FETCHING_ROLES.includes(role),
  );
  const samples = await Promise.all([
    ...(['events', 'parse', 'store'] as const).map((queue) => queueSamples(queue, [channels[queue]])),
    queueSamples(
      'inbox',
      owners.map(({ id }) => inboxes.open(id)),
    ),
  ]);
  return samples.flat();
}
