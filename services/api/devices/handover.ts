// The two ends of a device's batch: from the coordinator to the device, and from the device to the parsers.
import { randomUUID } from 'node:crypto';
import type { Batch, FetchedSlice, ParsePlan } from '../../../packages/contracts/work.js';
import type { Database } from '../../../packages/db/core/database.js';
import { freeSlots } from '../../../packages/db/leases/host-feedback.js';
import { askForWork, offerSignalId, stopAsking, takeOffer } from '../../../packages/db/leases/offers.js';
import { Bell } from '../../../packages/runtime/time.js';
import { countFetched } from '../../../packages/worker/fetch/fetched-page.js';
import { fetchedEventOf, sendToParsers } from '../../../packages/worker/fetch/outbox.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { unavailable } from '../errors.js';

/** Even a device that will not wait has to give the coordinator time for one round. */
const LEAST_WAIT_MS = 250;

export async function awaitBatch(
  db: Database,
  deviceId: string,
  waitMs: number,
  ended: AbortSignal,
): Promise<Batch | undefined> {
  const waiting = await takeOffer(db, deviceId);
  if (waiting) return waiting;
  const bell = new Bell();
  const unsubscribe = db.signals.on('offer', offerSignalId(deviceId), bell.ring);
  ended.addEventListener('abort', bell.ring);
  try {
    const forMs = Math.max(waitMs, LEAST_WAIT_MS);
    await askForWork(db, deviceId, forMs);
    if (!ended.aborted) await bell.wait(forMs);
    const offered = ended.aborted ? undefined : await takeOffer(db, deviceId);
    if (offered) return offered;
    await stopAsking(db, deviceId);
    return ended.aborted ? undefined : await takeOffer(db, deviceId);
  } finally {
    unsubscribe();
    ended.removeEventListener('abort', bell.ring);
  }
}

/** The slots are free when this returns, so the device's next request finds its capacity free too. */
export async function handIn(
  { db, channels, settings }: StatefulContext,
  deviceId: string,
  plan: ParsePlan,
  slices: FetchedSlice[],
): Promise<void> {
  const fetchedBatch = { id: randomUUID(), worker: deviceId, plan, slices };
  await sendToParsers(channels, fetchedBatch).catch(() => {
    throw unavailable('the queue cannot take the pages now; submit them again');
  });
  await freeSlots(db, [fetchedEventOf(fetchedBatch)], settings.LONGLINE_LEASE_MS, { wakeLeasing: true });
  for (const { pages } of slices) pages.forEach(countFetched);
}
