import { startHeartbeat } from '../lifecycle/heartbeat.js';
import type { Service, ServiceContext } from '../lifecycle/service.js';
import { VitalsMeter } from '../lifecycle/stats.js';
import { FetchEngine, type EngineOptions } from './engine.js';
import { forwardParcel } from './forward.js';

/** Connects a fetch engine to the queue: batches and renewals in, parcels and heartbeats out. */
export function startQueueWorker(
  context: ServiceContext,
  role: 'fetcher' | 'renderer',
  { capacity, ...options }: Pick<EngineOptions, 'http' | 'openPages'> & { capacity: number },
): Service {
  const { workerId, channels, settings, log } = context;
  const meter = new VitalsMeter(capacity);
  const engine = new FetchEngine({
    ...options,
    meter,
    workerId,
    log,
    deliver: (parcel) => forwardParcel(channels, parcel),
  });
  const inbox = channels.inbox(workerId).consume(async (message) => engine.take(message), 4);
  const pulse = startHeartbeat(context, role, meter, engine.heldLeaseIds);
  return {
    async stop() {
      pulse.drain();
      await engine.drain(settings.LONGLINE_DRAIN_MS);
      await inbox.close();
      await pulse.leave();
    },
  };
}
