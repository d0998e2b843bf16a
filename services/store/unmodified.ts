import { firstUrlOf, formOf } from '../../packages/contracts/request.js';
import type { DataPage } from '../../packages/contracts/work.js';
import { loadConditionalPages, markPages, type KnownPage } from '../../packages/db/changes/watched.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import type { WatchedPage } from '../../packages/db/core/result-draft.js';
import { encodeForLater } from '../../packages/db/core/stored-request.js';
import { shareBodies } from '../../packages/db/results/kept.js';
import { conditionsOf } from '../../packages/web/conditional-requests.js';
import { keyOf } from '../../packages/web/urls/key.js';
import type { Report } from './reports.js';

/** What the next run of the schedule needs of a page that has just been read. */
export function watchedPageOf(
  { tx, settings }: LockedJob,
  { request, page, outlinks, facts }: Report<DataPage>,
): WatchedPage {
  const { finalUrl, contentType, warnings, fill, signs, canonicalUrl, dataJson, outputsJson } = page;
  // Scripts, a plug-in and a list's fields can change a result while its source stays, and a 304 makes no requests.
  const isSourceAlone = !settings.request.render && !settings.plugin && !request.detail && !outlinks.keys?.length;
  const mayAsk = isSourceAlone && !page.isDownload && formOf(request, settings.request).method === 'GET';
  const accepted = { url: firstUrlOf(request), depth: request.depth, request: encodeForLater(tx.db.vault, request) };
  return {
    key: keyOf(request),
    facts: { ...accepted, finalUrl, contentType, warnings, fill, signs, canonicalUrl },
    dataJson,
    outputsJson,
    outlinks,
    conditions: mayAsk ? conditionsOf(facts.capture?.headers ?? {}) : null,
  };
}

/**
 * Turns 304s into the pages as they last were. One whose last version cannot stand for it, because it now redirects
 * elsewhere or its kept body has gone, is asked for again in full.
 */
async function carryForward(locked: LockedJob, reports: Report[]): Promise<Report[]> {
  if (reports.length === 0) return [];
  const { tx, job, settings } = locked;
  const known = await loadConditionalPages(
    locked,
    reports.map(({ request }) => keyOf(request)),
  );
  const usable = new Map<string, KnownPage>();
  for (const { request, page } of reports) {
    const last = known.get(keyOf(request));
    if (last?.facts.finalUrl === page.finalUrl) usable.set(keyOf(request), last);
  }
  const sources = settings.keepBody ? [...usable].map(([key, { readIn }]) => ({ jobNo: readIn, key })) : [];
  const withBody = await shareBodies(tx, job.no, sources);

  const carried: Report<DataPage>[] = [];
  const stale: string[] = [];
  for (const report of reports) {
    const { request, page, facts } = report;
    const key = keyOf(request);
    const last = settings.keepBody && !withBody.has(key) ? undefined : usable.get(key);
    if (last) {
      const { dataJson, outputsJson } = last;
      const { contentType, warnings, fill, signs, canonicalUrl } = last.facts;
      const outlinks = { ...last.outlinks, inherited: report.outlinks.inherited };
      const read = {
        dataJson,
        outputsJson,
        contentType,
        warnings,
        fill,
        signs,
        canonicalUrl,
        bytes: 0,
        links: [],
        nextLinks: [],
        nextPage: undefined,
        requests: undefined,
      };
      carried.push({ ...report, page: { ...page, kind: 'data', ...read }, outlinks, facts: { ...facts, contentType } });
    } else if (known.has(key)) {
      stale.push(key);
      locked.requeue(request, 0);
    } else {
      locked.refuse(
        request,
        'http_status',
        'the site answered 304 Not Modified, and no earlier run has the page',
        facts,
      );
    }
  }
  await markPages(locked, 'stale', stale);
  return carried;
}

/** In a run of a schedule: fills in the pages that the site says have not changed. */
export async function recallUnmodified(locked: LockedJob, reports: Report[]): Promise<Report[]> {
  const isUnmodified = ({ page }: Report): boolean => page.capture !== undefined && page.status === 304;
  const others = reports.filter((report) => !isUnmodified(report));
  return [...others, ...(await carryForward(locked, reports.filter(isUnmodified)))];
}
