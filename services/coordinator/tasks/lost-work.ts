import { dropStaleOffers } from '../../../packages/db/leases/offers.js';
import { markDeadWorkers, liveWorkers } from '../../../packages/db/leases/workers.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { occasionalWarning } from '../../../packages/runtime/log.js';
import { startLoop, type Loop } from '../../../packages/runtime/time.js';
import type { Inboxes } from '../inboxes.js';
import { reassignExpired } from './reassign.js';

const TICKS_PER_LEASE = 20;

/**
 * Looks for dead workers and lost batches. Silence proves nothing while we could not have heard, so after a start, a
 * freeze or an outage it first waits one lease period. `startsClean` says that nothing can have survived our start.
 */
export function startLostWorkCheck(context: StatefulContext, inboxes: Inboxes, startsClean: boolean): Loop {
  const { db, channels, settings, log } = context;
  const leaseMs = settings.LONGLINE_LEASE_MS;
  const warn = occasionalWarning(log, 'cannot look for lost batches');
  let lastTickAt = performance.now();
  let hearingSince = startsClean ? -Infinity : lastTickAt;

  async function tick(): Promise<number> {
    await channels.hub.ping();
    const live = await liveWorkers(db, leaseMs);
    const now = performance.now();
    if (now - lastTickAt > leaseMs / 2) hearingSince = now;
    lastTickAt = now;
    if (now - hearingSince >= leaseMs) {
      await reassignExpired(context);
      for (const { id, role, transport } of await markDeadWorkers(db)) {
        log.warn({ peer: id }, 'a worker has stopped sending heartbeats');
        if (transport === 'queue') inboxes.destroy(id, role);
      }
      await dropStaleOffers(db);
      inboxes.keepOnly(new Set(live.map(({ id }) => id)));
      lastTickAt = performance.now();
    }
    return leaseMs / TICKS_PER_LEASE;
  }

  return startLoop(tick, (error) => {
    hearingSince = performance.now();
    warn(error);
  });
}
