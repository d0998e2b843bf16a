// A plain device knows nothing of robots.txt, so the server turns its slice into URLs that it can simply request.
import { isSitemapDiscovery } from '../../../packages/contracts/request.js';
import type { Batch, FetchedSlice, RobotsPolicy, Slice } from '../../../packages/contracts/work.js';
import { toFetchedPage } from '../../../packages/worker/fetch/fetched-page.js';
import { disallowed, readRobotsOutcome } from '../../../packages/worker/fetch/robots-fetch.js';
import type { FetchOutcome } from '../../../packages/http/types.js';
import { HostTally } from '../../../packages/politeness/host-tally.js';
import { isAllowed } from '../../../packages/web/robots/index.js';
import { originOf } from '../../../packages/web/urls/key.js';

export interface PlainBatch {
  batch: Batch;
  slice: Slice;
  /** One origin at a time, since a batch has one set of headers. The slice's other pages go back untouched. */
  origin: string;
  /** True when the device is to fetch robots.txt, which has to be known first. */
  forRobots: boolean;
  urls: string[];
}

export function plainBatchOf(batch: Batch): PlainBatch {
  const slice = batch.slices[0] as Slice;
  const origin = originOf(slice.pages[0]?.url ?? '');
  const policy = slice.robots[origin];
  const forRobots = batch.obeyRobots && !policy;
  const allowed = slice.pages
    .filter((page) => !policy || isSitemapDiscovery(page) || isAllowed(policy, new URL(page.url)))
    .map(({ url }) => url)
    .filter((url) => originOf(url) === origin);
  return { batch, slice, origin, forRobots, urls: forRobots ? [`${origin}/robots.txt`] : [...new Set(allowed)] };
}

/** The report that a fetcher would have made of the slice, given what became of its URLs. */
export async function reportPlainBatch(plain: PlainBatch, outcomes: Map<string, FetchOutcome>): Promise<FetchedSlice> {
  const { batch, slice, origin, forRobots, urls } = plain;
  const tally = new HostTally();
  for (const outcome of outcomes.values()) tally.note(outcome);
  const robots: Record<string, RobotsPolicy> = {};
  let outcomeOf = (url: string): FetchOutcome | undefined => (urls.includes(url) ? outcomes.get(url) : disallowed(url));
  if (forRobots) {
    const [outcome] = outcomes.values();
    const verdict = outcome && readRobotsOutcome(outcome, batch.request.userAgent);
    if (verdict && 'rules' in verdict) robots[origin] = verdict;
    outcomeOf = (url) =>
      verdict && 'code' in verdict ? { ...verdict, finalUrl: url, status: null, durationMs: 0 } : undefined;
  }
  const pages = slice.pages.flatMap((page, index) => {
    const outcome = originOf(page.url) === origin ? outcomeOf(page.url) : undefined;
    return outcome ? [toFetchedPage(index, page, outcome)] : [];
  });
  // The device's clock is not trusted, so the host's delay starts now.
  const host = tally.report(urls.length > 0 ? 0 : null);
  return { pages: await Promise.all(pages), release: { leaseId: slice.leaseId, host, robots, session: [] } };
}
