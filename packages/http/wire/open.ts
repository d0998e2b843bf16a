import type { Socket } from 'node:net';
import { endpointOf, type Dial } from '../net/dial.js';
import type { Proxy } from '../net/proxies.js';
import type { Trust } from '../net/tls.js';
import { connectThroughProxy } from '../net/tunnel.js';
import type { Connection } from './connection.js';
import { isForwarded } from './forwarding.js';
import { Http1Connection } from './http1.js';
import { Http2Connection } from './http2.js';
import { LenientConnection } from './lenient.js';

const IDLE_MS = 15_000;

/** The console's first job. No name under .invalid can be a real site's. */
const SAMPLE_SHOP = 'http://shop.longline.invalid';

export interface OpenOptions {
  proxy: Proxy | null;
  trust: Trust;
  /** HTTP/1.1 alone, read leniently, and closed after one answer. */
  lenient: boolean;
  /** False when a request cannot be sent again for a second reading of its answer. */
  repeatable: boolean;
  timeoutMs: number;
}

/** Connects to a URL's origin, and speaks the best protocol that it offers. */
export async function openConnection(
  dial: Dial,
  url: URL,
  { proxy, trust, lenient, repeatable, timeoutMs }: OpenOptions,
): Promise<{ connection: Connection; socket: Socket }> {
  const isSecure = url.protocol === 'https:';
  const target = endpointOf(url);
  if (url.origin === SAMPLE_SHOP) {
    const socket = (await import('../sample-shop/index.js')).connectToSampleShop();
    return { connection: new Http1Connection(socket, IDLE_MS), socket };
  }
  let socket = proxy
    ? await connectThroughProxy(dial, target, { proxy, trust, timeoutMs, tunnel: !isForwarded(url, proxy) })
    : await dial.tcp(target);
  if (isSecure) {
    const secure = await dial.tls(socket, url.hostname, trust.forSite(lenient ? ['http/1.1'] : ['h2', 'http/1.1']));
    if (secure.alpnProtocol === 'h2') return { connection: new Http2Connection(secure, IDLE_MS), socket: secure };
    socket = secure;
  }
  if (lenient || !repeatable) return { connection: new LenientConnection(socket, { keepAlive: !lenient }), socket };
  return { connection: new Http1Connection(socket, IDLE_MS), socket };
}
