import { Connection } from '../../../packages/sdk/connection.js';
import { InputError } from '../../../packages/contracts/errors.js';
import { newWorkerId } from '../../../packages/worker/lifecycle/service.js';
import { createLogger } from '../../../packages/runtime/log.js';
import { readSettings } from '../../../packages/runtime/settings.js';
import { stopRequested } from '../../../packages/runtime/shutdown.js';
import { startDevice } from '../../fetcher/device.js';
import { LogRelay } from '../../fetcher/log-relay.js';
import { readApiKey, readServerUrl } from '../input/remote.js';
import { startTelemetry } from '../launch/telemetry.js';

export interface WorkerFlags {
  coordinatorUrl?: string;
  maxConcurrent: number;
  deviceId?: string;
}

export async function runWorker({
  coordinatorUrl,
  maxConcurrent: capacity,
  deviceId = newWorkerId('device'),
}: WorkerFlags): Promise<void> {
  const url = readServerUrl(
    coordinatorUrl ?? process.env.LONGLINE_URL,
    coordinatorUrl ? '--coordinator-url' : 'LONGLINE_URL',
  );
  if (!url) throw InputError.at('--coordinator-url', "give the server's URL, or set LONGLINE_URL");
  if (capacity < 1 || capacity > 10_000) throw InputError.at('--max-concurrent', 'must be from 1 to 10000');
  const settings = readSettings();
  const relay = new LogRelay();
  const log = createLogger(settings.LOG_LEVEL, relay).child({ role: 'fetcher', workerId: deviceId });
  const stopped = stopRequested(log);
  const connection = new Connection(url, readApiKey());
  const device = await startDevice({ deviceId, capacity, connection, settings, log, relay });
  log.info({ url, capacity }, 'fetching for the server');
  const stopTelemetry = startTelemetry('worker', settings, log, deviceId);
  await Promise.race([stopped, device.refused]).finally(() => Promise.all([device.stop(), stopTelemetry()]));
}
