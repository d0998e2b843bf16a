import type { FetchedNotice, Parcel } from '../../contracts/work.js';
import type { Channels } from '../lifecycle/channels.js';
import { sumOf } from '../../runtime/collections.js';
import { wireBytes } from './fetched-page.js';

export function noticeOf({ id, slices }: Parcel): FetchedNotice {
  return {
    type: 'fetched',
    parcelId: id,
    slices: slices.map(({ release, pages }) => ({ release, bytes: wireBytes(pages) })),
  };
}

export async function sendToParsers(channels: Channels, parcel: Parcel): Promise<void> {
  await channels.parseGate.pass(
    sumOf(parcel.slices, ({ pages }) => wireBytes(pages)),
    () => channels.parse.send(parcel, { id: parcel.id, priority: parcel.plan.queuePriority }),
  );
}

/** Also tells the coordinator, which frees the parcel's hosts without waiting for the store. */
export async function forwardParcel(channels: Channels, parcel: Parcel): Promise<void> {
  await sendToParsers(channels, parcel);
  await channels.events.send(noticeOf(parcel));
}
