// What each kind of page means for its request: a result, or another turn in the frontier.
import { pagingOf } from '../../packages/contracts/follow-spec.js';
import { firstUrlOf, isSitemapDiscovery, type Request } from '../../packages/contracts/request.js';
import type { DataPage, FailurePage, Leads, RedirectPage } from '../../packages/contracts/work.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import { widenScope } from '../../packages/db/frontier/scopes.js';
import { claimKeys } from '../../packages/db/frontier/seen.js';
import { applyFeedback } from '../../packages/db/leases/host-feedback.js';
import { MAX_REDIRECTS } from '../../packages/http/redirects.js';
import { HostTally } from '../../packages/politeness/host-tally.js';
import { retryDelayMs } from '../../packages/politeness/retry.js';
import { metrics } from '../../packages/runtime/metrics.js';
import { matchesAnyGlob } from '../../packages/web/urls/globs.js';
import { crawlableUrl, urlKey } from '../../packages/web/urls/key.js';
import { inScope } from './links.js';
import { passOverSitemap } from './own-sitemaps.js';
import type { Report } from './reports.js';
import { settleSitemap } from './sitemaps.js';
import { watchedPageOf } from './unmodified.js';

function isCountedPast({ settings }: LockedJob, request: Request, { code, status }: FailurePage): boolean {
  const wasCounted = request.pagedFrom !== undefined && pagingOf(settings.follow)?.step !== undefined;
  return wasCounted && code === 'http_status' && (status === 404 || status === 410);
}

function noteFailure({ tally }: LockedJob, request: Request, page: FailurePage & Partial<Leads>): void {
  const { code, message, signs } = page;
  const url = firstUrlOf(request);
  if (code === 'plugin')
    tally.addNotice('plugin_failed', `${message}, as on ${url}. Mend it, restart the parsers and retry the job`);
  if (code === 'auth' && message.startsWith('could not log in')) tally.addNotice('login_failed', message);
  if (code === 'blocked')
    tally.addNotice('blocked', `${message}, as on ${url}. Raise politeness.delayMs, or ask the site for access`);
  // A page that was read has signs, and has said itself where the next one is.
  if (request.pagedFrom && !signs) tally.addSigns({ next_stopped: [1, `${url} failed with ${code} (${message})`] });
}

export async function settleFailure(locked: LockedJob, { request, page, facts }: Report<FailurePage>): Promise<void> {
  const { retries, backoffMs } = locked.settings.request;
  const { code, message, retryable, retryAfterMs } = page;
  if (page.excused) {
    locked.requeue(request, 0);
  } else if (retryable && facts.attempts <= retries) {
    locked.requeue({ ...request, attempts: facts.attempts }, retryDelayMs(facts.attempts, backoffMs, retryAfterMs));
    locked.tx.afterCommit(() => metrics.retries.inc());
  } else if (isSitemapDiscovery(request) && !retryable && (code === 'http_status' || code === 'parse')) {
    await settleSitemap(locked, request, { pages: [], sitemaps: [] });
  } else if (request.kind === 'sitemap' && locked.settings.follow?.sitemaps) {
    passOverSitemap(locked, request, page);
  } else if (code === 'robots' && !retryable) {
    locked.refuse(request, code, message, {
      ...facts,
      outcome: 'skipped',
      attempts: facts.attempts - 1,
      fetchedAt: null,
      durationMs: null,
    });
    noteFailure(locked, request, page);
  } else if (isCountedPast(locked, request, page)) {
    locked.refuse(request, 'past_end', `${message}, so the page before was the last`, facts);
  } else {
    locked.refuse(request, code, message, facts);
    noteFailure(locked, request, page);
  }
}

/** A blocked page slows its host as a 429 does. Only a parser can tell, so this comes after the fetcher's own word. */
export async function slowBlockingHosts({ tx, job }: LockedJob, reports: Report<FailurePage>[]): Promise<void> {
  const leases = new Set(
    reports.filter(({ page }) => page.code === 'blocked' && !job.sourceId).map(({ lease }) => lease),
  );
  const host = { ...new HostTally().report(null), throttled: true };
  const feedback = [...leases].map(({ id }) => ({ leaseId: id, host, robots: {}, session: [] }));
  await applyFeedback(tx, [...leases], feedback);
}

async function linkMayLeadTo(locked: LockedJob, url: string): Promise<boolean> {
  return !matchesAnyGlob(locked.settings.follow?.exclude ?? [])(url) && (await inScope(locked, [url])).length > 0;
}

/** The same row goes on at its new address, under that host's limits and robots.txt. */
export async function settleRedirect(locked: LockedJob, { request, page, facts }: Report<RedirectPage>): Promise<void> {
  const { hops, asSpecified } = page;
  const url = crawlableUrl(page.finalUrl + (page.route ?? ''), {
    keepsRoutes: Boolean(locked.settings.request.render),
  });
  if (url === null) {
    locked.refuse(request, 'protocol', 'it redirects to a URL that cannot be fetched', {
      ...facts,
      finalUrl: firstUrlOf(request),
    });
  } else if (hops > MAX_REDIRECTS) {
    locked.refuse(request, 'too_many_redirects', `more than ${MAX_REDIRECTS} redirects`, facts);
  } else if (request.kind === 'link' && !request.detail && !request.download && !(await linkMayLeadTo(locked, url))) {
    locked.refuse(request, 'out_of_scope', "it redirects out of the job's scope", facts);
  } else {
    locked.requeue({ ...request, firstUrl: firstUrlOf(request), url, hops, asSpecified }, 0);
  }
}

/** Two links that redirect to one page are one. Anything else that a job asks for has its own reasons. */
const isPlainLink = ({ kind, method, detail }: Request): boolean => kind !== 'seed' && !method && !detail;

/** Gives the reports whose new name the job has already. */
async function claimNewNames(locked: LockedJob, reports: Report<DataPage>[]): Promise<Report<DataPage>[]> {
  const { tx, job, settings } = locked;
  const moved = reports.filter(
    ({ request, page }) =>
      firstUrlOf(request) !== page.finalUrl && urlKey(firstUrlOf(request)) !== urlKey(page.finalUrl),
  );
  const rehomed = moved.filter(({ request }) => request.kind === 'seed').map(({ page }) => page.finalUrl);
  await widenScope(tx, job.no, settings, rehomed, { givenByUser: false });
  // A URL that the user gave always gets its data. Its new name is claimed only so that links to it are not followed.
  const claiming = moved.filter(({ request }) => isPlainLink(request) || settings.follow);
  const keys = claiming.map(({ page }) => urlKey(page.finalUrl));
  const claimed = await claimKeys(tx, job.no, keys);
  return claiming.filter(({ request }, index) => !claimed.delete(keys[index] as string) && isPlainLink(request));
}

/** Later pages of a list often name the first as canonical, and are no copies of it. */
async function claimCanonicalUrls({ tx, job }: LockedJob, reports: Report<DataPage>[]): Promise<Report<DataPage>[]> {
  const naming = reports.filter(
    ({ request, page }) => page.canonicalUrl && !request.method && !request.detail && !request.pagedFrom,
  );
  const keys = naming.map(({ page }) => urlKey(`canonical:${page.canonicalUrl}`));
  const claimed = await claimKeys(tx, job.no, keys);
  return naming.filter((_, index) => !claimed.delete(keys[index] as string));
}

/** Skips the pages that turn out to be another's under a second name, and gives the rest. */
export async function skipDuplicates(locked: LockedJob, reports: Report<DataPage>[]): Promise<Report<DataPage>[]> {
  const skip = (duplicates: Report<DataPage>[], among: Report<DataPage>[], why: (page: DataPage) => string) => {
    for (const { request, page, facts } of duplicates) locked.refuse(request, 'duplicate', why(page), facts);
    return among.filter((report) => !duplicates.includes(report));
  };
  const distinct = skip(
    await claimNewNames(locked, reports),
    reports,
    () => 'it redirects to a page that the job already has',
  );
  const copies = await claimCanonicalUrls(locked, distinct);
  return skip(copies, distinct, ({ canonicalUrl }) => `an earlier page has the same canonical URL, ${canonicalUrl}`);
}

export function settleData(locked: LockedJob, report: Report<DataPage>): void {
  const { request, page, facts } = report;
  const { dataJson, outputsJson, warnings } = page;
  const watched = locked.job.scheduleId && page.status !== 304 ? watchedPageOf(locked, report) : undefined;
  locked.finish(request, { outcome: 'succeeded', dataJson, outputsJson, warnings, watched, ...facts });
  locked.tally.addFill(page.fill);
}

export function countSigns({ tally }: LockedJob, reports: Report[]): void {
  for (const { request, page } of reports) {
    const { login_form: loginForm, ...signs } = page.signs ?? {};
    // A crawl comes upon the login page as upon any other.
    if (loginForm && (request.kind === 'seed' || request.detail || request.pagedFrom)) signs.login = loginForm;
    if (request.pagedFrom && signs.pages) signs.paged = signs.pages;
    tally.addSigns(signs);
  }
}
