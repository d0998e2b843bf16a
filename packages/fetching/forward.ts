import type { FetchedNotice, Parcel } from '../contracts/work.js';
import type { Channels } from '../fleet/channels.js';
import { sumOf } from '../runtime/collections.js';
import { wireBytes } from './fetched-page.js';

/** Leasing keeps ordinary parcels within the queue's memory. Pages far larger than expected are held back here. */
const LARGE_PARCEL_BYTES = 2 ** 20;

export function noticeOf({ id, slices }: Parcel): FetchedNotice {
  return {
    type: 'fetched',
    parcelId: id,
    slices: slices.map(({ release, pages }) => ({ release, bytes: wireBytes(pages) })),
  };
}

export async function sendToParsers(channels: Channels, parcel: Parcel): Promise<void> {
  const isLarge = sumOf(parcel.slices, ({ pages }) => wireBytes(pages)) > LARGE_PARCEL_BYTES;
  if (isLarge && !(await channels.hub.hasRoom())) throw new Error('the queue is full: the parsers are behind');
  await channels.parse.send(parcel, { id: parcel.id, priority: parcel.plan.queuePriority });
}

/** Also tells the coordinator, which frees the parcel's hosts without waiting for the store. */
export async function forwardParcel(channels: Channels, parcel: Parcel): Promise<void> {
  await sendToParsers(channels, parcel);
  await channels.events.send(noticeOf(parcel));
}
