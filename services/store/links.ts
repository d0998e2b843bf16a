import { admit } from '../../packages/db/frontier/enqueue.js';
import type { Item } from '../../packages/db/frontier/requests.js';
import type { JobLedger } from '../../packages/db/core/locked-job.js';
import { namesInScope, scopeNameOf } from '../../packages/db/frontier/scopes.js';
import { keepOutlinks, shortenDepths, unseenKeys, type Outlinks } from '../../packages/db/frontier/seen.js';
import { originOf, urlKey } from '../../packages/web/urls/key.js';
import type { KnownLinks } from './known-links.js';

export interface LinkSource extends Outlinks {
  /** The URL by which the job knows the page. */
  url: string;
  depth: number;
}

/** Those of the URLs that the job's scope covers. */
export async function inScope({ tx, job, settings }: JobLedger, urls: string[]): Promise<string[]> {
  if (!settings.follow || settings.follow.scope === 'any') return urls;
  const nameOf = new Map(
    [...new Set(urls.map(originOf))].map((origin) => [origin, scopeNameOf(settings, `${origin}/`) ?? '']),
  );
  const covered = await namesInScope(tx, job.no, [...new Set(nameOf.values())]);
  return urls.filter((url) => covered.has(nameOf.get(originOf(url)) ?? ''));
}

/** Each link with the least depth at which these pages lead to it, pagination first. */
function depthsOfLinks(sources: Omit<LinkSource, 'url'>[]): Map<string, number> {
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

/** Admits the links of these pages, and gives the pages already read to which they are a shorter way. */
async function admitLinksOf(
  ledger: JobLedger,
  sources: Omit<LinkSource, 'url'>[],
  known: KnownLinks,
): Promise<Omit<LinkSource, 'url'>[]> {
  const { tx, job, tally } = ledger;
  const { maxDepth = Infinity, maxPages = Infinity } = ledger.settings.follow ?? {};
  const depths = depthsOfLinks(sources);
  const depthOf = (url: string): number => depths.get(url) ?? 0;
  const fresh = [...depths.keys()].filter(
    (url) =>
      !known.has(job.no, url, maxDepth === Infinity ? Infinity : depthOf(url)) &&
      (depthOf(url) <= maxDepth || !tally.limits.has('maxDepth')),
  );
  const covered = await inScope(ledger, fresh);
  const items = covered
    .filter((url) => depthOf(url) <= maxDepth)
    .map((url): Item => ({ url, kind: 'link', depth: depthOf(url) }));
  await admit(ledger, items, maxPages);
  // Links refused for the page limit count as known too, since they would be refused again.
  tx.afterCommit(() => items.forEach(({ url, depth }) => known.add(job.no, url, depth)));
  if (maxDepth === Infinity) return [];
  const tooDeep = covered.filter((url) => depthOf(url) > maxDepth);
  if ((await unseenKeys(tx, job.no, tooDeep.map(urlKey))).size > 0) tally.limits.add('maxDepth');
  return shortenDepths(
    tx,
    job.no,
    items.map(({ url }) => urlKey(url)),
    items.map(({ depth }) => depth),
  );
}

/**
 * Under a depth limit, which pages a job gets must not depend on which answers came first. So pages keep their
 * links, and when a shorter way to one turns up, its links are offered again at their new depth.
 */
export async function followLinks(ledger: JobLedger, sources: LinkSource[], known: KnownLinks): Promise<void> {
  const { tx, job, settings } = ledger;
  if (!settings.follow) return;
  if (settings.follow.maxDepth !== undefined) {
    const leastDepth = settings.follow.next ? 0 : 1;
    const improvable = new Map(
      sources.filter(({ depth }) => depth > leastDepth).map((source) => [urlKey(source.url), source]),
    );
    const depths = await keepOutlinks(tx, job.no, improvable);
    for (const [key, source] of improvable) source.depth = Math.min(source.depth, depths.get(key) ?? Infinity);
  }
  for (let wave: Omit<LinkSource, 'url'>[] = sources; wave.length > 0;) wave = await admitLinksOf(ledger, wave, known);
}
