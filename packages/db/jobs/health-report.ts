import type { Stats } from '../../contracts/fleet.js';
import { recentActivity, type Activity } from '../results/activity.js';
import type { Queryable } from '../core/database.js';
import { unfinishedTotals } from './views.js';
import { countLiveWorkers } from '../leases/workers.js';

const LOW_SUCCESS_RATE = 0.9;
const SLOW_RESPONSE_MS = 5000;
/** Fewer results than this say too little for a warning. */
const MIN_SAMPLE = 10;
const ERROR_BURST = 50;

function entriesUnder(activity: Activity, prefix: string): [string, number][] {
  return Object.entries(activity).flatMap(([key, count]) =>
    key.startsWith(prefix) ? [[key.slice(prefix.length), count]] : [],
  );
}

function percentileMs(activity: Activity, share: number): number | null {
  let left = (activity.timed ?? 0) * share;
  const buckets = entriesUnder(activity, 'under:').sort(([a], [b]) => Number(a) - Number(b));
  const bucket = buckets.find(([, count]) => (left -= count) <= 0);
  return bucket ? Number(bucket[0]) : null;
}

function warningsOf({ pages, successRate, meanResponseMs, errors, workers }: Omit<Stats, 'warnings'>): string[] {
  const warnings = ['coordinator', 'fetcher', 'parser', 'store'].flatMap((role) =>
    workers[role] ? [] : `no ${role} is running`,
  );
  if (pages.succeeded + pages.failed < MIN_SAMPLE) return warnings;
  if (successRate !== null && successRate < LOW_SUCCESS_RATE) {
    warnings.push(`the success rate is ${Math.floor(successRate * 100)}%, under ${LOW_SUCCESS_RATE * 100}%`);
  }
  if (meanResponseMs !== null && meanResponseMs > SLOW_RESPONSE_MS) {
    warnings.push(`the mean response time is ${Math.round(meanResponseMs)} ms, over ${SLOW_RESPONSE_MS} ms`);
  }
  const bursts = Object.entries(errors).filter(([, count]) => count >= ERROR_BURST);
  return [...warnings, ...bursts.map(([code, count]) => `${count} pages failed with ${code}`)];
}

export async function healthReport(q: Queryable, windowSeconds: number): Promise<Stats> {
  const { activity, spanSeconds } = await recentActivity(q, windowSeconds);
  const { succeeded = 0, failed = 0, skipped = 0, timed = 0, ms = 0 } = activity;
  const { pendingUrls, ...jobs } = await unfinishedTotals(q);
  const figures = {
    windowSeconds,
    pages: { succeeded, failed, skipped },
    pagesPerSecond: Math.round(((succeeded + failed) / Math.max(spanSeconds, 1)) * 100) / 100,
    successRate: succeeded + failed > 0 ? succeeded / (succeeded + failed) : null,
    meanResponseMs: timed > 0 ? Math.round((ms / timed) * 10) / 10 : null,
    p95ResponseMs: percentileMs(activity, 0.95),
    errors: Object.fromEntries(entriesUnder(activity, 'error:')),
    jobs,
    pendingUrls,
    workers: await countLiveWorkers(q),
  };
  return { ...figures, warnings: warningsOf(figures) };
}
