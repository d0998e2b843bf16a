import { request } from 'node:http';
import { isIPv6, type Socket } from 'node:net';
import { messageOf } from '../../contracts/errors.js';
import { codeOf, connectionError, HttpError } from '../errors.js';
import { bareHost } from '../site.js';
import type { Dial, Endpoint } from './dial.js';
import type { Proxy } from './proxies.js';
import type { Trust } from './tls.js';

const MAX_PROXY_WAIT_MS = 15_000;
const MAX_LOOKUP_WAIT_MS = 2000;

export interface ProxyRoute {
  proxy: Proxy;
  trust: Trust;
  /** The time that the whole request has. A proxy gets half, so that its silence is not taken for the site's. */
  timeoutMs: number;
  /** False for a connection to the proxy itself, which then takes plain HTTP requests with absolute URLs. */
  tunnel: boolean;
}

/**
 * A proxy looks names up itself and may know some that we do not, so a lookup that fails or takes long stops nothing.
 * But it is never asked for a host that we know to be private.
 */
function checkProxiedTarget(dial: Dial, hostname: string, waitMs: number): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  return new Promise<void>((resolve, reject) => {
    timer = setTimeout(resolve, waitMs);
    dial.resolve(hostname).then(
      () => resolve(),
      (error: unknown) => (codeOf(error) === 'dns' ? resolve() : reject(error)),
    );
  }).finally(() => clearTimeout(timer));
}

export async function connectThroughProxy(dial: Dial, target: Endpoint, route: ProxyRoute): Promise<Socket> {
  const { proxy, trust, timeoutMs, tunnel } = route;
  await checkProxiedTarget(dial, target.hostname, Math.min(timeoutMs / 4, MAX_LOOKUP_WAIT_MS));
  const waitMs = Math.ceil(Math.min(timeoutMs / 2, MAX_PROXY_WAIT_MS));
  let isReached = false;
  const timer = setTimeout(
    () => dial.cancel(proxy.fail(`no answer within ${waitMs} ms`, { mayBeTheSite: isReached })),
    waitMs,
  );
  try {
    let socket = await dial.tcp(proxy, { isOperators: proxy.isOperators });
    if (proxy.protocol === 'https') socket = await dial.tls(socket, proxy.hostname, trust.forProxy());
    isReached = true;
    if (!tunnel) return socket;
    return await (proxy.protocol === 'socks' ? askSocks : askHttp)(dial, socket, proxy, target);
  } catch (error) {
    if (codeOf(error) === 'blocked_address') {
      proxy.rest();
      throw new HttpError('blocked_address', `the proxy's address is refused: ${messageOf(error)}`);
    }
    const isProxysFault = error instanceof HttpError && ['dns', 'connection', 'tls'].includes(error.code);
    throw isProxysFault ? proxy.fail(error.message) : error;
  } finally {
    clearTimeout(timer);
  }
}

export const REFUSED_CREDENTIALS = 'it wants another user name or password (407)';

function askHttp(dial: Dial, socket: Socket, proxy: Proxy, { hostname, port }: Endpoint): Promise<Socket> {
  const host = bareHost(hostname);
  const authority = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return dial.step((resolve, reject) => {
    const headers = { host: authority, connection: 'keep-alive', ...proxy.headers };
    request({ method: 'CONNECT', path: authority, headers, createConnection: () => socket })
      .on('error', (error) => reject(connectionError(error)))
      .on('connect', ({ statusCode = 0 }, _socket, early: Buffer) => {
        if (statusCode === 407) return reject(proxy.fail(REFUSED_CREDENTIALS));
        if (statusCode >= 300) return reject(proxy.fail(`it answered ${statusCode}`, { mayBeTheSite: true }));
        if (early.length > 0) socket.unshift(early);
        resolve(socket);
      })
      .end();
  });
}

async function askSocks(dial: Dial, socket: Socket, proxy: Proxy, { hostname, port }: Endpoint): Promise<Socket> {
  const { SocksClient } = await import('socks');
  return dial.step((resolve, reject) => {
    const credentials = proxy.username || proxy.password ? { userId: proxy.username, password: proxy.password } : {};
    SocksClient.createConnection({
      command: 'connect',
      existing_socket: socket,
      proxy: { type: 5, host: proxy.hostname, port: proxy.port, ...credentials },
      destination: { host: bareHost(hostname), port },
    }).then(
      () => resolve(socket),
      // Only the message goes on: the library's error holds the credentials.
      (error: unknown) => {
        const reason = messageOf(error);
        reject(
          reason.includes('rejected connection')
            ? proxy.fail(reason, { mayBeTheSite: true })
            : new HttpError('connection', reason),
        );
      },
    );
  });
}
