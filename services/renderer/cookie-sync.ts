import type { BrowserContext, Cookie } from 'playwright-core';
import { cookieKeyOf, type CookieJar, type StoredCookie } from '../../packages/http/session/cookie-jar.js';
import { bareHost, siteOf } from '../../packages/http/site.js';
import { Semaphore } from '../../packages/runtime/semaphore.js';
import { asHeaderBytes, asText } from './header-text.js';
import type { Assignment } from './types.js';

/** The browser times a `Max-Age` from a slightly later moment than we do. */
const EXPIRY_TOLERANCE_MS = 5000;
const LONG_AGO_MS = 1000;

function fromBrowser({ name, value, domain, path, secure, httpOnly, expires }: Cookie, nowMs: number): StoredCookie {
  return {
    ...{ name: asHeaderBytes(name), value: asHeaderBytes(value), path, secure, httpOnly, setAtMs: nowMs },
    domain: bareHost(domain.replace(/^\./, '')),
    hostOnly: !domain.startsWith('.'),
    expiresAtMs: expires < 0 ? null : Math.round(expires * 1000),
  };
}

const hostOf = ({ domain }: StoredCookie): string => (domain.includes(':') ? `[${domain}]` : domain);

/** A deletion is a cookie that has expired, which is also how a browser and a jar are told of one. */
const deleted = (cookie: StoredCookie, atMs: number): StoredCookie => ({
  ...cookie,
  expiresAtMs: LONG_AGO_MS,
  setAtMs: atMs,
});

function isSame(a: StoredCookie | undefined, b: StoredCookie): boolean {
  if (!a) return b.expiresAtMs === LONG_AGO_MS;
  return a.value === b.value && Math.abs((a.expiresAtMs ?? -1e9) - (b.expiresAtMs ?? -1e9)) < EXPIRY_TOLERANCE_MS;
}

function storeIn(jar: CookieJar, cookie: StoredCookie): void {
  const { name, value, domain, path, hostOnly, secure, httpOnly, expiresAtMs } = cookie;
  const line = [
    name ? `${name}=${value}` : value,
    `Path=${path}`,
    !hostOnly && `Domain=${domain}`,
    expiresAtMs !== null && `Expires=${new Date(expiresAtMs).toUTCString()}`,
    secure && 'Secure',
    httpOnly && 'HttpOnly',
  ];
  jar.store(new URL(`https://${hostOf(cookie)}/`), [line.filter(Boolean).join('; ')]);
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

  /** The jar gets the changes for `url`'s site. Third parties' cookies stay in the browser. */
  async run({ visit: { jar }, openedAtMs }: Assignment, url: URL): Promise<void> {
    await this.turn.acquire();
    try {
      await this.readBrowser();
      await this.writeBrowser(jar);
      const inJar = jar.all();
      for (const [key, cookie] of this.known) {
        const own = inJar.get(key);
        const isNews = cookie.setAtMs >= Math.max(openedAtMs, own?.setAtMs ?? 0) && !isSame(own, cookie);
        if (isNews && siteOf(cookie.domain) === siteOf(url.hostname)) storeIn(jar, cookie);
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
      const { name, value, path, hostOnly, secure, httpOnly, expiresAtMs } = cookie;
      const domain = `${hostOnly ? '' : '.'}${hostOf(cookie)}`;
      const expires = expiresAtMs === null ? -1 : expiresAtMs / 1000;
      // One at a time, since a cookie that the browser refuses would take the others with it.
      await this.context
        .addCookies([{ name: asText(name), value: asText(value), domain, path, secure, httpOnly, expires }])
        .then(
          () => this.known.set(key, { ...cookie, setAtMs: Date.now() }),
          () => {},
        );
    }
  }
}
