// What the routes that answer in the same call have in common.
import type { Result } from '../../../packages/contracts/job.js';
import { ApiError } from '../errors.js';

/** A caller is waiting, so a fault gets one more try and no long backoff. */
export const PROMPT_RETRY = { retries: 1, backoffMs: 250 };

export function pageFailure({ code, message }: NonNullable<Result['error']>): ApiError {
  return new ApiError(code === 'timeout' ? 408 : 500, `scrape_${code}`, message);
}

/** Runs `work` with a signal that fires at the time limit, or when `ended` does. */
export async function within<Value>(
  timeoutMs: number,
  ended: AbortSignal,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const overtime = new AbortController();
  const timer = setTimeout(() => overtime.abort(), timeoutMs);
  return work(AbortSignal.any([ended, overtime.signal])).finally(() => clearTimeout(timer));
}
