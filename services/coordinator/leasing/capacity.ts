import type { InFlight } from '../../../packages/db/leases/ready-queues.js';
import type { LiveWorker } from '../../../packages/db/leases/workers.js';
import { groupBy, sumOf } from '../../../packages/runtime/collections.js';
import { freeReserve, reserveOf } from '../../../packages/runtime/shares.js';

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

export interface Reserves {
  hasFullWorker: boolean;
  /** Workers that are full of slices that hang, with the lanes that they still keep moving. */
  available: AvailableWorker[];
  /** The jobs whose slices those are. */
  stuckJobNos: number[];
}

export function reservesOf(workers: LiveWorker[], inFlight: InFlight[], role: string): Reserves {
  const reserves: Reserves = { hasFullWorker: false, available: [], stuckJobNos: [] };
  // A device gets no more than it asks for.
  for (const worker of workers.filter((each) => each.role === role && each.takesWork && each.transport === 'queue')) {
    const own = inFlight.filter(({ fetching, workerId }) => fetching && workerId === worker.id);
    const [inUse, stuck] = [sumOf(own, ({ lanes }) => lanes), sumOf(own, ({ stuckLanes }) => stuckLanes)];
    if (worker.capacity - inUse >= 1) continue;
    reserves.hasFullWorker = true;
    const freeLanes = freeReserve(worker.capacity, inUse, stuck);
    if (freeLanes < 1) continue;
    reserves.available.push({ worker, freeLanes });
    const blamed = own.filter(({ stuckLanes }) => Math.ceil(stuckLanes) >= reserveOf(worker.capacity));
    reserves.stuckJobNos.push(...blamed.map(({ jobNo }) => jobNo));
  }
  return reserves;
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
  const threads = sumOf(
    workers.filter(({ role }) => role === 'parser'),
    ({ capacity }) => capacity,
  );
  const byJob = groupBy(waiting, ({ jobNo }) => jobNo);
  const bytesByJob = [...byJob.values()].map((own) => sumOf(own, ({ bytes }) => bytes));
  // One job that has overshot its share, as large pages can, does not stop the others.
  if (sumOf(bytesByJob, (bytes) => Math.min(bytes, BACKLOG_BYTES)) >= 2 * BACKLOG_BYTES) return 'all';
  const overShare = (own: InFlight[]): boolean =>
    sumOf(own, ({ urls }) => urls) * byJob.size >= Math.max(threads, 1) * BACKLOG_PAGES_PER_THREAD ||
    sumOf(own, ({ bytes }) => bytes) * byJob.size >= BACKLOG_BYTES;
  return [...byJob].filter(([, own]) => overShare(own)).map(([jobNo]) => jobNo);
}
