// What the ledger does for a run of a schedule: it compares each result as it is stored, and at the end reports the
// pages that have gone. Both work a piece at a time, so memory does not follow the size of the run.
import type { Change } from '../../contracts/job.js';
import { groupBy } from '../../runtime/collections.js';
import { urlKey } from '../../web/urls/key.js';
import { differences, NOTHING, type Version } from './differences.js';
import { successRateOf, type Rates } from '../webhooks/alerts.js';
import type { JobLedger } from '../core/locked-job.js';
import type { ResultDraft } from '../results/results.js';
import { excuseAbsent, loadVersions, markPages, savePages, takeAbsent, type Mark } from './watched.js';

const UNREAD_CHUNK = 200;
const ABSENT_CHUNK = 500;
/** Enough that a small run ends in the transaction of its last page. */
const CHUNKS_AT_ONCE = 8;

export function countChange({ tally }: JobLedger, change: Change | null, amount: number): void {
  if (change && tally.watch.changes) tally.watch.changes[change.kind] += amount;
}

function findingOf({ outcome, status, error, watched }: ResultDraft): Mark | 'read' {
  if (outcome === 'succeeded') return watched ? 'read' : 'unmodified';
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
export async function compareResults(ledger: JobLedger, results: ResultDraft[]): Promise<void> {
  if (results.some(({ kind }) => kind === 'sitemap')) ledger.tally.watch.lostSitemap = true;
  const pages = results.filter(
    ({ kind, change, error }) => kind !== 'sitemap' && !change && error?.code !== 'cancelled',
  );
  const urlsOf = (some: ResultDraft[]): string[] => some.map(({ url }) => url);
  const comparable = pages.filter((result) => findingOf(result) !== 'unread');
  const versions = await loadVersions(ledger, urlsOf(comparable));
  for (const result of comparable) result.change = changeOf(result, versions.get(urlKey(result.url)));
  for (const { change } of results) countChange(ledger, change, 1);
  for (const [finding, own] of groupBy(pages, findingOf)) {
    if (finding !== 'read') await markPages(ledger, finding, urlsOf(own));
  }
  await savePages(
    ledger,
    pages.flatMap(({ outcome, watched }) => (outcome === 'succeeded' && watched) || []),
  );
}

/** Gives some of the absent pages a result, and says whether there may be more. */
async function reportAbsent(ledger: JobLedger): Promise<boolean> {
  const absent = await takeAbsent(ledger, ABSENT_CHUNK);
  for (const page of absent.filter(({ wasGone }) => !wasGone)) {
    const { url, finalUrl, depth } = page.facts;
    const facts = { finalUrl, change: goneFrom(page) };
    ledger.job.total += 1;
    ledger.refuse(
      { url, kind: 'link', depth },
      'gone',
      'an earlier run had the page, and nothing leads to it now',
      facts,
    );
  }
  await ledger.flush();
  return absent.length === ABSENT_CHUNK;
}

/**
 * Does the work that a run has left once its URLs are settled, and says whether that is all done. If not, the
 * coordinators' sweep comes back for more. A run that did not see the whole site cannot tell what has gone.
 */
export async function concludeRun(ledger: JobLedger): Promise<boolean> {
  const { tx, job, tally } = ledger;
  let hasMore = !tally.watch.lostSitemap && !tally.limits.has('maxPages');
  for (let chunk = 0; hasMore && chunk < CHUNKS_AT_ONCE; chunk += 1) {
    hasMore = (await excuseAbsent(ledger, UNREAD_CHUNK)) || (await reportAbsent(ledger));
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
