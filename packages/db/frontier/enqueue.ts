import { newRequest, requestOfSeed, type Request } from '../../contracts/request.js';
import { carriesCredentials } from '../../contracts/secrets.js';
import type { Seed } from '../../contracts/seed-spec.js';
import { keyOf, originOf, withoutFragment } from '../../web/urls/key.js';
import { seedChunks } from '../../web/urls/spec-seeds.js';
import type { LockedJob } from '../core/locked-job.js';
import { needsSecretKey } from '../core/transports.js';
import { writeWaiting } from './requests.js';
import { widenScope } from './scopes.js';
import { claimKeys, unseenKeys } from './seen.js';

/**
 * Accepts the requests that the job has not seen, in order, and gives the keys of those accepted. With `maxPages`, it
 * stops when the job has that many URLs.
 */
export async function enqueueNew(locked: LockedJob, requests: Request[], maxPages = Infinity): Promise<Set<string>> {
  const { tx, job, settings, tally } = locked;
  const room = Math.max(maxPages - job.total, 0);
  if (room === 0 && tally.limits.has('maxPages')) return new Set();
  const byKey = new Map<string, Request>();
  for (const request of requests) {
    const key = keyOf(request);
    if (!byKey.has(key)) byKey.set(key, request);
  }
  let keys = [...byKey.keys()];
  if (keys.length > room) {
    const unseen = await unseenKeys(tx, job.no, keys);
    if (unseen.size > room) tally.limits.add('maxPages');
    keys = keys.filter((key) => unseen.has(key)).slice(0, room);
  }
  const depths = settings.follow?.maxDepth === undefined ? [] : keys.map((key) => byKey.get(key)?.depth ?? 0);
  const claimed = await claimKeys(tx, job.no, keys, depths);
  for (const [key, request] of byKey) if (claimed.has(key)) locked.enqueue(request);
  return claimed;
}

/** Accepts requests that the user gave, whatever the page limit, and says how many were new. */
export async function enqueueSeeds(
  locked: LockedJob,
  seeds: Iterable<Seed>,
  kind: 'seed' | 'sitemap' = 'seed',
): Promise<number> {
  const { tx, job, settings } = locked;
  let added = 0;
  for (const chunk of seedChunks(seeds)) {
    const requests = chunk.map((seed) =>
      kind === 'seed' ? requestOfSeed(seed, settings.request) : newRequest({ ...seed, kind }),
    );
    if (!settings.request.render) for (const request of requests) request.url = withoutFragment(request.url);
    if (!tx.db.vault.hasKey && requests.some(carriesCredentials)) throw needsSecretKey('urls');
    await widenScope(
      tx,
      job.no,
      settings,
      chunk.map(({ url }) => url),
      { givenByUser: true },
    );
    added += (await enqueueNew(locked, requests)).size;
    if (kind === 'seed' && settings.follow?.sitemaps) {
      const origins = [...new Set(chunk.map(({ url }) => originOf(url)))];
      await enqueueNew(
        locked,
        origins.map((origin) => newRequest({ url: `${origin}/robots.txt`, kind: 'sitemap' })),
      );
    }
    await writeWaiting(locked);
  }
  return added;
}
