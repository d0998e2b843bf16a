import type { HttpError } from '../errors.js';
import type { Proxy } from '../net/proxies.js';
import { REFUSED_CREDENTIALS } from '../net/tunnel.js';
import type { Exchange, Head } from './exchange.js';

/** Plain HTTP goes to an HTTP proxy as it is: most refuse to tunnel to port 80. */
export const isForwarded = (url: URL, proxy: Proxy | null): proxy is Proxy =>
  proxy !== null && proxy.protocol !== 'socks' && url.protocol === 'http:';

export const isBadGateway = (head: Head | null): boolean => head?.status === 502 || head?.status === 504;

/** What of an exchange through a forwarding proxy is that proxy's failure. */
export function forwardingError(proxy: Proxy, { head, error }: Exchange): HttpError | null {
  if (head?.status === 407) return proxy.fail(REFUSED_CREDENTIALS);
  const isOwnError = head?.headers['x-squid-error'] || head?.headers['proxy-status']?.includes('error=');
  if (head && head.status >= 400 && isOwnError) return proxy.fail(`it answered ${head.status}`, { mayBeTheSite: true });
  if (head || !error) return null;
  if (error.code === 'connection') return proxy.fail(error.message, { mayBeTheSite: true });
  if (error.code === 'timeout') proxy.rest({ mayBeTheSite: true });
  return null;
}
