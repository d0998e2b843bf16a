import { startHeartbeat } from '../lifecycle/heartbeat.js';
import type { Service, ServiceContext } from '../lifecycle/service.js';
import { StatsMeter } from '../lifecycle/stats.js';
import { FetchEngine, type EngineOptions } from './engine.js';
import { forwardFetched } from './outbox.js';

/** Connects a fetch engine to the queue: batches and renewals in, fetched batches and heartbeats out. */
export function startQueueWorker(
  context: ServiceContext,
  role: 'fetcher' | 'renderer',
  {
    capacity,
    ...options
  }: Pick<EngineOptions, 'http' | 'feedsParsers' | 'openPages' | 'canWork'> & { capacity: number },
): Service {
  const { workerId, channels, settings, log } = context;
  const meter = new StatsMeter(capacity);
  const engine = new FetchEngine({
    ...options,
    meter,
    workerId,
    log,
    deliver: (fetchedBatch) => forwardFetched(channels, fetchedBatch),
  });
  const inbox = channels.inbox(workerId).consume(async (message) => engine.take(message), 4);
  const heartbeat = startHeartbeat(context, role, meter, engine.heldLeaseIds);
  return {
    async stop() {
      heartbeat.drain();
      await engine.drain(settings.LONGLINE_DRAIN_MS);
      await inbox.close();
      await heartbeat.leave();
    },
  };
}
