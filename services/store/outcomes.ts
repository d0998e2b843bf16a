// What each kind of page means for its request: a result, or another turn in the frontier.
import { isSitemapDiscovery, firstUrlOf } from '../../packages/contracts/request.js';
import type { DataPage, FailurePage, RedirectPage } from '../../packages/contracts/work.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import { widenScope } from '../../packages/db/frontier/scopes.js';
import { claimKeys } from '../../packages/db/frontier/seen.js';
import { MAX_REDIRECTS } from '../../packages/http/redirects.js';
import { retryDelayMs } from '../../packages/politeness/retry.js';
import { metrics } from '../../packages/runtime/metrics.js';
import { matchesAnyGlob } from '../../packages/web/urls/globs.js';
import { crawlableUrl, hostOf, urlKey } from '../../packages/web/urls/key.js';
import { inScope } from './links.js';
import type { Report } from './reports.js';
import { settleSitemap } from './sitemaps.js';

export async function settleFailure(locked: LockedJob, { request, page, facts }: Report<FailurePage>): Promise<void> {
  const { retries, backoffMs } = locked.settings.request;
  const { code, message, retryable, retryAfterMs } = page;
  if (retryable && facts.attempts <= retries) {
    locked.requeue({ ...request, attempts: facts.attempts }, retryDelayMs(facts.attempts, backoffMs, retryAfterMs));
    locked.tx.afterCommit(() => metrics.retries.inc());
  } else if (isSitemapDiscovery(request) && !retryable && (code === 'http_status' || code === 'parse')) {
    await settleSitemap(locked, request, { pages: [], sitemaps: [] });
  } else if (code === 'robots' && !retryable) {
    locked.refuse(request, code, message, {
      ...facts,
      outcome: 'skipped',
      attempts: facts.attempts - 1,
      fetchedAt: null,
      durationMs: null,
    });
  } else {
    locked.refuse(request, code, message, facts);
  }
}

async function linkMayLeadTo(locked: LockedJob, url: string): Promise<boolean> {
  return !matchesAnyGlob(locked.settings.follow?.exclude ?? [])(url) && (await inScope(locked, [url])).length > 0;
}

/** The same row goes on at its new address, under that host's limits and robots.txt. */
export async function settleRedirect(locked: LockedJob, { request, page, facts }: Report<RedirectPage>): Promise<void> {
  const { hops, asSpecified } = page;
  const url = crawlableUrl(page.finalUrl);
  if (url === null) {
    locked.refuse(request, 'protocol', 'it redirects to a URL that cannot be fetched', {
      ...facts,
      finalUrl: firstUrlOf(request),
    });
  } else if (hops > MAX_REDIRECTS) {
    locked.refuse(request, 'too_many_redirects', `more than ${MAX_REDIRECTS} redirects`, facts);
  } else if (request.kind === 'link' && !(await linkMayLeadTo(locked, url))) {
    locked.refuse(request, 'out_of_scope', "it redirects out of the job's scope", facts);
  } else {
    locked.requeue({ ...request, firstUrl: firstUrlOf(request), url, hops, asSpecified }, 0);
  }
}

/** Gives each page its result, unless it turns out to be another's under a second name. Returns those that count. */
export async function settleData(locked: LockedJob, reports: Report<DataPage>[]): Promise<Report<DataPage>[]> {
  const { tx, job, settings } = locked;
  const moved = reports.filter(
    ({ request, page }) =>
      firstUrlOf(request) !== page.finalUrl && urlKey(firstUrlOf(request)) !== urlKey(page.finalUrl),
  );
  const rehomed = moved.filter(
    ({ request, page }) => request.kind !== 'link' && hostOf(firstUrlOf(request)) !== hostOf(page.finalUrl),
  );
  await widenScope(
    tx,
    job.no,
    settings,
    rehomed.map(({ page }) => page.finalUrl),
    { givenByUser: false },
  );
  // A URL that the user gave always gets its data. Its new name is claimed only so that links to it are not followed.
  const claiming = moved.filter(({ request }) => request.kind !== 'seed' || settings.follow);
  const claimed = await claimKeys(
    tx,
    job.no,
    claiming.map(({ page }) => urlKey(page.finalUrl)),
  );
  const duplicates = new Set(
    claiming.filter(({ request, page }) => !claimed.delete(urlKey(page.finalUrl)) && request.kind !== 'seed'),
  );
  for (const report of reports) {
    const { request, page, facts } = report;
    if (duplicates.has(report)) {
      locked.refuse(request, 'duplicate', 'it redirects to a page that the job already has', facts);
      continue;
    }
    const { dataJson, outputsJson, warnings } = page;
    locked.finish(request, { ...facts, outcome: 'succeeded', dataJson, outputsJson, warnings });
    locked.tally.addFill(page.fill);
  }
  return reports.filter((report) => !duplicates.has(report));
}
