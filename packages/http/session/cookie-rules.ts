// Which cookies a URL may set and gets to see. Tough-cookie's jar decides, over a store that is filled for each question.
import { Cookie, CookieJar, Store } from 'tough-cookie';
import { z } from 'zod';
import { siteOf } from '../site.js';

const MAX_COOKIE_BYTES = 4096;
const MAX_AGE_SECONDS = 2 ** 31;
/** The parser trims 0xA0 as a space, though it ends the UTF-8 of `à`. No header has the stand-in, which is no byte. */
const [LAST_BYTE, STAND_IN] = ['\xa0', '\u0100'];

const headerText = z.string().regex(/^[\t -~\x80-\xff]*$/);

export const storedCookieSchema = z.object({
  name: headerText,
  value: headerText,
  domain: z.string(),
  path: z.string(),
  hostOnly: z.boolean(),
  secure: z.boolean(),
  httpOnly: z.boolean(),
  /** Only a browser acts on it: a plain fetch is never on another site's behalf. */
  sameSite: z.enum(['strict', 'lax', 'none']).optional(),
  /** Null for one that lasts as long as the job. */
  expiresAtMs: z.number().nullable(),
  setAtMs: z.number(),
});

export type StoredCookie = z.output<typeof storedCookieSchema>;

export const sizeOf = ({ name, value }: StoredCookie): number => name.length + value.length;

/** A jar that holds these cookies, and forgets what it is given. */
function jarOf(cookies: Cookie[]): CookieJar {
  type Done = (error: null, found?: Cookie[]) => void;
  const answering =
    (found?: Cookie[]) =>
    (...given: unknown[]): void =>
      (given.at(-1) as Done)(null, found);
  const nothing = answering();
  const methods = { findCookies: answering(cookies), findCookie: nothing, putCookie: nothing, removeCookie: nothing };
  // Its check for public suffixes refuses `Domain=intranet` on that very host.
  return new CookieJar(Object.assign(new Store(), methods, { synchronous: true }), { rejectPublicSuffixes: false });
}

/** The jar decodes a path before it compares, which a browser does not. */
const addressOf = ({ origin, pathname }: URL): string => origin + encodeURI(pathname);

function expiryOf({ maxAge, expires }: Cookie, nowMs: number): number | null {
  if (maxAge !== null) return nowMs + Math.min(Math.max(Number(maxAge), 0), MAX_AGE_SECONDS) * 1000;
  return expires instanceof Date ? expires.getTime() : null;
}

/** Reads a Set-Cookie line. Null for a cookie that a browser would ignore. */
export function acceptCookie(line: string, url: URL): StoredCookie | null {
  const options = { loose: true, ignoreError: true };
  const taken = jarOf([]).setCookieSync(line.replaceAll(LAST_BYTE, STAND_IN), addressOf(url), options);
  // Comparing sites keeps a cookie off a public suffix such as `co.uk`.
  if (!taken?.domain || siteOf(taken.domain) !== siteOf(url.hostname)) return null;
  const { domain, hostOnly, secure, httpOnly, sameSite } = taken;
  const [name, value, path] = [taken.key, taken.value, taken.path].map((text) => text?.replaceAll(STAND_IN, LAST_BYTE));
  const setAtMs = Date.now();
  const expiresAtMs = expiryOf(taken, setAtMs);
  const all = { name, value, domain, path, hostOnly, secure, httpOnly, sameSite, expiresAtMs, setAtMs };
  const cookie = storedCookieSchema.safeParse(all).data;
  return cookie && sizeOf(cookie) <= MAX_COOKIE_BYTES ? cookie : null;
}

const converted = new WeakMap<StoredCookie, Cookie>();

function convert(stored: StoredCookie): Cookie {
  const { name: key, expiresAtMs, setAtMs, ...rest } = stored;
  const expires = expiresAtMs === null ? 'Infinity' : new Date(expiresAtMs);
  const cookie = new Cookie({ ...rest, key, expires, creation: new Date(setAtMs) });
  converted.set(stored, cookie);
  return cookie;
}

/** Those that go with a request for `url`, in the order in which they are sent. */
export function cookiesFor(url: URL, stored: Iterable<StoredCookie>): Cookie[] {
  const cookies = Array.from(stored, (each) => converted.get(each) ?? convert(each));
  return jarOf(cookies).getCookiesSync(addressOf(url), { sort: true });
}
