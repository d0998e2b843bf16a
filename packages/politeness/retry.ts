const MAX_BACKOFF_MS = 600_000;

/** A site may ask for days. We come back after this long, so that every job ends. */
export const MAX_RETRY_AFTER_MS = 3_600_000;

/** The wait after a URL's `attempts`-th failure: doubling, with up to half again so that retries spread out. */
export function retryDelayMs(attempts: number, backoffMs: number, retryAfterMs = 0, random = Math.random()): number {
  const backoff = Math.min(backoffMs * 2 ** (attempts - 1), Math.max(backoffMs, MAX_BACKOFF_MS)) * (1 + random / 2);
  return Math.ceil(Math.max(backoff, Math.min(retryAfterMs, MAX_RETRY_AFTER_MS)));
}
