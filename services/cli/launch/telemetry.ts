import { hostname } from 'node:os';
import { collectDefaultMetrics, register } from 'prom-client';
import type { Role } from '../../../packages/contracts/fleet.js';
import type { Logger } from '../../../packages/runtime/log.js';
import { fleetGauges } from '../../../packages/runtime/metrics.js';
import { startPushing, type PushedGroup } from '../../../packages/runtime/push.js';
import type { Settings } from '../../../packages/runtime/settings.js';

/** The API counts what a device hands in, so the device's own count goes under other names, or sums would double. */
async function deviceMetrics(): Promise<string> {
  const lines = (await register.metrics()).split('\n');
  return lines
    .filter((line) => !/^(?:# \w+ |)longline_(?!fetch|responses)/.test(line))
    .map((line) => line.replace(/^(# \w+ |)longline_/, '$1longline_device_'))
    .join('\n');
}

/** Measures this process, and pushes its metrics if the settings ask for that. Gives the function that stops. */
export function startTelemetry(
  service: Role | 'up' | 'worker',
  settings: Settings,
  log: Logger,
  instance = `${hostname()}-${process.pid}`,
): () => Promise<unknown> {
  collectDefaultMetrics();
  const { LONGLINE_PUSHGATEWAY_URL: url, LONGLINE_PUSH_INTERVAL_MS: everyMs } = settings;
  const groups: PushedGroup[] = [
    { service, instance, read: service === 'worker' ? deviceMetrics : () => register.metrics() },
    // One group for all coordinators, so that a successor overwrites what a killed one left behind.
    { service: 'fleet', instance: settings.LONGLINE_NAMESPACE, read: async () => fleetGauges.read?.() ?? null },
  ];
  const stops = url ? groups.map((group) => startPushing(url, everyMs, group, log)) : [];
  return () => Promise.all(stops.map((stop) => stop()));
}
