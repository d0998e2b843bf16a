// The requests that pages make beyond their links: records' detail pages, the next page, files, and what a plug-in asks for.
import { pagingOf, type PagingSpec } from '../../packages/contracts/follow-spec.js';
import { crawlRulesOf } from '../../packages/contracts/job-spec.js';
import { firstUrlOf, formOf, newRequest, withForm, type Request } from '../../packages/contracts/request.js';
import type { DataPage, Leads } from '../../packages/contracts/work.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import { enqueueNew } from '../../packages/db/frontier/enqueue.js';
import { claimKeys, unseenKeys } from '../../packages/db/frontier/seen.js';
import { groupBy } from '../../packages/runtime/collections.js';
import { advancePage, PagingError } from '../../packages/web/paging.js';
import { keyOf, originOf } from '../../packages/web/urls/key.js';
import { inScope, judgeLinks } from './links.js';
import type { Report } from './reports.js';

type Asked = NonNullable<Leads['requests']>[number];

function requestFrom(
  { request, outlinks }: Report,
  { url, method = 'GET', body = null, headers, meta, detail, download }: Asked,
): Request {
  const inherited = { ...outlinks.inherited, ...(meta && { meta: { ...request.meta, ...meta } }) };
  const link = newRequest({ url, kind: 'link', depth: request.depth + 1, ...inherited, headers, detail, download });
  return withForm(link, { method, body }, { method: 'GET', body: null });
}

/** A run of a schedule needs these, to excuse their absence when it cannot read the page. */
function noteKeys(report: Report, requests: Request[]): void {
  const keys = (report.outlinks.keys ??= []);
  for (const request of requests) keys.push(keyOf(request));
}

const asRepeat = ({ detail, ...request }: Request): Request => ({
  ...request,
  detail: detail && { ...detail, isRepeat: true },
});

function keepRecords(page: DataPage, records: unknown[]): void {
  const data: unknown = JSON.parse(page.dataJson);
  page.dataJson = JSON.stringify(data === null && records.length === 1 ? records[0] : [data ?? [], records].flat());
}

/**
 * Records with the same link are one. A page that the job has for another reason is asked for again, so that the row
 * is whole. A record whose page is past the page limit goes back into its list's data.
 */
export async function enqueueDetails(locked: LockedJob, reports: Report<DataPage>[]): Promise<void> {
  const { tx, job, settings, tally } = locked;
  const moves = reports.flatMap((report) =>
    (report.page.requests ?? []).flatMap((asked) => {
      const { detail } = asked;
      const request = requestFrom(report, asked);
      return detail ? { report, request, detail, repeat: asRepeat(request) } : [];
    }),
  );
  if (moves.length === 0) return;
  const unseen = await unseenKeys(
    tx,
    job.no,
    moves.flatMap(({ request, repeat }) => [keyOf(request), keyOf(repeat)]),
  );
  const maxPages = job.sourceId ? Infinity : (settings.follow?.maxPages ?? Infinity);
  const accepted: Request[] = [];
  const leftOut = new Map<string, (typeof moves)[number]>();
  for (const move of moves) {
    // The repeat's key, whichever is asked for, marks that a record has this link.
    const mark = keyOf(move.repeat);
    noteKeys(move.report, [move.request, move.repeat]);
    if (!unseen.delete(mark)) continue;
    if (job.total + accepted.length >= maxPages) leftOut.set(mark, move);
    else accepted.push(unseen.delete(keyOf(move.request)) ? move.request : move.repeat);
  }
  await enqueueNew(locked, accepted);
  await claimKeys(
    tx,
    job.no,
    accepted.map((request) => keyOf(asRepeat(request))),
  );
  if (accepted[0]) tally.addSigns({ followed: [accepted.length, accepted[0].url] });
  if (leftOut.size > 0) tally.limits.add('maxPages');
  for (const [{ page }, own] of groupBy(leftOut.values(), ({ report }) => report)) {
    keepRecords(
      page,
      own.map(({ detail }) => detail.record),
    );
  }
}

/** The same request with another value; none if the value is the one that it had. */
function nextPageOf({ settings }: LockedJob, { request, page, outlinks }: Report, paging: PagingSpec): Request[] {
  if (!page.nextPage) return [];
  const { method, body } = formOf(request, settings.request);
  // A start URL may redirect to the list. Later pages stay with the URL that was asked for, which has their number.
  const url = method === 'GET' && !request.pagedFrom ? page.finalUrl : firstUrlOf(request);
  const headers = originOf(url) === originOf(firstUrlOf(request)) ? request.headers : undefined;
  const next = advancePage(
    { url, method, body, headers: [settings.request.headers, headers] },
    paging,
    page.nextPage.value,
  );
  if (next.url === url && next.body === body) return [];
  const { depth, detail } = request;
  const pagedFrom = page.nextPage.digests;
  const link = newRequest({ url: next.url, kind: 'link', depth, ...outlinks.inherited, headers, detail, pagedFrom });
  return [withForm(link, { method, body: next.body }, settings.request)];
}

export async function enqueueNextPages(locked: LockedJob, reports: Report[]): Promise<void> {
  const { follow } = locked.settings;
  const paging = pagingOf(follow);
  if (!paging) return;
  const requests = reports.flatMap((report) => {
    try {
      const next = nextPageOf(locked, report, paging);
      noteKeys(report, next);
      return next;
    } catch (error) {
      if (!(error instanceof PagingError)) throw error;
      locked.tally.addSigns({ next_stopped: [1, `after ${report.page.finalUrl}, ${error.message}`] });
      return [];
    }
  });
  await enqueueNew(locked, requests, follow?.maxPages);
}

/** These are held to the job's scope and limits, as links are. */
export async function enqueuePluginRequests(locked: LockedJob, reports: Report[]): Promise<void> {
  const { job, settings } = locked;
  if (!settings.plugin || job.sourceId) return;
  const requests = reports.flatMap((report) => {
    const own = (report.page.requests ?? [])
      .filter(({ detail, download }) => !detail && !download)
      .map((asked) => requestFrom(report, asked));
    noteKeys(report, own);
    return own;
  });
  const { within, tooDeep } = await judgeLinks(locked, requests);
  if (tooDeep.length > 0) locked.tally.limits.add('maxDepth');
  await enqueueNew(locked, within, crawlRulesOf(settings)?.maxPages);
}

/** A file belongs to the page that shows it, so the depth limit does not apply. */
export async function enqueueDownloads(locked: LockedJob, reports: Report[]): Promise<void> {
  if (!locked.settings.download?.length) return;
  const requests = reports.flatMap((report) => {
    const own = (report.page.requests ?? [])
      .filter(({ download }) => download)
      .map((asked) => requestFrom(report, asked));
    noteKeys(report, own);
    return own;
  });
  const covered = new Set(
    await inScope(
      locked,
      requests.map(({ url }) => url),
    ),
  );
  const outside = requests.filter(({ url }) => !covered.has(url));
  const within = requests.filter(({ url }) => covered.has(url));
  if (outside[0]) locked.tally.addSigns({ download_outside: [outside.length, outside[0].url] });
  if (within[0]) locked.tally.addSigns({ download_found: [within.length, within[0].url] });
  await enqueueNew(locked, within, crawlRulesOf(locked.settings)?.maxPages);
}
