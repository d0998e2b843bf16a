import { LRUCache } from 'lru-cache';
import { newRequest } from '../../packages/contracts/request.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import type { Outlinks } from '../../packages/db/core/result-draft.js';
import { enqueueNew } from '../../packages/db/frontier/enqueue.js';
import { namesInScope, scopeNameOf } from '../../packages/db/frontier/scopes.js';
import { keepOutlinks, shortenDepths, unseenKeys } from '../../packages/db/frontier/seen.js';
import { keyOf, originOf, urlKey } from '../../packages/web/urls/key.js';
import type { Report } from './reports.js';

/**
 * Links that a job is known to have accepted. Most links on a page are on every page of its site, and this spares
 * the database from being asked about them again. A job never forgets a URL, so an entry cannot go stale.
 */
export class KnownLinks {
  private readonly depths = new LRUCache<string, number>({
    maxSize: 8 * 2 ** 20,
    sizeCalculation: (_, key) => key.length + 100,
  });

  /** With a depth, only if it is known at that depth or less. */
  has(jobNo: number, url: string, depth = Infinity): boolean {
    const known = this.depths.get(`${jobNo} ${url}`);
    return known !== undefined && known <= depth;
  }

  add(jobNo: number, url: string, depth: number): void {
    this.depths.set(`${jobNo} ${url}`, depth);
  }
}

interface LinkSource extends Outlinks {
  depth: number;
}

/** Those of the URLs that the job's scope covers. */
export async function inScope({ tx, job, settings }: LockedJob, urls: string[]): Promise<string[]> {
  if (!settings.follow || settings.follow.scope === 'any') return urls;
  const nameOf = new Map(
    [...new Set(urls.map(originOf))].map((origin) => [origin, scopeNameOf(settings, `${origin}/`) ?? '']),
  );
  const covered = await namesInScope(tx, job.no, [...new Set(nameOf.values())]);
  return urls.filter((url) => covered.has(nameOf.get(originOf(url)) ?? ''));
}

/** Each link with the least depth at which these pages lead to it, pagination first. */
function depthsOfLinks(sources: LinkSource[]): Map<string, number> {
  const depths = new Map<string, number>();
  const offer = (url: string, depth: number): void => {
    if (depth < (depths.get(url) ?? Infinity)) depths.set(url, depth);
  };
  for (const { links, nextLinks, depth } of sources) {
    for (const url of links) offer(url, depth + 1);
    for (const url of nextLinks) offer(url, depth);
  }
  return depths;
}

/** Enqueues the links of these pages, and gives the pages already read to which they are a shorter way. */
async function enqueueLinksOf(locked: LockedJob, sources: LinkSource[], known: KnownLinks): Promise<LinkSource[]> {
  const { tx, job, tally } = locked;
  const { maxDepth = Infinity, maxPages = Infinity } = locked.settings.follow ?? {};
  const depths = depthsOfLinks(sources);
  const depthOf = (url: string): number => depths.get(url) ?? 0;
  const fresh = [...depths.keys()].filter(
    (url) =>
      !known.has(job.no, url, maxDepth === Infinity ? Infinity : depthOf(url)) &&
      (depthOf(url) <= maxDepth || !tally.limits.has('maxDepth')),
  );
  const covered = await inScope(locked, fresh);
  const requests = covered
    .filter((url) => depthOf(url) <= maxDepth)
    .map((url) => newRequest({ url, kind: 'link', depth: depthOf(url) }));
  await enqueueNew(locked, requests, maxPages);
  // Links refused for the page limit count as known too, since they would be refused again.
  tx.afterCommit(() => requests.forEach(({ url, depth }) => known.add(job.no, url, depth)));
  if (maxDepth === Infinity) return [];
  const tooDeep = covered.filter((url) => depthOf(url) > maxDepth);
  if ((await unseenKeys(tx, job.no, tooDeep.map(urlKey))).size > 0) tally.limits.add('maxDepth');
  return shortenDepths(
    tx,
    job.no,
    requests.map(({ url }) => urlKey(url)),
    requests.map(({ depth }) => depth),
  );
}

/**
 * Under a depth limit, which pages a job gets must not depend on which answers came first. So pages keep their
 * links, and when a shorter way to one turns up, its links are offered again at their new depth.
 */
export async function followLinks(locked: LockedJob, reports: Report[], known: KnownLinks): Promise<void> {
  const { tx, job, settings } = locked;
  if (!settings.follow) return;
  const sources = reports.map(({ request, outlinks }) => ({ request, depth: request.depth, ...outlinks }));
  if (settings.follow.maxDepth !== undefined) {
    const leastDepth = settings.follow.next ? 0 : 1;
    const improvable = new Map(
      sources.filter(({ depth }) => depth > leastDepth).map((source) => [keyOf(source.request), source]),
    );
    const depths = await keepOutlinks(tx, job.no, improvable);
    for (const [key, source] of improvable) source.depth = Math.min(source.depth, depths.get(key) ?? Infinity);
  }
  for (let wave: LinkSource[] = sources; wave.length > 0;) wave = await enqueueLinksOf(locked, wave, known);
}
