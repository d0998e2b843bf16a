import { randomUUID } from 'node:crypto';
import { packedBodyOf, responsesOf, withBodies } from '../../contracts/bodies.js';
import type { FetchedEvent } from '../../contracts/messages.js';
import type { FetchedBatch, FetchedSlice, ParsePlan } from '../../contracts/work.js';
import { sumOf } from '../../runtime/collections.js';
import type { Channels } from '../lifecycle/channels.js';
import { wireBytes } from './fetched-page.js';

const MAX_BATCH_PAGES = 200;
const MAX_BATCH_BYTES = 2 ** 20;

interface OpenBatch {
  fetchedBatch: FetchedBatch;
  pages: number;
  bytes: number;
  timer: NodeJS.Timeout;
}

/** Gathers the slices of a job that finish close together, since a fetched batch costs the same however little it holds. */
export class Outbox {
  private readonly open = new Map<string, OpenBatch>();

  constructor(
    private readonly worker: string,
    private readonly send: (fetchedBatch: FetchedBatch) => void,
  ) {}

  /** With no time to linger, the slice takes along those that are waiting. */
  add(plan: ParsePlan, slice: FetchedSlice, lingerMs: number): void {
    const { jobId } = plan;
    const open = this.open.get(jobId) ?? {
      fetchedBatch: this.batchOf(plan, []),
      pages: 0,
      bytes: 0,
      timer: setTimeout(() => this.close(jobId), lingerMs),
    };
    this.open.set(jobId, open);
    open.fetchedBatch.slices.push(slice);
    open.pages += slice.pages.length;
    open.bytes += wireBytes(slice.pages);
    if (lingerMs < 1 || open.pages >= MAX_BATCH_PAGES || open.bytes >= MAX_BATCH_BYTES) this.close(jobId);
  }

  sendAlone(plan: ParsePlan, slice: FetchedSlice): void {
    this.send(this.batchOf(plan, [slice]));
  }

  private batchOf(plan: ParsePlan, slices: FetchedSlice[]): FetchedBatch {
    return { id: randomUUID(), worker: this.worker, plan, slices };
  }

  private close(jobId: string): void {
    const open = this.open.get(jobId);
    if (!open) return;
    this.open.delete(jobId);
    clearTimeout(open.timer);
    this.send(open.fetchedBatch);
  }
}

export function fetchedEventOf({ id, slices }: FetchedBatch): FetchedEvent {
  return {
    type: 'fetched',
    parcelId: id,
    slices: slices.map(({ release, pages }) => ({ release, bytes: wireBytes(pages) })),
  };
}

export async function sendToParsers(channels: Channels, fetchedBatch: FetchedBatch): Promise<void> {
  const { id, worker, plan, slices } = fetchedBatch;
  const options = { id, priority: plan.queuePriority, attachments: responsesOf(slices).map(packedBodyOf) };
  await channels.parseGate.pass(
    sumOf(slices, ({ pages }) => wireBytes(pages)),
    () => channels.parse.send({ id, worker, plan, slices: withBodies(slices, () => '') }, options),
  );
}

/** Also tells the coordinator, which frees the fetched batch's hosts without waiting for the store. */
export async function forwardFetched(channels: Channels, fetchedBatch: FetchedBatch): Promise<void> {
  await sendToParsers(channels, fetchedBatch);
  await channels.events.send(fetchedEventOf(fetchedBatch));
}
