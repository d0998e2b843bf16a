import { firstUrlOf } from '../../packages/contracts/request.js';
import type { DataPage } from '../../packages/contracts/work.js';
import { loadConditionalPages, markPages, type KnownPage } from '../../packages/db/changes/watched.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import type { WatchedPage } from '../../packages/db/core/result-draft.js';
import { shareBodies } from '../../packages/db/results/kept.js';
import { conditionsOf } from '../../packages/web/conditional-requests.js';
import { keyOf, urlKey } from '../../packages/web/urls/key.js';
import { ofKind, type Report } from './reports.js';

function watchedPageOf({ settings }: LockedJob, { request, page, outlinks, facts }: Report<DataPage>): WatchedPage {
  const { finalUrl, contentType, warnings, fill, dataJson, outputsJson } = page;
  const { method, render } = settings.request;
  // What scripts make of a page can change while its source does not.
  const mayAsk = !render && (method === 'GET' || request.kind !== 'seed');
  return {
    facts: { url: firstUrlOf(request), finalUrl, depth: request.depth, contentType, warnings, fill },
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
  const withBody = new Set((await shareBodies(tx, job.no, sources)).map(({ url }) => urlKey(url)));

  const carried: Report<DataPage>[] = [];
  const stale: string[] = [];
  for (const { request, page, facts } of reports) {
    const key = keyOf(request);
    const last = settings.keepBody && !withBody.has(key) ? undefined : usable.get(key);
    if (last) {
      const { dataJson, outputsJson, outlinks } = last;
      const { contentType, warnings, fill } = last.facts;
      const read = { dataJson, outputsJson, contentType, warnings, fill, bytes: 0, links: [], nextLinks: [] };
      carried.push({ request, page: { ...page, kind: 'data', ...read }, outlinks, facts: { ...facts, contentType } });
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

/** In a run of a schedule: notes what the next run needs of the pages read anew, and fills in those that were not. */
export async function recallUnmodified(locked: LockedJob, reports: Report[]): Promise<Report[]> {
  const isUnmodified = ({ page }: Report): boolean => page.capture !== undefined && page.status === 304;
  const others = reports.filter((report) => !isUnmodified(report));
  for (const report of ofKind('data', others)) report.facts.watched = watchedPageOf(locked, report);
  return [...others, ...(await carryForward(locked, reports.filter(isUnmodified)))];
}
