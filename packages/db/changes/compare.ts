// What the locked job does for a run of a schedule: it compares each result as it is stored, and at the end reports the
// pages that have gone. Both work a piece at a time, so memory does not follow the size of the run.
import type { Change } from '../../contracts/job.js';
import { newRequest } from '../../contracts/request.js';
import { groupBy } from '../../runtime/collections.js';
import { keyOf } from '../../web/urls/key.js';
import { successRateOf, type Rates } from '../core/job-progress.js';
import type { LockedJob } from '../core/locked-job.js';
import type { ResultDraft, Version } from '../core/result-draft.js';
import { decodeRequest } from '../core/stored-request.js';
import { writeResults } from '../results/results.js';
import { addDiffs, differences, NOTHING } from './differences.js';
import { excuseAbsent, loadVersions, markPages, savePages, takeAbsent, type Mark } from './watched.js';

const UNREAD_CHUNK = 200;
const ABSENT_CHUNK = 500;
/** Enough that a small run ends in the transaction of its last page. */
const CHUNKS_AT_ONCE = 8;

export function countChange({ tally }: LockedJob, change: Change | null, amount: number): void {
  if (change && tally.watch.changes) tally.watch.changes[change.kind] += amount;
}

function findingOf({ outcome, status, error, watched }: ResultDraft): Mark | 'read' {
  if (outcome === 'succeeded') return watched ? 'read' : 'unmodified';
  if (error?.code === 'past_end') return 'gone';
  return error?.code === 'http_status' && (status === 404 || status === 410) ? 'gone' : 'unread';
}

const goneFrom = (last: Version): Change => ({ kind: 'gone', fields: differences(last, NOTHING) });

function changeOf(result: ResultDraft, last: Version | undefined): Change | null {
  if (result.outcome !== 'succeeded') return last ? goneFrom(last) : null;
  if (!last) return { kind: 'new', fields: {} };
  const fields = differences(last, result);
  return { kind: Object.keys(fields).length > 0 ? 'changed' : 'same', fields };
}

/** Sets each result's `change`, and makes the good ones the versions that the next run is compared with. */
export async function compareResults(locked: LockedJob): Promise<void> {
  const { results } = locked;
  if (results.some(({ request }) => request.kind === 'sitemap')) locked.tally.watch.lostSitemap = true;
  const pages = results.filter(({ request, error }) => request.kind !== 'sitemap' && error?.code !== 'cancelled');
  const keysOf = (some: ResultDraft[]): string[] => some.map(({ request }) => keyOf(request));
  const comparable = pages.filter((result) => findingOf(result) !== 'unread');
  const versions = await loadVersions(locked, keysOf(comparable));
  for (const result of comparable) result.change = changeOf(result, versions.get(keyOf(result.request)));
  for (const { change } of comparable) if (change?.kind === 'changed') await addDiffs(change.fields);
  for (const { change } of results) countChange(locked, change, 1);
  for (const [finding, own] of groupBy(pages, findingOf)) {
    if (finding !== 'read') await markPages(locked, finding, keysOf(own));
  }
  await savePages(
    locked,
    pages.flatMap(({ outcome, watched }) => (outcome === 'succeeded' && watched) || []),
  );
}

/** Gives some of the absent pages a result, and says whether there may be more. */
async function reportAbsent(locked: LockedJob): Promise<boolean> {
  const absent = await takeAbsent(locked, ABSENT_CHUNK);
  for (const page of absent.filter(({ wasGone }) => !wasGone)) {
    const { url, finalUrl, depth, request } = page.facts;
    const facts = { finalUrl, dataJson: 'null', change: goneFrom(page) };
    locked.job.total += 1;
    countChange(locked, facts.change, 1);
    locked.refuse(
      request ? decodeRequest(locked.tx.db.vault, request) : newRequest({ url, kind: 'link', depth }),
      'gone',
      'an earlier run had the page, and nothing leads to it now',
      facts,
    );
  }
  await writeResults(locked);
  return absent.length === ABSENT_CHUNK;
}

/**
 * Does the work that a run has left once its URLs are settled, and says whether that is all done. If not, the
 * coordinators' sweep comes back for more. A run that did not see the whole site cannot tell what has gone.
 */
export async function concludeRun(locked: LockedJob): Promise<boolean> {
  const { tx, job, tally } = locked;
  let hasMore = !tally.watch.lostSitemap && !tally.limits.has('maxPages');
  for (let chunk = 0; hasMore && chunk < CHUNKS_AT_ONCE; chunk += 1) {
    hasMore = (await excuseAbsent(locked, UNREAD_CHUNK)) || (await reportAbsent(locked));
  }
  job.sweeping = hasMore;
  if (hasMore) {
    tx.signal({ topic: 'sweep' });
    return false;
  }
  // A run that read nothing must not hide a collapse in the next.
  const fillRates = { ...tally.watch.lastRates?.fillRates, ...tally.fillRates() };
  const rates: Rates = { successRate: successRateOf(job), fillRates };
  await tx.query('UPDATE schedules SET last_rates = $2 WHERE id = $1', [job.scheduleId, JSON.stringify(rates)]);
  return true;
}
