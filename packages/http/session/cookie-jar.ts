import type { SessionEntry } from '../../contracts/session-entry.js';
import { siteOf } from '../site.js';
import { acceptCookie, cookiesFor, sizeOf, storedCookieSchema, type StoredCookie } from './cookie-rules.js';
import { readJson } from './json.js';

const MAX_KEY_LENGTH = 2048;
const MAX_COOKIES_PER_SITE = 180;
const MAX_SITE_BYTES = 2 ** 16;
const MAX_SITE_LENGTH = 255;
const KEY_PREFIX = 'cookie ';

export const cookieKeyOf = ({ domain, path, name }: Pick<StoredCookie, 'domain' | 'path' | 'name'>): string =>
  `${KEY_PREFIX}${domain};${path};${name}`;
const hasExpired = ({ expiresAtMs }: StoredCookie, nowMs: number): boolean =>
  expiresAtMs !== null && expiresAtMs <= nowMs;

/** The cookies that one visit knows, by site, and what it has changed. */
export class CookieJar {
  /** Within a site, in the order in which they were last set. */
  private readonly sites = new Map<string, Map<string, StoredCookie>>();
  private readonly loaded = new Map<string, { site: string; cookie: StoredCookie }>();

  constructor(entries: SessionEntry[] = []) {
    for (const { site, key, value } of entries) {
      const cookie = value && key.startsWith(KEY_PREFIX) ? readJson(storedCookieSchema, value) : null;
      if (!cookie) continue;
      this.cookiesOf(site).set(key, cookie);
      this.loaded.set(key, { site, cookie });
    }
  }

  /** For each site that the other jar knows, its cookies replace these. */
  copyFrom(other: CookieJar): this {
    for (const [site, cookies] of other.sites) this.sites.set(site, new Map(cookies));
    return this;
  }

  /** Takes in an answer's Set-Cookie lines. */
  store(url: URL, lines: string[]): void {
    this.put(
      siteOf(url.hostname),
      lines.flatMap((line) => acceptCookie(line, url) ?? []),
    );
  }

  /** Takes in cookies of one site that have been accepted already. One that has expired deletes its namesake. */
  put(site: string, accepted: StoredCookie[]): void {
    if (site.length > MAX_SITE_LENGTH) return;
    const cookies = this.cookiesOf(site);
    for (const cookie of accepted) {
      const key = cookieKeyOf(cookie);
      if (key.length > MAX_KEY_LENGTH) continue;
      cookies.delete(key);
      cookies.set(key, cookie);
    }
    for (const key of surplusOf(cookies, Date.now())) cookies.delete(key);
  }

  /** The Cookie header. `given` are the job's own, each `name=value`; the site's cookie of the same name wins. */
  headerFor(url: URL, given: string[]): string {
    const cookies = this.sites.size > 0 ? this.sites.get(siteOf(url.hostname)) : undefined;
    if (!cookies?.size) return given.join('; ');
    const matching = cookiesFor(url, cookies.values());
    return [
      ...given.filter((pair) => !matching.some(({ key }) => pair.startsWith(`${key}=`))),
      ...matching.map((cookie) => cookie.cookieString()),
    ].join('; ');
  }

  /** The live cookies of every site, by key. */
  all(): Map<string, StoredCookie> {
    const nowMs = Date.now();
    const entries = [...this.sites.values()].flatMap((cookies) => [...cookies]);
    return new Map(entries.filter(([, cookie]) => !hasExpired(cookie, nowMs)));
  }

  /** How the jar differs from the entries that it was made with. */
  changes(): SessionEntry[] {
    const changes: SessionEntry[] = [];
    for (const [key, { site }] of this.loaded) {
      if (!this.sites.get(site)?.has(key)) changes.push({ site, key, value: null });
    }
    for (const [site, cookies] of this.sites) {
      for (const [key, cookie] of cookies) {
        if (cookie !== this.loaded.get(key)?.cookie) changes.push({ site, key, value: JSON.stringify(cookie) });
      }
    }
    return changes;
  }

  private cookiesOf(site: string): Map<string, StoredCookie> {
    const cookies = this.sites.get(site) ?? new Map<string, StoredCookie>();
    this.sites.set(site, cookies);
    return cookies;
  }
}

/** The keys of the expired cookies, and of the oldest past a site's limits. */
function surplusOf(cookies: Map<string, StoredCookie>, nowMs: number): string[] {
  const newestFirst = [...cookies].reverse().sort(([, a], [, b]) => b.setAtMs - a.setAtMs);
  let count = 0;
  let bytes = 0;
  return newestFirst
    .filter(([, cookie]) => {
      if (hasExpired(cookie, nowMs)) return true;
      count += 1;
      bytes += sizeOf(cookie);
      return count > MAX_COOKIES_PER_SITE || bytes > MAX_SITE_BYTES;
    })
    .map(([key]) => key);
}
