import type { CoordinatorEvent, Heartbeat } from '../../../packages/contracts/messages.js';
import { renewLeases } from '../../../packages/db/leases/leases.js';
import { freeSlots } from '../../../packages/db/leases/host-feedback.js';
import { recordDeparture, recordPresence } from '../../../packages/db/leases/workers.js';
import { deadlineFor } from '../../../packages/worker/lifecycle/lease-clock.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import type { Inboxes } from '../inboxes.js';

/** Says whether the worker is new. */
async function hear({ db, settings, log }: StatefulContext, inboxes: Inboxes, beat: Heartbeat): Promise<boolean> {
  const { workerId, role, phase, leaseIds, clockMs } = beat;
  const leaseMs = settings.LONGLINE_LEASE_MS;
  if (phase === 'left') {
    await recordDeparture(db, workerId);
    inboxes.destroy(workerId, role);
    log.info({ peer: workerId }, 'a worker left');
    return false;
  }
  const { renewed, lost, haltedJobIds } = await renewLeases(db, workerId, leaseIds, leaseMs);
  const joined = await recordPresence(db, beat, 'queue', leaseMs);
  if (joined) log.info({ peer: workerId, capacity: beat.vitals.capacity }, 'a worker joined');
  if (leaseIds.length > 0)
    inboxes.send(workerId, { type: 'renewal', renewed, lost, validUntilMs: deadlineFor(clockMs, leaseMs) });
  for (const jobId of haltedJobIds) inboxes.send(workerId, { type: 'halt', jobId });
  return joined;
}

/** Takes in the events that have gathered, and says whether there may be more to lease because of them. */
export async function applyEvents(
  context: StatefulContext,
  inboxes: Inboxes,
  events: CoordinatorEvent[],
): Promise<boolean> {
  const fetchedEvents = events.filter((event) => event.type === 'fetched');
  if (fetchedEvents.length > 0) await freeSlots(context.db, fetchedEvents, context.settings.LONGLINE_LEASE_MS);
  const latestBeats = new Map(
    events.filter((event) => event.type === 'heartbeat').map((beat) => [beat.workerId, beat]),
  );
  let anyJoined = false;
  for (const beat of latestBeats.values()) anyJoined = (await hear(context, inboxes, beat)) || anyJoined;
  return fetchedEvents.length > 0 || anyJoined;
}
