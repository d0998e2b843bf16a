import { hash } from 'node:crypto';
import { firstUrlOf, type Request } from '../../contracts/request.js';
import { MAX_URL_LENGTH } from './seed.js';

const UNRESERVED = /[\w.~-]/;

/** One spelling for the names that RFC 3986 says are the same: `%7e`, `%7E` and `~`. Nothing else is merged. */
function canonicalSpelling(url: string): string {
  if (!url.includes('%')) return url;
  return url.replace(/%[0-9a-f]{2}/gi, (escape) => {
    const character = String.fromCharCode(parseInt(escape.slice(1), 16));
    return UNRESERVED.test(character) ? character : escape.toUpperCase();
  });
}

/** 128 bits, in hex, by which a job remembers a URL. The URL is in its WHATWG serialisation. */
export function urlKey(url: string): string {
  // An application's empty route is the page that it opens with.
  const page = url.includes('#') ? url.replace(/#(?:\/|!\/?)$/, '') : url;
  return hash('sha256', canonicalSpelling(page)).slice(0, 32);
}

/** The origin of a serialised http(s) URL without userinfo. Many times quicker than parsing it again. */
export function originOf(url: string): string {
  return url.slice(0, url.indexOf('/', 8));
}

/** The name that limits are kept by: all ports and schemes of a host name are one host. */
export function hostOf(url: string): string {
  const origin = originOf(url);
  return origin.slice(origin.indexOf('//') + 2).replace(/\.?(?::\d+|)$/, '');
}

/** The fragment, if it names a page of an application that a browser runs: `#/cart` or `#!cart`, but not `#top`. */
export function routeOf(url: string): string {
  return /^[^#]*(#[/!].*)/.exec(url)?.[1] ?? '';
}

export const withoutFragment = (url: string): string => url.split('#', 1)[0] as string;

const MAX_HOST_LENGTH = 255;

/** The form in which a job keeps a URL that a site gave it; null for one that cannot be fetched. */
export function crawlableUrl(text: string, { keepsRoutes = false } = {}): string | null {
  const url = URL.parse(text);
  if (!url || (url.protocol !== 'http:' && url.protocol !== 'https:')) return null;
  if (url.username || url.password) url.username = url.password = '';
  const href = withoutFragment(url.href) + (keepsRoutes ? routeOf(url.href) : '');
  return href.length <= MAX_URL_LENGTH && url.hostname.length <= MAX_HOST_LENGTH ? href : null;
}

/**
 * A request is known by its method, URL and body, and a plain one by its URL alone. A sitemap is remembered apart from
 * the pages, since a site's root can be both.
 */
export function keyOf(request: Request): string {
  const { kind, method, body, detail } = request;
  const url = firstUrlOf(request);
  if (kind === 'sitemap') return urlKey(`sitemap:${url}`);
  if (detail?.isRepeat) return urlKey(`${detail.rule}:${url}`);
  return method ? hash('sha256', `${method} ${urlKey(url)}\n${body ?? ''}`).slice(0, 32) : urlKey(url);
}
