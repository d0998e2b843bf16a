import { InputError } from '../../../packages/contracts/errors.js';
import { createLogger } from '../../../packages/runtime/log.js';
import { readSettings } from '../../../packages/runtime/settings.js';
import { stopRequested } from '../../../packages/runtime/shutdown.js';
import { requireKeyBeyondLoopback } from '../../api/access.js';
import { startOneMachine } from '../launch/one-machine.js';
import { startTelemetry } from '../launch/telemetry.js';
import { note } from '../output/terminal.js';

export async function runUp({ port }: { port?: number }): Promise<void> {
  if (port !== undefined && port > 65_535) throw InputError.at('--port', 'must be at most 65535');
  const settings = readSettings({ ...process.env, PORT: `${port ?? process.env.PORT ?? ''}` });
  requireKeyBeyondLoopback(settings);
  const log = createLogger(settings.LOG_LEVEL);
  const stopped = stopRequested(log);
  const machine = await startOneMachine(settings, log, false);
  const stopTelemetry = startTelemetry('up', settings, log);
  if (process.stderr.isTTY) note(`Longline is running. The console is at ${machine.url}; Ctrl-C stops it.`);
  await Promise.race([stopped, machine.lost]).finally(() => Promise.all([stopTelemetry(), machine.stop()]));
}
