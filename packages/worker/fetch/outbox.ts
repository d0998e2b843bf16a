import { randomUUID } from 'node:crypto';
import type { FetchedSlice, Parcel, ParsePlan } from '../../contracts/work.js';
import { wireBytes } from './fetched-page.js';

const MAX_PARCEL_PAGES = 200;
const MAX_PARCEL_BYTES = 2 ** 20;

interface OpenParcel {
  parcel: Parcel;
  pages: number;
  bytes: number;
  timer: NodeJS.Timeout;
}

/** Gathers the slices of a job that finish close together, since a parcel costs the same however little it holds. */
export class Outbox {
  private readonly open = new Map<string, OpenParcel>();

  constructor(
    private readonly worker: string,
    private readonly send: (parcel: Parcel) => void,
  ) {}

  /** With no time to linger, the slice takes along those that are waiting. */
  add(plan: ParsePlan, slice: FetchedSlice, lingerMs: number): void {
    const { jobId } = plan;
    const open = this.open.get(jobId) ?? {
      parcel: this.parcelOf(plan, []),
      pages: 0,
      bytes: 0,
      timer: setTimeout(() => this.close(jobId), lingerMs),
    };
    this.open.set(jobId, open);
    open.parcel.slices.push(slice);
    open.pages += slice.pages.length;
    open.bytes += wireBytes(slice.pages);
    if (lingerMs < 1 || open.pages >= MAX_PARCEL_PAGES || open.bytes >= MAX_PARCEL_BYTES) this.close(jobId);
  }

  sendAlone(plan: ParsePlan, slice: FetchedSlice): void {
    this.send(this.parcelOf(plan, [slice]));
  }

  private parcelOf(plan: ParsePlan, slices: FetchedSlice[]): Parcel {
    return { id: randomUUID(), worker: this.worker, plan, slices };
  }

  private close(jobId: string): void {
    const open = this.open.get(jobId);
    if (!open) return;
    this.open.delete(jobId);
    clearTimeout(open.timer);
    this.send(open.parcel);
  }
}
