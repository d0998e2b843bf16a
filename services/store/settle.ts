import type { DataPage, FailurePage, ParsedPage, RedirectPage, Settlement } from '../../packages/contracts/work.js';
import type { Item } from '../../packages/db/frontier/requests.js';
import { endLeases } from '../../packages/db/leases/leases.js';
import type { JobLedger } from '../../packages/db/core/locked-job.js';
import { applyReleases } from '../../packages/db/leases/host-feedback.js';
import type { ResultDraft } from '../../packages/db/results/results.js';
import { widenScope } from '../../packages/db/frontier/scopes.js';
import { claimKeys } from '../../packages/db/frontier/seen.js';
import { MAX_REDIRECTS } from '../../packages/http/redirects.js';
import { retryDelayMs } from '../../packages/politeness/retry.js';
import { metrics } from '../../packages/runtime/metrics.js';
import { matchesAnyGlob } from '../../packages/web/urls/globs.js';
import { crawlableUrl, hostOf, urlKey } from '../../packages/web/urls/key.js';
import type { KnownLinks } from './known-links.js';
import { followLinks, inScope, type LinkSource } from './links.js';
import { isSitemapDiscovery, settleSitemap } from './sitemaps.js';
import { carryForward, watchedPageOf } from './unmodified.js';

export interface Reported<Page extends ParsedPage> {
  item: Item;
  page: Page;
  /** What a result would say of this attempt. */
  facts: Partial<ResultDraft> & { attempts: number };
}

/** A page read from a kept body has no response time to add to the health report. */
const NO_REQUEST = { durationMs: null };

function factsOf(item: Item, page: ParsedPage, worker: string): Reported<ParsedPage>['facts'] {
  const { finalUrl, status, fetchedAt, durationMs } = page;
  const body = page.kind === 'data' || page.kind === 'failure' ? page : undefined;
  const [contentType, bytes] = [body?.contentType ?? null, body?.bytes ?? 0];
  return { finalUrl, status, fetchedAt, durationMs, contentType, bytes, worker, attempts: (item.attempts ?? 0) + 1 };
}

async function settleFailure(ledger: JobLedger, { item, page, facts }: Reported<FailurePage>): Promise<void> {
  const { retries, backoffMs } = ledger.settings.request;
  const { code, message, retryable, retryAfterMs } = page;
  if (retryable && facts.attempts <= retries) {
    const dueAtMs = ledger.nowMs + retryDelayMs(facts.attempts, backoffMs, retryAfterMs);
    ledger.requeue({ item: { ...item, attempts: facts.attempts }, dueAtMs });
    ledger.tx.afterCommit(() => metrics.retries.inc());
  } else if (isSitemapDiscovery(item) && !retryable && (code === 'http_status' || code === 'parse')) {
    await settleSitemap(ledger, item, { pages: [], sitemaps: [] });
  } else if (code === 'robots' && !retryable) {
    ledger.refuse(item, code, message, {
      ...facts,
      outcome: 'skipped',
      attempts: facts.attempts - 1,
      fetchedAt: null,
      durationMs: null,
    });
  } else {
    ledger.refuse(item, code, message, facts);
  }
}

async function linkMayLeadTo(ledger: JobLedger, url: string): Promise<boolean> {
  return !matchesAnyGlob(ledger.settings.follow?.exclude ?? [])(url) && (await inScope(ledger, [url])).length > 0;
}

/** The same row goes on at its new address, under that host's limits and robots.txt. */
async function settleRedirect(ledger: JobLedger, { item, page, facts }: Reported<RedirectPage>): Promise<void> {
  const { hops, asSpecified } = page;
  const url = crawlableUrl(page.finalUrl);
  if (url === null) {
    ledger.refuse(item, 'protocol', 'it redirects to a URL that cannot be fetched', { ...facts, finalUrl: item.url });
  } else if (hops > MAX_REDIRECTS) {
    ledger.refuse(item, 'too_many_redirects', `more than ${MAX_REDIRECTS} redirects`, facts);
  } else if (item.kind === 'link' && !(await linkMayLeadTo(ledger, url))) {
    ledger.refuse(item, 'out_of_scope', "it redirects out of the job's scope", facts);
  } else {
    ledger.requeue({ item: { ...item, at: { url, hops, asSpecified } }, dueAtMs: ledger.nowMs });
  }
}

/** Gives each page its result, unless it turns out to be another's under a second name. Returns those that count. */
async function settleData(ledger: JobLedger, reports: Reported<DataPage>[]): Promise<Reported<DataPage>[]> {
  const { tx, job, settings } = ledger;
  const moved = reports.filter(
    ({ item, page }) => item.url !== page.finalUrl && urlKey(item.url) !== urlKey(page.finalUrl),
  );
  const rehomed = moved.filter(({ item, page }) => item.kind !== 'link' && hostOf(item.url) !== hostOf(page.finalUrl));
  await widenScope(
    tx,
    job.no,
    settings,
    rehomed.map(({ page }) => page.finalUrl),
    { givenByUser: false },
  );
  // A URL that the user gave always gets its data. Its new name is claimed only so that links to it are not followed.
  const claiming = moved.filter(({ item }) => item.kind !== 'seed' || settings.follow);
  const claimed = await claimKeys(
    tx,
    job.no,
    claiming.map(({ page }) => urlKey(page.finalUrl)),
  );
  const duplicates = new Set(
    claiming.filter(({ item, page }) => !claimed.delete(urlKey(page.finalUrl)) && item.kind !== 'seed'),
  );
  for (const report of reports) {
    const { item, page, facts } = report;
    if (duplicates.has(report)) {
      ledger.refuse(item, 'duplicate', 'it redirects to a page that the job already has', facts);
      continue;
    }
    const { dataJson, outputsJson, warnings } = page;
    ledger.finish(item, { ...facts, outcome: 'succeeded', dataJson, outputsJson, warnings });
    ledger.tally.addFill(page.fill);
  }
  return reports.filter((report) => !duplicates.has(report));
}

/**
 * Settles a parcel: results, retries, new links and counters. Only slices whose lease this transaction ends are
 * taken in, so a parcel that comes twice, or after its work was reassigned, changes nothing.
 */
export async function settle(
  ledger: JobLedger,
  { slices, links: parsedLinks, worker }: Settlement,
  known: KnownLinks,
): Promise<{ pages: number; lateSlices: number }> {
  const { tx, job } = ledger;
  const releases = slices.map(({ release }) => release);
  const leases = await endLeases(
    tx,
    job.no,
    releases.map(({ leaseId }) => leaseId),
  );
  await applyReleases(
    tx,
    leases.filter(({ fetching }) => fetching),
    releases,
  );
  const summary = { pages: 0, lateSlices: slices.length - leases.length };
  tx.signal({ topic: 'work' });
  if (job.state === 'deleted') return summary;

  const pagesOf = new Map(slices.map(({ release, pages }) => [release.leaseId, pages]));
  const read: Reported<DataPage>[] = [];
  const unmodified: Reported<DataPage | FailurePage>[] = [];
  for (const { id, entries } of leases) {
    const reported = new Map(job.state === 'cancelled' ? [] : pagesOf.get(id)?.map((page) => [page.index, page]));
    for (const [index, entry] of entries.entries()) {
      const [{ item }, page] = [entry, reported.get(index)];
      if (!page) {
        ledger.requeue(entry);
        continue;
      }
      summary.pages += 1;
      const facts = { ...factsOf(item, page, worker), capture: page.capture, ...(job.sourceId && NO_REQUEST) };
      if (job.scheduleId && page.capture && page.status === 304 && (page.kind === 'data' || page.kind === 'failure'))
        unmodified.push({ item, page, facts });
      else if (page.kind === 'data') read.push({ item, page, facts });
      else if (page.kind === 'failure') await settleFailure(ledger, { item, page, facts });
      else if (page.kind === 'redirect') await settleRedirect(ledger, { item, page, facts });
      else await settleSitemap(ledger, item, page);
    }
  }

  // A copy, since the transaction may be run again.
  const links = [...parsedLinks];
  if (job.scheduleId) for (const report of read) report.facts.watched = watchedPageOf(ledger, report, links);
  read.push(...(await carryForward(ledger, unmodified, links)));
  const urlsAt = (places: number[]): string[] => places.map((place) => links[place] as string);
  const sources = (await settleData(ledger, read)).map(({ item, page }): LinkSource => ({
    url: item.url,
    depth: item.depth,
    links: urlsAt(page.links),
    nextLinks: urlsAt(page.nextLinks),
  }));
  await followLinks(ledger, sources, known);
  return summary;
}
