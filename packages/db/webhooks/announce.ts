// Decides what a job's webhook is told, in the transaction that makes it true.
import type { Result } from '../../contracts/job.js';
import { judgeFill, judgeStretch, judgeSuccess, STRETCH_RESULTS, type Alert } from './alerts.js';
import { queueDelivery } from './deliveries.js';
import type { ChangedPage } from './summary.js';
import { pendingUrls } from '../core/job-progress.js';
import type { LockedJob } from '../core/locked-job.js';
import { readResults } from '../results/results.js';

const SAMPLE_PAGES = 20;
const SAMPLE_CHARACTERS = 64_000;
const SHORT_FIELDS = 10;
const SHORT_FIELD_CHARACTERS = 1000;

function summaryOf({ job, settings, tally }: LockedJob): object {
  const { id, state, scheduleId, total, succeeded, failed, skipped } = job;
  return {
    jobId: id,
    name: settings.name ?? null,
    state,
    scheduleId,
    counts: { total, pending: pendingUrls(job), succeeded, failed, skipped },
    errors: Object.fromEntries(tally.errors),
    changes: tally.watch.changes ?? null,
  };
}

function alertOfStretch({ job: { succeeded, failed }, tally: { watch } }: LockedJob): Alert | null {
  const judged = watch.judged ?? { succeeded: 0, failed: 0 };
  // A retry takes failures back.
  if (failed < judged.failed) watch.judged = { succeeded, failed };
  const stretch = { succeeded: succeeded - judged.succeeded, failed: failed - judged.failed };
  if (stretch.failed < 0 || stretch.succeeded + stretch.failed < STRETCH_RESULTS) return null;
  watch.judged = { succeeded, failed };
  return judgeStretch(stretch, watch.lastRates);
}

async function announceAlerts(locked: LockedJob, hasJustEnded: boolean): Promise<void> {
  const { job, tally } = locked;
  const { watch } = tally;
  const alerts =
    hasJustEnded && job.state === 'completed'
      ? [judgeSuccess(job, watch.lastRates), judgeFill(tally.fillRates(), watch.lastRates)]
      : [job.state === 'running' ? alertOfStretch(locked) : null];
  for (const alert of alerts) {
    if (!alert || watch.alerted?.includes(alert.alert)) continue;
    watch.alerted = [...(watch.alerted ?? []), alert.alert];
    await queueDelivery(locked, 'health.alert', { ...summaryOf(locked), ...alert });
  }
}

function withDiffsOnly({ url, change }: ChangedPage): ChangedPage {
  const fields = Object.entries(change?.fields ?? {}).flatMap(([name, field]): [string, typeof field][] => {
    if (field.diff) return [[name, { diff: field.diff }]];
    return JSON.stringify(field).length <= SHORT_FIELD_CHARACTERS ? [[name, field]] : [];
  });
  return { url, change: change && { kind: change.kind, fields: Object.fromEntries(fields.slice(0, SHORT_FIELDS)) } };
}

/** Every page is whole if all fit. If not, they are all shortened, so that one long page does not hide the rest. */
function samplePages(results: Result[]): ChangedPage[] {
  const pages = results.map(({ url, change }) => ({ url, change }));
  if (JSON.stringify(pages).length <= SAMPLE_CHARACTERS) return pages;
  let characters = 0;
  return pages.map(withDiffsOnly).filter((page) => (characters += JSON.stringify(page).length) <= SAMPLE_CHARACTERS);
}

async function announceChanges(locked: LockedJob): Promise<void> {
  const { tx, job, tally } = locked;
  const { changes, lastRates, announced = 0 } = tally.watch;
  if (!changes) return;
  const differing = changes.new + changes.changed + changes.gone;
  // That every page of the first run is new is no news.
  if (differing === announced || (!lastRates && differing === changes.new)) return;
  tally.watch.announced = differing;
  const first = await readResults(
    tx,
    { jobNo: job.no, afterSeq: 0, untilSeq: job.lastSeq, changed: true },
    SAMPLE_PAGES,
  );
  const pages = samplePages(first.map(({ doc }) => JSON.parse(doc) as Result));
  const results = `/api/jobs/${job.id}/results?changed=true`;
  await queueDelivery(locked, 'changes.found', { ...summaryOf(locked), pages, results });
}

export async function announce(locked: LockedJob, hasJustEnded: boolean): Promise<void> {
  await announceAlerts(locked, hasJustEnded);
  if (!hasJustEnded) return;
  await announceChanges(locked);
  await queueDelivery(locked, 'job.finished', { ...summaryOf(locked), results: `/api/jobs/${locked.job.id}/results` });
}
