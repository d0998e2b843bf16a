let aheadMs = -Infinity;

/**
 * A clock for lease deadlines, which never runs slow. The monotonic clock stands still while a laptop sleeps, and
 * the wall clock can be set back; this one follows the first and takes every forward jump of the second.
 */
export function leaseClockMs(): number {
  const monotonicMs = performance.now();
  aheadMs = Math.max(aheadMs, Date.now() - monotonicMs);
  return Math.round(monotonicMs + aheadMs);
}

/**
 * The deadline to tell a worker whose heartbeat said `clockMs`. The lease itself was counted from when that heartbeat
 * was recorded, which is later, so the worker always stops before its work can go to another.
 */
export function deadlineFor(clockMs: number, leaseMs: number): number {
  return clockMs + 0.9 * leaseMs;
}
