import type { InFlight } from '../../../packages/db/leases/ready-queues.js';
import type { LiveWorker } from '../../../packages/db/leases/workers.js';
import { groupBy, sumOf } from '../../../packages/runtime/collections.js';

/** Fetched pages that may wait for each parser thread. More would only use memory and delay other jobs. */
const BACKLOG_PAGES_PER_THREAD = 256;
const BACKLOG_BYTES = 48 * 2 ** 20;

export interface AvailableWorker {
  worker: LiveWorker;
  freeLanes: number;
}

export function availableWorkers(workers: LiveWorker[], inFlight: InFlight[], role: string): AvailableWorker[] {
  const byWorker = groupBy(
    inFlight.filter(({ fetching }) => fetching),
    ({ workerId }) => workerId,
  );
  return workers
    .filter((worker) => worker.role === role && worker.takesWork)
    .map((worker) => ({
      worker,
      freeLanes: worker.capacity - sumOf(byWorker.get(worker.id) ?? [], ({ lanes }) => lanes),
    }))
    .filter(({ freeLanes }) => freeLanes >= 1);
}

/** Draws by free capacity, which shares work in proportion to capacity whether there is much of it or little. */
export function drawWorker(available: AvailableWorker[], random = Math.random()): AvailableWorker | undefined {
  let ticket = random * sumOf(available, ({ freeLanes }) => freeLanes);
  return available.find(({ freeLanes }) => (ticket -= freeLanes) < 0);
}

/**
 * The jobs that must wait for the parsers and stores to catch up, or `all`. Each job has a share of the backlog, so a
 * new job can start however far behind a big one is.
 */
export function backloggedJobs(workers: LiveWorker[], inFlight: InFlight[]): number[] | 'all' {
  const waiting = inFlight.filter(({ fetching }) => !fetching);
  if (sumOf(waiting, ({ bytes }) => bytes) >= 2 * BACKLOG_BYTES) return 'all';
  const threads = sumOf(
    workers.filter(({ role }) => role === 'parser'),
    ({ capacity }) => capacity,
  );
  const byJob = groupBy(waiting, ({ jobNo }) => jobNo);
  const overShare = (own: InFlight[]): boolean =>
    sumOf(own, ({ urls }) => urls) * byJob.size >= Math.max(threads, 1) * BACKLOG_PAGES_PER_THREAD ||
    sumOf(own, ({ bytes }) => bytes) * byJob.size >= BACKLOG_BYTES;
  return [...byJob].filter(([, own]) => overShare(own)).map(([jobNo]) => jobNo);
}
