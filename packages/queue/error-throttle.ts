import { types } from 'node:util';
import type { ReportError } from './driver.js';

const WINDOW_MS = 10_000;
const MAX_KINDS_PER_WINDOW = 10;

/** Passes on each kind of error once in a window: every retry of every connection fails alike in an outage. */
export function throttleErrors(onError: (error: Error) => void, now: () => number = Date.now): ReportError {
  const seen = new Set<string>();
  let windowStart = -Infinity;
  return (thrown) => {
    const error = types.isNativeError(thrown) ? thrown : new Error(String(thrown));
    if (now() - windowStart >= WINDOW_MS) {
      seen.clear();
      windowStart = now();
    }
    if (seen.has(error.message) || seen.size >= MAX_KINDS_PER_WINDOW) return;
    seen.add(error.message);
    onError(error);
  };
}
