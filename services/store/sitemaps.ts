import type { SitemapPage } from '../../packages/contracts/work.js';
import { admit } from '../../packages/db/frontier/enqueue.js';
import { SEED_CHUNK } from '../../packages/db/jobs/create.js';
import type { Item } from '../../packages/db/frontier/requests.js';
import type { JobLedger } from '../../packages/db/core/locked-job.js';
import { widenScope } from '../../packages/db/frontier/scopes.js';
import { chunksOf } from '../../packages/runtime/collections.js';
import { originOf } from '../../packages/web/urls/key.js';

/** The protocol has no index of indexes, but sites do. Past this a chain of them is a trap. */
const MAX_SITEMAP_NESTING = 5;

export function isSitemapDiscovery({ kind, url }: Item): boolean {
  return kind === 'sitemap' && url === `${originOf(url)}/robots.txt`;
}

export async function settleSitemap(
  ledger: JobLedger,
  item: Item,
  found: Pick<SitemapPage, 'pages' | 'sitemaps'>,
): Promise<void> {
  const { tx, job, settings } = ledger;
  if (item.depth >= MAX_SITEMAP_NESTING && found.sitemaps.length > 0) {
    return ledger.refuse(item, 'parse', `sitemap indexes are nested more than ${MAX_SITEMAP_NESTING} deep`);
  }
  const namesNone = isSitemapDiscovery(item) && found.sitemaps.length + found.pages.length === 0;
  const sitemaps = namesNone ? [`${originOf(item.url)}/sitemap.xml`] : found.sitemaps;
  await admit(
    ledger,
    sitemaps.map((url) => ({ url, kind: 'sitemap', depth: item.depth + 1 })),
  );
  for (const urls of chunksOf(found.pages, SEED_CHUNK)) {
    await widenScope(tx, job.no, settings, urls, { givenByUser: false });
    await admit(
      ledger,
      urls.map((url) => ({ url, kind: 'listed', depth: 0 })),
      settings.follow?.maxPages,
    );
    await ledger.flush();
  }
  ledger.finish(item, { outcome: 'succeeded' });
}
