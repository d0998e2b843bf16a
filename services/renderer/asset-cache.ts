import { LRUCache } from 'lru-cache';
import type { BrowserReply, BrowserRequest } from './types.js';

const MAX_BYTES = 16 * 2 ** 20;
const MAX_ENTRIES = 1000;
const ASSET_TYPES = ['Script', 'Stylesheet', 'Font', 'Image'];
/** The first two are the same for all of a job's requests, and the third is in the key. */
const HARMLESS_VARY = ['accept-encoding', 'user-agent', 'origin', ''];

function freshForMs({ status, headers, setCookies }: BrowserReply): number {
  const { 'cache-control': control = '', vary = '', age } = headers;
  const varies = vary.split(',').some((name) => !HARMLESS_VARY.includes(name.trim().toLowerCase()));
  if (status !== 200 || setCookies.length > 0 || varies || /no-store|no-cache/i.test(control)) return 0;
  return (Number(/\bmax-age=(\d{1,9})/i.exec(control)?.[1] ?? 0) - (Number(age) || 0)) * 1000;
}

/** Spares a site from serving the same bundle for every page: Chromium does not cache what we hand it. */
export class AssetCache {
  private readonly answers = new LRUCache<string, BrowserReply>({
    max: MAX_ENTRIES,
    maxSize: MAX_BYTES,
    sizeCalculation: ({ body }, key) => body.length + key.length,
  });

  async through(
    { url, method, headers, type }: BrowserRequest,
    load: () => Promise<BrowserReply>,
  ): Promise<BrowserReply> {
    if (method !== 'GET' || !ASSET_TYPES.includes(type)) return load();
    const key = `${headers.origin ?? ''} ${url.href}`;
    const kept = this.answers.get(key);
    if (kept) return kept;
    const answer = await load();
    const ttl = Math.floor(freshForMs(answer));
    if (ttl > 0) this.answers.set(key, answer, { ttl });
    return answer;
  }
}
