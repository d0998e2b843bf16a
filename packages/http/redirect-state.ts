import { routeOf } from '../web/urls/key.js';
import { userinfoHeaders, type Headers } from './headers.js';
import { requestUrl } from './redirects.js';
import type { RequestContext } from './sender.js';
import type { ActiveLogin } from './session/login.js';
import type { PageRequest } from './types.js';

/** How far one page has got. */
export interface RedirectState extends RequestContext {
  page: PageRequest;
  url: URL;
  /** As in a browser, a hash route outlasts a redirect that names none. */
  route: string | undefined;
  asSpecified: boolean;
  hops: number;
  /** From the userinfo of the page's URL, and for its origin alone. */
  userinfo: { origin: string; headers: Headers } | null;
  /** The login that this page itself made, if any. */
  ownLogin: ActiveLogin | null;
  renewals: number;
}

export function initialState(page: PageRequest, url: URL, timeoutMs: number): RedirectState {
  const { pace, signal, asSpecified, hops } = page;
  const headers = userinfoHeaders(url);
  const userinfo = headers && { origin: url.origin, headers };
  return {
    page,
    pace,
    signal,
    timeoutMs,
    spentMs: 0,
    route: routeOf(page.url) || undefined,
    url: requestUrl(url),
    asSpecified,
    hops,
    userinfo,
    ownLogin: null,
    renewals: 0,
  };
}
