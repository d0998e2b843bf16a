import { routeOf } from '../web/urls/key.js';
import { MAX_REFRESH_SECONDS, parseRefresh } from '../web/urls/refresh.js';
import { HttpError } from './errors.js';
import { isSuccess } from './status.js';
import { isRepeatable } from './wire/connection.js';
import type { Head } from './wire/exchange.js';

/** As in the Fetch standard. */
export const MAX_REDIRECTS = 20;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

export interface Redirect {
  target: URL;
  /** The hash route that it names, if any. */
  route?: string;
  /** False when the next request is a plain GET. */
  keepsMethod: boolean;
  /** It is the site's last word on a POST or PATCH, which has then had its effect. */
  endsPost: boolean;
}

/** The form in which a URL is requested and reported. */
export function requestUrl(url: URL): URL {
  if (url.username || url.password) url.username = url.password = '';
  if (url.href.includes('#')) url.hash = '';
  return url;
}

/** Browsers send the bytes of a Location back as they came, whatever their encoding. */
function resolve(reference: string, base: URL): URL | null {
  const escaped = reference.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  const target = URL.parse(escaped, base.href);
  return target && /^https?:$/.test(target.protocol) ? requestUrl(target) : null;
}

/** Where an answer leads, by its status or its Refresh header. Null when it is the end of the way. */
export function redirectOf({ status, headers }: Head, url: URL, method: string): Redirect | null {
  if (REDIRECT_STATUSES.includes(status)) {
    if (!headers.location) {
      throw new HttpError('http_status', `the site answered ${status} and did not say where to go`, { status });
    }
    const target = resolve(headers.location, url);
    if (!target) throw new HttpError('protocol', 'it redirects to something that is no http(s) URL', { status });
    const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST';
    return {
      target,
      route: routeOf(headers.location),
      keepsMethod: !becomesGet,
      endsPost: becomesGet && !isRepeatable(method),
    };
  }
  const refresh = headers.refresh && isSuccess(status) ? parseRefresh(headers.refresh) : null;
  const target = refresh && refresh.delaySeconds <= MAX_REFRESH_SECONDS ? resolve(refresh.href, url) : null;
  if (!target || target.href === url.href) return null;
  return { target, keepsMethod: method === 'HEAD', endsPost: !isRepeatable(method) };
}

export function tooManyRedirects(status: number): HttpError {
  return new HttpError('too_many_redirects', `more than ${MAX_REDIRECTS} redirects`, { status });
}
