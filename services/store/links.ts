import { LRUCache } from 'lru-cache';
import { crawlRulesOf } from '../../packages/contracts/job-spec.js';
import { firstUrlOf, newRequest, type Request } from '../../packages/contracts/request.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import type { Outlinks } from '../../packages/db/core/result-draft.js';
import { enqueueNew } from '../../packages/db/frontier/enqueue.js';
import { namesInScope, scopeNameOf } from '../../packages/db/frontier/scopes.js';
import { keepOutlinks, shortenDepths, unseenKeys } from '../../packages/db/frontier/seen.js';
import { groupBy } from '../../packages/runtime/collections.js';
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
  /** Absent for a page whose links are offered a second time. */
  request?: Request;
}

/** Those of the URLs that the job's scope covers. */
export async function inScope({ tx, job, settings }: LockedJob, urls: string[]): Promise<string[]> {
  if ((crawlRulesOf(settings)?.scope ?? 'any') === 'any') return urls;
  const nameOf = new Map(
    [...new Set(urls.map(originOf))].map((origin) => [origin, scopeNameOf(settings, `${origin}/`) ?? '']),
  );
  const covered = await namesInScope(tx, job.no, [...new Set(nameOf.values())]);
  return urls.filter((url) => covered.has(nameOf.get(originOf(url)) ?? ''));
}

/** Parts requests by the job's scope and depth limit, and counts what became of them. */
export async function judgeLinks(
  locked: LockedJob,
  requests: Request[],
): Promise<{ within: Request[]; tooDeep: Request[] }> {
  const { maxDepth = Infinity } = locked.settings.follow ?? {};
  const covered = new Set(
    await inScope(
      locked,
      requests.map(({ url }) => url),
    ),
  );
  const verdicts = groupBy(requests, ({ url, depth }) =>
    !covered.has(url) ? 'dropped:scope' : depth > maxDepth ? 'dropped:depth' : 'followed',
  );
  for (const [verdict, own] of verdicts) locked.tally.addSigns({ [verdict]: [own.length, own[0]?.url ?? ''] });
  const stray = verdicts.get('dropped:scope')?.find(({ pagedFrom }) => pagedFrom);
  if (stray) locked.tally.addSigns({ next_stopped: [1, `${stray.url} is outside follow.scope`] });
  return { within: verdicts.get('followed') ?? [], tooDeep: verdicts.get('dropped:depth') ?? [] };
}

/** The next page of a list goes on with its headers and, if it is a detail page, with its record. */
function pagingFrom({ request }: LinkSource, url: string): Partial<Request> {
  const headers = request && originOf(url) === originOf(firstUrlOf(request)) ? request.headers : undefined;
  return { pagedFrom: [], headers, detail: request?.detail };
}

/** Each link that `isWanted`, at the least depth at which these pages lead to it. */
function requestsOfLinks(sources: LinkSource[], isWanted: (url: string, depth: number) => boolean): Request[] {
  const ways = new Map<string, { source: LinkSource; depth: number; isNext: boolean }>();
  for (const source of sources) {
    const offer = (url: string, depth: number, isNext: boolean): void => {
      const isShorter = depth < (ways.get(url)?.depth ?? Infinity);
      if (isShorter && url !== source.request?.url) ways.set(url, { source, depth, isNext });
    };
    for (const url of source.links) offer(url, source.depth + 1, false);
    for (const url of source.nextLinks) offer(url, source.depth, true);
  }
  return [...ways]
    .filter(([url, { depth }]) => isWanted(url, depth))
    .map(([url, { source, depth, isNext }]) =>
      newRequest({ url, kind: 'link', depth, ...source.inherited, ...(isNext && pagingFrom(source, url)) }),
    );
}

/** Enqueues the links of these pages, and gives the pages already read to which they are a shorter way. */
async function enqueueLinksOf(locked: LockedJob, sources: LinkSource[], known: KnownLinks): Promise<LinkSource[]> {
  const { tx, job, tally } = locked;
  const { maxDepth = Infinity, maxPages = Infinity } = locked.settings.follow ?? {};
  const fresh = requestsOfLinks(
    sources,
    (url, depth) =>
      !known.has(job.no, url, maxDepth === Infinity ? Infinity : depth) &&
      (depth <= maxDepth || !tally.limits.has('maxDepth')),
  );
  const { within: requests, tooDeep } = await judgeLinks(locked, fresh);
  await enqueueNew(locked, requests, maxPages);
  // Links refused for the page limit count as known too, since they would be refused again.
  tx.afterCommit(() => requests.forEach(({ url, depth }) => known.add(job.no, url, depth)));
  if (maxDepth === Infinity) return [];
  if ((await unseenKeys(tx, job.no, tooDeep.map(keyOf))).size > 0) tally.limits.add('maxDepth');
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
