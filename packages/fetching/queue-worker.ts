import { startHeartbeat } from '../fleet/heartbeat.js';
import type { Service, ServiceContext } from '../fleet/service.js';
import { FetchEngine, type EngineOptions } from './engine.js';
import { forwardParcel } from './forward.js';

/** Connects a fetch engine to the queue: batches and renewals in, parcels and heartbeats out. */
export function startQueueWorker(
  context: ServiceContext,
  role: 'fetcher' | 'renderer',
  options: Pick<EngineOptions, 'http' | 'capacity' | 'openPages'>,
): Service {
  const { workerId, channels, settings, log } = context;
  const engine = new FetchEngine({ ...options, workerId, log, deliver: (parcel) => forwardParcel(channels, parcel) });
  const inbox = channels.inbox(workerId).consume(async (message) => engine.take(message), 4);
  const pulse = startHeartbeat(context, role, engine.meter, engine.heldLeaseIds);
  return {
    async stop() {
      pulse.drain();
      await engine.drain(settings.LONGLINE_DRAIN_MS);
      await inbox.close();
      await pulse.leave();
    },
  };
}
