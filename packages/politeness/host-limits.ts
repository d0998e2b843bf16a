import type { HostHealth } from './host-health.js';

export interface HostState {
  name: string;
  health: HostHealth;
  /** Zero or less when it is not paused. */
  pausedForMs: number;
  pauseReason: 'retry-after' | 'rest' | null;
  lastRequestAgoMs: number;
  slotsInUse: number;
  heldExclusively: boolean;
  /** The strictest of what the running jobs with work on this host ask. */
  jobDelayMs: number;
  jobConcurrency: number | null;
  crawlDelayMs: number;
}

/** The operator's limits, which no job can loosen. */
export interface OperatorLimits {
  LONGLINE_MIN_DELAY_MS: number;
  LONGLINE_MAX_HOST_CONCURRENCY: number;
}

/** A longer `Crawl-delay` counts as this, so that every job ends. */
export const MAX_CRAWL_DELAY_MS = 3_600_000;

export interface HostLimits {
  /** What jobs, robots.txt and the operator ask. */
  agreedDelayMs: number;
  /** That, or the host's slowdown when it is longer. */
  delayMs: number;
  concurrency: number;
  startInMs: number;
  /** One worker has to see all of a host's requests in order to space them, so a delay allows one slice. */
  freeSlots: number;
}

export function limitsOf(host: HostState, floor: OperatorLimits): HostLimits {
  const agreedDelayMs = Math.max(host.jobDelayMs, host.crawlDelayMs, floor.LONGLINE_MIN_DELAY_MS);
  const delayMs = Math.max(agreedDelayMs, host.health.slowdownMs);
  const concurrency = Math.min(host.jobConcurrency ?? 1, floor.LONGLINE_MAX_HOST_CONCURRENCY);
  const oneSliceOnly = host.heldExclusively || delayMs > 0;
  return {
    agreedDelayMs,
    delayMs,
    concurrency,
    startInMs: Math.ceil(Math.max(0, host.pausedForMs, delayMs - host.lastRequestAgoMs)),
    freeSlots: oneSliceOnly && host.slotsInUse > 0 ? 0 : Math.max(concurrency - host.slotsInUse, 0),
  };
}

export function spellDuration(ms: number): string {
  return ms < 1000
    ? `${Math.ceil(ms)} ms`
    : ms < 120_000
      ? `${Math.round(ms / 100) / 10} s`
      : `${Math.round(ms / 60_000)} min`;
}

/** Why the host cannot take another slice now, in words for a user; null when it can. */
export function explainWait(host: HostState, floor: OperatorLimits): string | null {
  const { name, health, pausedForMs } = host;
  const { agreedDelayMs, delayMs, concurrency, startInMs, freeSlots } = limitsOf(host, floor);
  if (pausedForMs > 0) {
    return host.pauseReason === 'rest'
      ? `${name} is resting for ${spellDuration(pausedForMs)} after ${health.failuresInARow} failures in a row`
      : `${name} asked to be left alone (Retry-After) for another ${spellDuration(pausedForMs)}`;
  }
  if (startInMs === 0 && (freeSlots > 0 || host.slotsInUse === 0)) return null;
  if (delayMs === 0) return `${name} is at its concurrency limit of ${concurrency}`;
  const spacing = `one request every ${spellDuration(delayMs)}`;
  if (delayMs > agreedDelayMs) return `${name} is slowed to ${spacing}, because it answered 429 or 503 or grew slow`;
  if (delayMs === host.jobDelayMs) return `${name} is held to ${spacing} by a job's delay`;
  if (delayMs === host.crawlDelayMs) return `${name} is held to ${spacing} by the Crawl-delay in its robots.txt`;
  return `${name} is held to ${spacing} by the operator's minimum delay (LONGLINE_MIN_DELAY_MS)`;
}
