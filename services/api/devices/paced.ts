// Devices that run our own fetch engine. They get the very batches that a fetcher on the queue gets.
import type { PacedRenewal, PacedWorkBatch, WorkHeartbeat, WorkRequest } from '../../../packages/contracts/device.js';
import { carriedBy } from '../../../packages/contracts/request.js';
import type { FetchedSlice } from '../../../packages/contracts/work.js';
import { loadJob, parsePlanOf } from '../../../packages/db/core/job-definition.js';
import { leasesHeldBy, renewLeases } from '../../../packages/db/leases/leases.js';
import { recordDeparture } from '../../../packages/db/leases/workers.js';
import { groupBy } from '../../../packages/runtime/collections.js';
import { deadlineFor } from '../../../packages/worker/lifecycle/lease-clock.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { describeBatch } from './configuration.js';
import { awaitBatch, handIn } from './handover.js';
import { deviceStats, recordDevice } from './registry.js';

const transportOf = (formats: number[]): 'paced' | 'paced-2' => (formats.includes(2) ? 'paced-2' : 'paced');

export async function requestPaced(
  context: StatefulContext,
  { device_id: workerId, wait, capabilities }: WorkRequest,
  { clock_ms: clockMs, vitals }: NonNullable<WorkRequest['pulse']>,
  ended: AbortSignal,
): Promise<PacedWorkBatch | undefined> {
  const { db, settings } = context;
  await deviceStats(db, workerId);
  await recordDevice(
    context,
    { workerId, phase: 'working', clockMs, vitals },
    transportOf(capabilities.paced_formats),
    settings.LONGLINE_LEASE_MS,
  );
  const batch = await awaitBatch(db, workerId, wait * 1000, ended);
  const urls = batch?.slices.flatMap(({ pages }) => pages.map(({ url }) => url)) ?? [];
  return batch && { ...describeBatch(batch, urls, {}), paced: batch };
}

/** Says how many of the slices were still the device's. */
export async function submitPaced(context: StatefulContext, deviceId: string, slices: FetchedSlice[]): Promise<number> {
  const { db } = context;
  await deviceStats(db, deviceId);
  const sliceOf = new Map(slices.map((slice) => [slice.release.leaseId, slice]));
  const accepted = await leasesHeldBy(db, deviceId, [...sliceOf.keys()]);
  for (const [jobNo, leases] of groupBy(accepted, (lease) => lease.jobNo)) {
    for (const { id, requests } of leases) {
      for (const page of sliceOf.get(id)?.pages ?? []) {
        const request = requests[page.index];
        if (page.kind === 'response' && request) page.request = carriedBy(request);
      }
    }
    const plan = parsePlanOf(await loadJob(db, jobNo), Infinity);
    await handIn(
      context,
      deviceId,
      plan,
      leases.flatMap(({ id }) => sliceOf.get(id) ?? []),
    );
  }
  return accepted.length;
}

export async function renewPaced(
  context: StatefulContext,
  workerId: string,
  {
    clock_ms: clockMs,
    lease_ids: leaseIds,
    phase,
    vitals,
    paced_formats: formats,
  }: NonNullable<WorkHeartbeat['pulse']>,
): Promise<PacedRenewal> {
  const { db, settings } = context;
  const { LONGLINE_LEASE_MS: leaseMs, LONGLINE_ALLOW_PRIVATE: allowPrivate } = settings;
  await deviceStats(db, workerId);
  const renewal = await renewLeases(db, workerId, leaseIds, leaseMs);
  if (phase === 'left') await recordDeparture(db, workerId);
  else await recordDevice(context, { workerId, phase, clockMs, vitals }, transportOf(formats), leaseMs);
  return {
    renewed: [],
    lost: [],
    paced: { ...renewal, validUntilMs: deadlineFor(clockMs, leaseMs), leaseMs, allowPrivate },
  };
}
