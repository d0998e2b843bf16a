import type { HostReport } from '../contracts/work.js';
import { clamp } from '../runtime/collections.js';
import { MAX_RETRY_AFTER_MS } from './retry.js';

export interface HostHealth {
  /** A delay that the host's own behaviour asks for. It applies when it is longer than the jobs'. */
  slowdownMs: number;
  latencyMs: number | null;
  /** What the latency is when the host is at ease. */
  baselineMs: number | null;
  failuresInARow: number;
}

export const UNKNOWN_HOST: HostHealth = {
  slowdownMs: 0,
  latencyMs: null,
  baselineMs: null,
  failuresInARow: 0,
};

export interface HostVerdict {
  health: HostHealth;
  /** No request for this long. */
  pause: { ms: number; reason: 'retry-after' } | null;
}

const MIN_SLOWDOWN_MS = 10;
const MAX_SLOWDOWN_MS = 60_000;
/** What is left of a slowdown after each request served. */
const RECOVERY = 0.85;
/** Below this much added latency, a rise is noise. */
const STRAIN_MS = 150;

function trackLatency(
  health: HostHealth,
  { served, medianLatencyMs }: HostReport,
): Pick<HostHealth, 'latencyMs' | 'baselineMs'> {
  if (medianLatencyMs === null) return { latencyMs: health.latencyMs, baselineMs: health.baselineMs };
  const toward = (from: number | null, to: number, share: number): number =>
    from === null ? to : to + (from - to) * (1 - share) ** served;
  const latencyMs = toward(health.latencyMs, medianLatencyMs, 0.15);
  // The baseline creeps up too, or a host that has become slow for good would be throttled for good.
  return { latencyMs, baselineMs: Math.min(latencyMs, toward(health.baselineMs, latencyMs, 0.005)) };
}

/** Takes in how one slice went. `delayMs` and `concurrency` are the limits it ran under, without any slowdown. */
export function judgeHost(
  before: HostHealth,
  report: HostReport,
  { delayMs, concurrency, probe }: { delayMs: number; concurrency: number; probe?: boolean },
  { backoffMs }: { backoffMs: number },
): HostVerdict {
  const latency = trackLatency(before, report);
  // Only requests that were served earn speed back: a fast error page says nothing of the host's ease.
  let slowdownMs = before.slowdownMs * RECOVERY ** report.served;
  // While probes fail, their rests do the backing off.
  if (report.throttled && !(probe && report.served === 0)) {
    const ceilingMs = Math.max(clamp(16 * backoffMs, 500, MAX_SLOWDOWN_MS), 2 * delayMs);
    slowdownMs = Math.max(slowdownMs, clamp(2 * Math.max(slowdownMs, delayMs), 100, ceilingMs));
  }
  const { latencyMs, baselineMs } = latency;
  if (report.served > 0 && latencyMs !== null && baselineMs !== null && latencyMs > 3 * baselineMs + STRAIN_MS) {
    // This spacing keeps about half as many requests open as the limit allows.
    slowdownMs = Math.max(slowdownMs, Math.min((2 * latencyMs) / concurrency, MAX_SLOWDOWN_MS));
  }

  const health: HostHealth = {
    ...latency,
    slowdownMs: slowdownMs < MIN_SLOWDOWN_MS ? 0 : Math.round(slowdownMs),
    failuresInARow: (report.served > 0 ? 0 : before.failuresInARow) + report.failuresInARow,
  };
  const retryAfterMs = Math.min(report.retryAfterMs, MAX_RETRY_AFTER_MS);
  return { health, pause: retryAfterMs > 0 ? { ms: retryAfterMs, reason: 'retry-after' } : null };
}
