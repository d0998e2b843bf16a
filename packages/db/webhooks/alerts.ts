// When a job's figures are bad enough to tell its owner.

import { successRateOf, type OutcomeCounts, type Rates } from '../core/job-progress.js';

export type Alert = { message: string } & (
  | { alert: 'success_rate'; from: number | null; to: number }
  | { alert: 'fill_rate'; fields: Record<string, { from: number; to: number }> }
);

/** A running job is judged this many results at a time. Dead links come in clusters, so the bar is low. */
export const STRETCH_RESULTS = 25;
const STRETCH_SHARE = 0.5;
/** A whole job may be this far under the last run's success rate, or under 100% if there was none. */
const ALLOWED_FALL = 0.1;
/** With no run to compare it with, a job of fewer results says too little. */
const MIN_RESULTS = 10;
/** A field that was rarer than this comes and goes by chance. */
const MIN_FILL_RATE = 0.2;
const COLLAPSED_SHARE = 0.5;

const percent = (share: number): string => `${Math.round(share * 100)}%`;

function successAlert(sample: OutcomeCounts, last: Rates | undefined): Alert {
  const [from, to] = [last?.successRate ?? null, successRateOf(sample)];
  const against = from === null ? '' : `, against ${percent(from)} in the last run`;
  const message = `${percent(to)} of the last ${sample.succeeded + sample.failed} pages succeeded${against}`;
  return { alert: 'success_rate', message, from, to };
}

export function judgeStretch(stretch: OutcomeCounts, last: Rates | undefined): Alert | null {
  return successRateOf(stretch) < (last?.successRate ?? 1) * STRETCH_SHARE ? successAlert(stretch, last) : null;
}

export function judgeSuccess(job: OutcomeCounts, last: Rates | undefined): Alert | null {
  if (job.succeeded + job.failed < (last ? 1 : MIN_RESULTS)) return null;
  // In thousandths, so that a fall of exactly the allowance is not tipped over it by rounding.
  const fall = Math.round(((last?.successRate ?? 1) - successRateOf(job)) * 1000) / 1000;
  return fall > ALLOWED_FALL ? successAlert(job, last) : null;
}

export function judgeFill(fillRates: Rates['fillRates'], last: Rates | undefined): Alert | null {
  const before = new Map(Object.entries(last?.fillRates ?? {}));
  const collapsed = Object.entries(fillRates)
    .map(([field, to]) => [field, { from: before.get(field) ?? 0, to }] as const)
    .filter(([, { from, to }]) => from >= MIN_FILL_RATE && to <= from * COLLAPSED_SHARE);
  if (collapsed.length === 0) return null;
  const falls = collapsed.map(([field, { from, to }]) => `${field} from ${percent(from)} to ${percent(to)}`);
  return { alert: 'fill_rate', message: `fill rates fell: ${falls.join(', ')}`, fields: Object.fromEntries(collapsed) };
}
