// Decides who gets which host's slots. Pure: the round reads the state before and writes the leases after.
import type { RobotsPolicy } from '../../../packages/contracts/work.js';
import type { QueueNote, ReadyQueue } from '../../../packages/db/leases/ready-queues.js';
import type { LiveWorker } from '../../../packages/db/leases/workers.js';
import {
  limitsOf,
  MAX_CRAWL_DELAY_MS,
  type OperatorLimits,
  type HostLimits,
  type HostState,
} from '../../../packages/politeness/host-limits.js';
import { sizeSlice, type SliceSize } from '../../../packages/politeness/slice-size.js';
import { drawWorker, type AvailableWorker } from './capacity.js';

/** A slice is leased this long before it may start, which hides the time it takes to reach its worker. */
const LOOKAHEAD_MS = 300;
/** A long delay may belong to a job that is about to end, so it is looked at again this often. */
const DELAY_RECHECK_MS = 5000;
/** If robots.txt cannot be had, this many URLs use an attempt on it. */
const ROBOTS_SLICE_URLS = 8;
/** For a host that has served the job nothing. With a witness to ask, one is enough. */
const PROBE_URLS = 8;

export interface Candidate extends ReadyQueue {
  /** Of the first URL's origin: null when the job does not obey robots.txt. */
  robots: RobotsPolicy | 'unknown' | null;
  /** The job has yet to log in, which only one slice should try. */
  needsLogin: boolean;
}

export interface Allocation extends SliceSize {
  queue: Candidate;
  worker: LiveWorker;
  limits: HostLimits;
  exclusive: boolean;
  robotsOnly: boolean;
  /** It tries a host that seems to be down, with URLs from all over the queue, since the first may be broken. */
  probe: boolean;
}

export interface SlotAllocation {
  allocations: Allocation[];
  notes: QueueNote[];
}

function allocateTo(chosen: AvailableWorker, queue: Candidate, host: HostState, limits: HostLimits): Allocation {
  const { worker, freeLanes } = chosen;
  const plain = worker.transport === 'plain';
  const size = sizeSlice(host.health, limits.delayMs, limits.freeSlots, {
    freeLanes,
    meanResponseMs: worker.stats.meanResponseMs,
  });
  // With a delay the slice can fetch robots.txt on its way. Without, the host's other slots wait for the answer.
  const robotsOnly = queue.robots === 'unknown' && (plain || limits.delayMs === 0);
  const probe = queue.rests > 0;
  if (robotsOnly) {
    Object.assign(size, { slots: 1, lanes: 1, maxUrls: ROBOTS_SLICE_URLS });
  } else if (probe) {
    Object.assign(size, { slots: 1, lanes: 1, maxUrls: plain || queue.witness ? 1 : PROBE_URLS });
  } else if (plain) {
    // It may request all its URLs at once, so it gets only what the host may take at once.
    const urls = limits.delayMs > 0 ? 1 : Math.min(limits.freeSlots, Math.floor(freeLanes));
    Object.assign(size, { slots: urls, lanes: urls, maxUrls: urls, msPerUrl: (host.health.latencyMs ?? 1000) / urls });
  }
  if (worker.transport !== 'queue') {
    // A device whose requests mostly fail gets little to fail at, until its record mends.
    const trust = Math.max(worker.stats.successRate ?? 1, 0.1);
    size.maxUrls = Math.ceil(size.maxUrls * trust);
  }
  return { queue, worker, limits, exclusive: robotsOnly || limits.delayMs > 0, robotsOnly, probe, ...size };
}

/** `hosts` and `available` are updated as slots and lanes are given out. */
export function allocateSlots(
  candidates: Candidate[],
  hosts: Map<string, HostState>,
  available: AvailableWorker[],
  floor: OperatorLimits,
): SlotAllocation {
  const result: SlotAllocation = { allocations: [], notes: [] };
  const loggingIn = new Set<number>();
  for (const queue of candidates) {
    const host = hosts.get(queue.host);
    if (!host) continue;
    const known = queue.robots !== null && queue.robots !== 'unknown' ? queue.robots : null;
    const crawlDelayMs = Math.ceil(Math.min(known?.crawlDelayMs ?? queue.crawlDelayMs, MAX_CRAWL_DELAY_MS));
    host.crawlDelayMs = Math.max(host.crawlDelayMs, crawlDelayMs);
    if (queue.restsForMs > 0) {
      result.notes.push({ jobNo: queue.jobNo, host: queue.host, restMs: queue.restsForMs, crawlDelayMs });
      continue;
    }
    const { startInMs } = limitsOf(host, floor);
    // A plain device starts at once.
    const suits = ({ worker, freeLanes }: AvailableWorker): boolean =>
      freeLanes >= 1 &&
      queue.transports.includes(worker.transport) &&
      startInMs <= (worker.transport === 'plain' ? 0 : LOOKAHEAD_MS);
    const leadMs =
      available.some(({ worker }) => worker.transport !== 'plain') && startInMs > LOOKAHEAD_MS ? LOOKAHEAD_MS : 0;
    const mustWait = startInMs > 0 && !available.some(suits) && available.some(({ freeLanes }) => freeLanes >= 1);
    if (mustWait || crawlDelayMs !== queue.crawlDelayMs) {
      const restMs = mustWait ? Math.min(startInMs, Math.max(host.pausedForMs, DELAY_RECHECK_MS)) - leadMs : 0;
      result.notes.push({ jobNo: queue.jobNo, host: queue.host, restMs, crawlDelayMs });
    }
    // No job can fill more slots than it has URLs.
    for (let urlsLeft = Math.max(queue.totalUrls, 1); urlsLeft > 0 && !loggingIn.has(queue.jobNo);) {
      const limits = limitsOf(host, floor);
      const chosen = limits.freeSlots > 0 ? drawWorker(available.filter(suits)) : undefined;
      if (!chosen) break;
      const allocation = allocateTo(chosen, queue, host, limits);
      result.allocations.push(allocation);
      chosen.freeLanes = chosen.worker.transport === 'plain' ? 0 : chosen.freeLanes - allocation.lanes;
      host.slotsInUse += allocation.slots;
      host.heldExclusively ||= allocation.exclusive;
      urlsLeft = allocation.probe ? 0 : urlsLeft - allocation.slots;
      if (queue.needsLogin) loggingIn.add(queue.jobNo);
    }
  }
  return result;
}
