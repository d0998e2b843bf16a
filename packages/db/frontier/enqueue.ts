import { urlKey } from '../../web/urls/key.js';
import type { Item } from './requests.js';
import type { JobLedger } from '../core/locked-job.js';
import { widenScope } from './scopes.js';
import { claimKeys, unseenKeys } from './seen.js';

/** A sitemap is remembered apart from the pages, since a site's root can be both. */
export function keyOf({ url, kind }: Pick<Item, 'url' | 'kind'>): string {
  return urlKey(kind === 'sitemap' ? `sitemap:${url}` : url);
}

/**
 * Accepts the items that the job has not seen, in order, and gives the keys of those accepted. With `maxPages`, it
 * stops when the job has that many URLs.
 */
export async function admit(ledger: JobLedger, items: Item[], maxPages = Infinity): Promise<Set<string>> {
  const { tx, job, settings, tally } = ledger;
  const room = Math.max(maxPages - job.total, 0);
  if (room === 0 && tally.limits.has('maxPages')) return new Set();
  const byKey = new Map<string, Item>();
  for (const item of items) {
    const key = keyOf(item);
    if (!byKey.has(key)) byKey.set(key, item);
  }
  let keys = [...byKey.keys()];
  if (keys.length > room) {
    const unseen = await unseenKeys(tx, job.no, keys);
    if (unseen.size > room) tally.limits.add('maxPages');
    keys = keys.filter((key) => unseen.has(key)).slice(0, room);
  }
  const depths = settings.follow?.maxDepth === undefined ? [] : keys.map((key) => byKey.get(key)?.depth ?? 0);
  const claimed = await claimKeys(tx, job.no, keys, depths);
  for (const [key, item] of byKey) if (claimed.has(key)) ledger.accept(item);
  return claimed;
}

/** Accepts URLs that the user gave, whatever the page limit, and says how many were new. */
export async function admitSeeds(ledger: JobLedger, urls: string[], kind: 'seed' | 'sitemap'): Promise<number> {
  await widenScope(ledger.tx, ledger.job.no, ledger.settings, urls, { givenByUser: true });
  const accepted = await admit(
    ledger,
    urls.map((url) => ({ url, kind, depth: 0 })),
  );
  await ledger.flush();
  return accepted.size;
}
