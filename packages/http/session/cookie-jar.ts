import { Cookie, defaultPath, domainMatch, pathMatch } from 'tough-cookie';
import { z } from 'zod';
import type { SessionEntry } from '../../contracts/work.js';
import { bareHost, siteOf } from '../site.js';
import { readJson } from './json.js';

const MAX_COOKIE_BYTES = 4096;
const MAX_KEY_LENGTH = 2048;
const MAX_COOKIES_PER_SITE = 180;
const MAX_SITE_BYTES = 2 ** 16;
const MAX_SITE_LENGTH = 255;
const KEY_PREFIX = 'cookie ';

const headerText = z.string().regex(/^[\t -~\x80-\xff]*$/);

const storedCookieSchema = z.object({
  name: headerText,
  value: headerText,
  domain: z.string(),
  path: z.string(),
  hostOnly: z.boolean(),
  secure: z.boolean(),
  httpOnly: z.boolean(),
  /** Null for one that lasts as long as the job. */
  expiresAtMs: z.number().nullable(),
  setAtMs: z.number(),
});

export type StoredCookie = z.output<typeof storedCookieSchema>;

export const cookieKeyOf = ({ domain, path, name }: Pick<StoredCookie, 'domain' | 'path' | 'name'>): string =>
  `${KEY_PREFIX}${domain};${path};${name}`;
const sizeOf = ({ name, value }: StoredCookie): number => name.length + value.length;
const hasExpired = ({ expiresAtMs }: StoredCookie, nowMs: number): boolean =>
  expiresAtMs !== null && expiresAtMs <= nowMs;
/** Browsers count loopback as secure. */
const isSecure = ({ protocol, hostname }: URL): boolean =>
  protocol === 'https:' || /(?:^|\.)localhost$|^127\.[\d.]+$|^\[::1\]$/.test(hostname);

function expiryOf({ maxAge, expires }: Cookie, nowMs: number): number | null {
  if (maxAge !== null) return nowMs + Math.min(Math.max(Number(maxAge), 0), 2 ** 31) * 1000;
  return expires instanceof Date ? expires.getTime() : null;
}

/** RFC 6265, section 5.3. Null for a cookie that a browser would ignore. */
function acceptCookie(line: string, url: URL, nowMs: number): StoredCookie | null {
  const parsed = Cookie.parse(line, { loose: true });
  if (!parsed) return null;
  const host = bareHost(url.hostname);
  const domain = parsed.domain || host;
  // Comparing sites keeps a cookie off a public suffix such as `co.uk`.
  if (domain !== host && (!domainMatch(host, domain, false) || siteOf(domain) !== siteOf(host))) return null;
  const { key: name, value, secure, httpOnly } = parsed;
  const path = parsed.path ?? defaultPath(url.pathname);
  const hostOnly = !parsed.domain;
  if (secure && !isSecure(url)) return null;
  if (/^__(?:secure|host)-/i.test(name) && !secure) return null;
  if (/^__host-/i.test(name) && (!hostOnly || path !== '/')) return null;
  const cookie = {
    name,
    value,
    domain,
    path,
    hostOnly,
    secure,
    httpOnly,
    expiresAtMs: expiryOf(parsed, nowMs),
    setAtMs: nowMs,
  };
  return sizeOf(cookie) <= MAX_COOKIE_BYTES && storedCookieSchema.safeParse(cookie).success ? cookie : null;
}

/** The cookies that one visit knows, and what it has changed. Tough-cookie parses and matches; the store is by site. */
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
    const site = siteOf(url.hostname);
    if (site.length > MAX_SITE_LENGTH) return;
    const cookies = this.cookiesOf(site);
    const nowMs = Date.now();
    for (const line of lines) {
      const cookie = acceptCookie(line, url, nowMs);
      const key = cookie && cookieKeyOf(cookie);
      if (!key || key.length > MAX_KEY_LENGTH) continue;
      cookies.delete(key);
      cookies.set(key, cookie);
    }
    for (const key of surplusOf(cookies, nowMs)) cookies.delete(key);
  }

  /** The Cookie header. `given` are the job's own, each `name=value`; the site's cookie of the same name wins. */
  headerFor(url: URL, given: string[]): string {
    const cookies = this.sites.size > 0 ? this.sites.get(siteOf(url.hostname)) : undefined;
    if (!cookies) return given.join('; ');
    const host = bareHost(url.hostname);
    const nowMs = Date.now();
    const matching = [...cookies.values()]
      .filter(({ domain, hostOnly }) => domain === host || (!hostOnly && domainMatch(host, domain, false)))
      .filter((cookie) => pathMatch(url.pathname, cookie.path) && !hasExpired(cookie, nowMs))
      .filter(({ secure }) => !secure || isSecure(url))
      .sort((a, b) => b.path.length - a.path.length || a.setAtMs - b.setAtMs);
    return [
      ...given.filter((pair) => !matching.some(({ name }) => pair.startsWith(`${name}=`))),
      ...matching.map(({ name, value }) => (name ? `${name}=${value}` : value)),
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
