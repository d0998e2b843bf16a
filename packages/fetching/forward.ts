import type { Parcel } from '../contracts/work.js';
import type { Channels } from '../fleet/channels.js';
import { sumOf } from '../runtime/collections.js';
import { wireBytes } from './fetched-page.js';

/** Leasing keeps ordinary parcels within the queue's memory. Pages far larger than expected are held back here. */
const LARGE_PARCEL_BYTES = 2 ** 20;

export class QueueFull extends Error {
  override readonly name = 'QueueFull';
  override readonly message = 'the queue is full: the parsers are behind';
}

/** Sends a parcel to the parsers, and tells the coordinator, which frees its hosts without waiting for the store. */
export async function forwardParcel(channels: Channels, parcel: Parcel): Promise<void> {
  const slices = parcel.slices.map(({ release, pages }) => ({ release, bytes: wireBytes(pages) }));
  if (sumOf(slices, ({ bytes }) => bytes) > LARGE_PARCEL_BYTES && !(await channels.hub.hasRoom()))
    throw new QueueFull();
  await Promise.all([
    channels.events.send({ type: 'fetched', parcelId: parcel.id, slices }),
    channels.parse.send(parcel, { id: parcel.id, priority: parcel.plan.queuePriority }),
  ]);
}
