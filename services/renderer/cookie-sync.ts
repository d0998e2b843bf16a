import type { BrowserContext, Cookie } from 'playwright-core';
import { cookieKeyOf, type CookieJar } from '../../packages/http/session/cookie-jar.js';
import type { StoredCookie } from '../../packages/http/session/cookie-rules.js';
import { bareHost, siteOf } from '../../packages/http/site.js';
import { Semaphore } from '../../packages/runtime/semaphore.js';
import { asHeaderBytes, asText } from './header-text.js';
import type { Assignment } from './types.js';

/** The browser times a `Max-Age` from a slightly later moment than we do. */
const EXPIRY_TOLERANCE_MS = 5000;
const LONG_AGO_MS = 1000;
const SAME_SITE = { strict: 'Strict', lax: 'Lax', none: 'None' } as const;

function fromBrowser(cookie: Cookie, nowMs: number): StoredCookie {
  const { name, value, domain, path, secure, httpOnly, sameSite, expires } = cookie;
  return {
    ...{ name: asHeaderBytes(name), value: asHeaderBytes(value), path, secure, httpOnly, setAtMs: nowMs },
    sameSite: sameSite.toLowerCase() as StoredCookie['sameSite'],
    domain: bareHost(domain.replace(/^\./, '')),
    hostOnly: !domain.startsWith('.'),
    expiresAtMs: expires < 0 ? null : Math.round(expires * 1000),
  };
}

function toBrowser(cookie: StoredCookie): Parameters<BrowserContext['addCookies']>[0][number] {
  const { name, value, domain, path, hostOnly, secure, httpOnly, sameSite, expiresAtMs } = cookie;
  return {
    ...{ name: asText(name), value: asText(value), path, secure, httpOnly },
    // Chromium would refuse `None` without `Secure`, and the site's own pages would lose the cookie too.
    sameSite: sameSite && (secure || sameSite !== 'none') ? SAME_SITE[sameSite] : undefined,
    domain: `${hostOnly ? '' : '.'}${domain.includes(':') ? `[${domain}]` : domain}`,
    expires: expiresAtMs === null ? -1 : expiresAtMs / 1000,
  };
}

/** A deletion is a cookie that has expired, which is also how a browser and a jar are told of one. */
const deleted = (cookie: StoredCookie, atMs: number): StoredCookie => ({
  ...cookie,
  expiresAtMs: LONG_AGO_MS,
  setAtMs: atMs,
});

/** As far as a browser can tell, so that what it cannot hold, such as bytes that are not UTF-8, stays in the jar. */
function isSame(a: StoredCookie | undefined, b: StoredCookie): boolean {
  if (!a) return b.expiresAtMs === LONG_AGO_MS;
  const [first, second] = [a, b].map((cookie) => {
    const { value, domain, secure, httpOnly, sameSite = 'Lax' } = toBrowser(cookie);
    return [value, domain, secure, httpOnly, sameSite].join(';');
  });
  return first === second && Math.abs((a.expiresAtMs ?? -1e9) - (b.expiresAtMs ?? -1e9)) < EXPIRY_TOLERANCE_MS;
}

/**
 * Keeps a browser context's cookies in step with the jars of the job's slices, of which several may be at work.
 * Of two versions of a cookie, the later wins.
 */
export class CookieSync {
  /** What the browser holds or has held, and since when. */
  private readonly known = new Map<string, StoredCookie>();
  private readonly lastSeenIn = new WeakMap<CookieJar, string[]>();
  private readonly turn = new Semaphore(1);

  constructor(private readonly context: BrowserContext) {}

  /** The jar gets the changes for `url`'s site, and third parties' cookies stay in the browser. Without it, all. */
  async run({ visit: { jar }, openedAtMs }: Assignment, url?: URL): Promise<void> {
    await this.turn.acquire();
    try {
      await this.readBrowser();
      await this.writeBrowser(jar);
      const inJar = jar.all();
      for (const [key, cookie] of this.known) {
        const own = inJar.get(key);
        const isNews = cookie.setAtMs >= Math.max(openedAtMs, own?.setAtMs ?? 0) && !isSame(own, cookie);
        const site = siteOf(cookie.domain);
        if (isNews && (!url || site === siteOf(url.hostname))) jar.put(site, [cookie]);
      }
      this.lastSeenIn.set(jar, [...jar.all().keys()]);
    } finally {
      this.turn.release();
    }
  }

  private async readBrowser(): Promise<void> {
    const found = (await this.context.cookies()).filter(({ partitionKey }) => !partitionKey);
    const nowMs = Date.now();
    const held = new Map(found.map((each) => fromBrowser(each, nowMs)).map((each) => [cookieKeyOf(each), each]));
    for (const [key, cookie] of this.known) if (!held.has(key)) held.set(key, deleted(cookie, nowMs));
    for (const [key, cookie] of held) if (!isSame(this.known.get(key), cookie)) this.known.set(key, cookie);
  }

  private async writeBrowser(jar: CookieJar): Promise<void> {
    const wanted = jar.all();
    // At a jar's first turn, what it has lost are the changes that it would report.
    const hadKeys = this.lastSeenIn.get(jar) ?? jar.changes().map(({ key }) => key);
    for (const key of hadKeys) {
      const cookie = this.known.get(key);
      if (cookie && !wanted.has(key)) wanted.set(key, deleted(cookie, Date.now()));
    }
    for (const [key, cookie] of wanted) {
      const current = this.known.get(key);
      if (isSame(current, cookie) || (current && current.setAtMs > cookie.setAtMs)) continue;
      // One at a time, since a cookie that the browser refuses would take the others with it.
      await this.context.addCookies([toBrowser(cookie)]).then(
        () => this.known.set(key, { ...cookie, setAtMs: Date.now() }),
        () => {},
      );
    }
  }
}
