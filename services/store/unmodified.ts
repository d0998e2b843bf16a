import type { DataPage, FailurePage, ParsedPage } from '../../packages/contracts/work.js';
import { shareBodies } from '../../packages/db/results/kept.js';
import type { JobLedger } from '../../packages/db/core/locked-job.js';
import {
  loadConditionalPages,
  markPages,
  type KnownPage,
  type WatchedPage,
} from '../../packages/db/changes/watched.js';
import { urlKey } from '../../packages/web/urls/key.js';
import { conditionsOf } from '../../packages/web/conditional-requests.js';
import type { Reported } from './settle.js';

/** What the next run of the schedule needs of a page that has just been read. */
export function watchedPageOf(
  { settings }: JobLedger,
  { item, page }: Reported<DataPage & ParsedPage>,
  links: string[],
): WatchedPage {
  const { finalUrl, contentType, warnings, fill, dataJson, outputsJson, capture } = page;
  const { method, render } = settings.request;
  const urlsAt = (places: number[]): string[] => places.map((place) => links[place] as string);
  // What scripts make of a page can change while its source does not.
  const mayAsk = !render && (method === 'GET' || item.kind !== 'seed');
  return {
    facts: { url: item.url, finalUrl, depth: item.depth, contentType, warnings, fill },
    dataJson,
    outputsJson,
    outlinks: { links: urlsAt(page.links), nextLinks: urlsAt(page.nextLinks) },
    conditions: mayAsk ? conditionsOf(capture?.headers ?? {}) : null,
  };
}

/**
 * Turns 304s into the pages as they last were, adding their links to `links`. One whose last version cannot stand for
 * it, because it now redirects elsewhere or its kept body has gone, is asked for again in full.
 */
export async function carryForward(
  ledger: JobLedger,
  reports: Reported<DataPage | FailurePage>[],
  links: string[],
): Promise<Reported<DataPage>[]> {
  if (reports.length === 0) return [];
  const { tx, job, settings } = ledger;
  const known = await loadConditionalPages(
    ledger,
    reports.map(({ item }) => item.url),
  );
  const usable = new Map<string, KnownPage>();
  for (const { item, page } of reports) {
    const last = known.get(urlKey(item.url));
    if (last?.facts.finalUrl === page.finalUrl) usable.set(urlKey(item.url), last);
  }
  const sources = settings.keepBody ? [...usable].map(([key, { readIn }]) => ({ jobNo: readIn, key })) : [];
  const withBody = new Set((await shareBodies(tx, job.no, sources)).map(({ url }) => urlKey(url)));
  const placesOf = (urls: string[]): number[] => urls.map((url) => links.push(url) - 1);
  const carried: Reported<DataPage>[] = [];
  const stale: string[] = [];
  for (const { item, page, facts } of reports) {
    const key = urlKey(item.url);
    const last = settings.keepBody && !withBody.has(key) ? undefined : usable.get(key);
    if (last) {
      const { dataJson, outputsJson, outlinks } = last;
      const { contentType, warnings, fill } = last.facts;
      const read = { dataJson, outputsJson, contentType, warnings, fill, bytes: 0 };
      const leads = { links: placesOf(outlinks.links), nextLinks: placesOf(outlinks.nextLinks) };
      carried.push({ item, page: { ...page, kind: 'data', ...read, ...leads }, facts: { ...facts, contentType } });
    } else if (known.has(key)) {
      stale.push(item.url);
      ledger.requeue({ item, dueAtMs: ledger.nowMs });
    } else {
      ledger.refuse(item, 'http_status', 'the site answered 304 Not Modified, and no earlier run has the page', facts);
    }
  }
  await markPages(ledger, 'stale', stale);
  return carried;
}
