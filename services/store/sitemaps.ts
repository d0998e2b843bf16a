import { firstUrlOf, isSitemapDiscovery, newRequest, type Request } from '../../packages/contracts/request.js';
import type { SitemapPage } from '../../packages/contracts/work.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import type { ResultDraft } from '../../packages/db/core/result-draft.js';
import { enqueueNew } from '../../packages/db/frontier/enqueue.js';
import { writeWaiting } from '../../packages/db/frontier/requests.js';
import { widenScope } from '../../packages/db/frontier/scopes.js';
import { chunksOf } from '../../packages/runtime/collections.js';
import { originOf } from '../../packages/web/urls/key.js';
import { SEED_CHUNK } from '../../packages/web/urls/spec-seeds.js';
import { inScope } from './links.js';
import { dropWaitingSitemaps } from './own-sitemaps.js';

/** The protocol has no index of indexes, but sites do. Past this a chain of them is a trap. */
const MAX_SITEMAP_NESTING = 5;

export async function settleSitemap(
  locked: LockedJob,
  request: Request,
  found: Pick<SitemapPage, 'pages' | 'sitemaps' | 'cutOff'>,
  facts: Partial<ResultDraft> = {},
): Promise<void> {
  const { tx, job, settings } = locked;
  if (request.depth >= MAX_SITEMAP_NESTING && found.sitemaps.length > 0) {
    return locked.refuse(request, 'parse', `sitemap indexes are nested more than ${MAX_SITEMAP_NESTING} deep`);
  }
  const namesNone = isSitemapDiscovery(request) && found.sitemaps.length + found.pages.length === 0;
  const sitemaps = namesNone ? [`${originOf(firstUrlOf(request))}/sitemap.xml`] : found.sitemaps;
  await enqueueNew(
    locked,
    sitemaps.map((url) => newRequest({ url, kind: 'sitemap', depth: request.depth + 1 })),
  );
  if (found.pages[0]) locked.tally.addSigns({ followed: [found.pages.length, found.pages[0]] });
  const areLinks = settings.follow?.sitemaps;
  // A site that has moved takes its robots.txt along, and may say so before its first page does.
  if (areLinks && isSitemapDiscovery(request))
    await widenScope(tx, job.no, settings, [request.url], { givenByUser: false });
  for (const urls of chunksOf(found.pages, SEED_CHUNK)) {
    if (!areLinks) await widenScope(tx, job.no, settings, urls, { givenByUser: false });
    await enqueueNew(
      locked,
      (areLinks ? await inScope(locked, urls) : urls).map((url) =>
        newRequest({ url, kind: 'listed', foundOn: request.url }),
      ),
      settings.follow?.maxPages,
    );
    await writeWaiting(locked);
  }
  if (areLinks && locked.tally.limits.has('maxPages')) await dropWaitingSitemaps(locked, request);
  if (!found.cutOff) return locked.finish(request, { outcome: 'succeeded' });
  const taken = found.pages.length + found.sitemaps.length;
  locked.refuse(request, 'truncated', `the sitemap is cut off: ${found.cutOff}. URLs taken from it: ${taken}`, facts);
}
