import type { Socket } from 'node:net';
import { LRUCache } from 'lru-cache';
import { upTo } from '../runtime/collections.js';
import type { Body } from './body/decode.js';
import { startDeadline } from './deadline.js';
import { connectionError, HttpError } from './errors.js';
import type { AddressGuard } from './guard.js';
import type { Headers } from './headers.js';
import { Dial, endpointOf, type Endpoint } from './net/dial.js';
import type { Proxy, ProxyRotation } from './net/proxies.js';
import type { Trust } from './net/tls.js';
import { connectThroughProxy } from './net/tunnel.js';
import type { Pace } from './types.js';
import { isRepeatable, type WireRequest } from './wire/connection.js';
import { type BodyWish, Exchange, type Head } from './wire/exchange.js';
import { openConnection } from './wire/open.js';
import { forwardingError, isBadGateway, isForwarded } from './wire/forwarding.js';
import { ConnectionPool } from './wire/pool.js';

const NO_BODY: Body = { body: Buffer.alloc(0), coding: 'identity', bytes: 0 };
/** These state a length even when they have no body, or servers answer 411. */
const EXPECT_A_BODY = ['POST', 'PUT', 'PATCH'];

/** How one job reaches the web. */
export interface Network {
  trust: Trust;
  proxiesFor(target: Endpoint): ProxyRotation;
}

/** What the requests for one page have in common. */
export interface RequestContext {
  pace: Pace;
  signal: AbortSignal;
  timeoutMs: number;
  /** Time on the network so far, which counts against the timeout. */
  spentMs: number;
}

export interface Outgoing extends BodyWish {
  /** Without a fragment or userinfo. */
  url: URL;
  method: string;
  headers: Headers;
  body: string | Buffer | null;
  /** On a new connection of its own, which the server cannot have closed meanwhile. */
  once?: boolean;
}

export type Reply = Head & Body;

interface AttemptOptions {
  proxy: Proxy | null;
  lenient: boolean;
  mayReuse: boolean;
}

interface Attempt {
  exchange: Exchange;
  wasReused: boolean;
  durationMs: number;
}

function wireRequestOf({ url, method, headers, body: given }: Outgoing, proxy: Proxy | null): WireRequest {
  const body = given ?? (EXPECT_A_BODY.includes(method) ? '' : null);
  const { href, host, protocol } = url;
  if (isForwarded(url, proxy)) return { method, path: href, headers: { host, ...headers, ...proxy.headers }, body };
  // Cut from the whole, because `search` loses a lone question mark.
  return { method, path: href.slice(protocol.length + 2 + host.length), headers: { host, ...headers }, body };
}

/** Gets one request answered. It knows connections and proxies, and nothing of redirects or sessions. */
export class Sender {
  private readonly pool: ConnectionPool;
  private readonly sloppyOrigins = new LRUCache<string, true>({ ...upTo(5000), ttl: 600_000 });
  private readonly cancels = new Set<(error: HttpError) => void>();
  private isClosed = false;

  constructor(
    private readonly guard: AddressGuard,
    maxIdleConnections: number,
  ) {
    this.pool = new ConnectionPool(maxIdleConnections);
  }

  /** Throws an HttpError, or the reason of the context's signal or pace. Each repeat of the request takes a turn. */
  async send(request: Outgoing, network: Network, context: RequestContext): Promise<Reply> {
    const { url, method, once = false } = request;
    const proxies = network.proxiesFor(endpointOf(url));
    const tried: Proxy[] = [];
    const lenient = once || (this.sloppyOrigins.size > 0 && this.sloppyOrigins.has(url.origin));
    const options: AttemptOptions = { proxy: proxies.next(tried), lenient, mayReuse: true };
    let doubted: Proxy | null = null;
    for (;;) {
      const { exchange, wasReused, durationMs } = await this.attempt(request, network, context, options);
      const { head, trouble, wasSent } = exchange;
      const { proxy } = options;
      const mayRepeat = !wasSent || isRepeatable(method);
      if (exchange.error && trouble === 'malformed' && !options.lenient) {
        options.lenient = true;
        if (mayRepeat) continue;
        // The retry, if the job has one left, is made as this repeat would have been.
        this.sloppyOrigins.set(url.origin, true);
        if (exchange.wasShared) exchange.error = new HttpError('connection', 'the site broke off the HTTP/2 stream');
      }
      if (trouble === 'dropped' && !head && wasReused && mayRepeat) {
        // The server closed an idle connection just as we used it.
        options.mayReuse = false;
        continue;
      }
      const error = (isForwarded(url, proxy) && forwardingError(proxy, exchange)) || exchange.error;
      if (proxy && proxies.hasOtherThan([...tried, proxy])) {
        // A bad gateway may be the proxy or the site's own. A second proxy tells which.
        const isDoubtful: boolean = isForwarded(url, proxy) && !doubted && isBadGateway(head) && mayRepeat;
        if (isDoubtful || (error?.code === 'proxy' && (mayRepeat || head?.status === 407))) {
          if (isDoubtful) doubted = proxy;
          tried.push(proxy);
          options.proxy = proxies.next(tried);
          continue;
        }
      }
      context.spentMs += durationMs;
      if (head && !isBadGateway(head)) doubted?.rest();
      if (!error && options.lenient && !lenient) this.sloppyOrigins.set(url.origin, true);
      return replyOf(exchange, error);
    }
  }

  /** A bare TCP or TLS connection, through the guard and the proxies. */
  async connect(
    target: Endpoint & { secure?: boolean },
    network: Network,
    timeoutMs: number,
    signal?: AbortSignal,
  ): Promise<Socket> {
    const { trust } = network;
    const proxies = network.proxiesFor(target);
    for (const tried: Proxy[] = []; ;) {
      const proxy = proxies.next(tried);
      const dial = new Dial(this.guard);
      const release = this.limit(timeoutMs, timeoutMs, signal, (error) => dial.cancel(error));
      try {
        if (proxy) tried.push(proxy);
        const socket = proxy
          ? await connectThroughProxy(dial, target, { proxy, trust, timeoutMs, tunnel: true })
          : await dial.tcp(target);
        return target.secure ? await dial.tls(socket, target.hostname, trust.forSite(['http/1.1'])) : socket;
      } catch (thrown) {
        const error = connectionError(thrown);
        dial.cancel(error);
        signal?.throwIfAborted();
        if (error.code !== 'proxy' || !proxies.hasOtherThan(tried)) throw error;
      } finally {
        release();
      }
    }
  }

  close(): void {
    this.isClosed = true;
    for (const cancel of this.cancels) cancel(calledOff());
    this.pool.close();
  }

  /** Calls `cancel` when time is up, the signal fires or the transport closes, until the returned function is called. */
  private limit(
    leftMs: number,
    timeoutMs: number,
    signal: AbortSignal | undefined,
    cancel: (error: HttpError) => void,
    exchange?: Exchange,
  ): () => void {
    const onAbort = (): void => cancel(calledOff());
    const expire = (): void => cancel(new HttpError('timeout', `no complete answer within ${timeoutMs} ms`));
    const stopDeadline = startDeadline(leftMs, expire, () => exchange?.pausedMs ?? 0);
    signal?.addEventListener('abort', onAbort);
    this.cancels.add(cancel);
    if (this.isClosed || signal?.aborted) onAbort();
    return () => {
      stopDeadline();
      signal?.removeEventListener('abort', onAbort);
      this.cancels.delete(cancel);
    };
  }

  private async attempt(
    request: Outgoing,
    network: Network,
    context: RequestContext,
    options: AttemptOptions,
  ): Promise<Attempt> {
    const { signal, timeoutMs } = context;
    signal.throwIfAborted();
    const turn = await context.pace.turn();
    const startedAt = performance.now();
    const leftMs = Math.max(Math.ceil(timeoutMs - context.spentMs), 1);
    const exchange = new Exchange(request, turn);
    const repeatable = isRepeatable(request.method);
    const route = `${request.url.origin} ${repeatable} ${network.trust.key} ${options.proxy?.url ?? ''}`;
    let dial: Dial | undefined;
    const cancel = (error: HttpError): void => {
      exchange.cancel(error);
      dial?.cancel(error);
    };
    const release = this.limit(leftMs, timeoutMs, signal, cancel, exchange);
    let connection = options.mayReuse && !options.lenient && !exchange.error ? this.pool.take(route) : undefined;
    const wasReused = connection !== undefined;
    try {
      if (!connection && !exchange.error) {
        dial = new Dial(this.guard);
        const terms = { repeatable, trust: network.trust, timeoutMs: leftMs, ...options };
        const opened = await openConnection(dial, request.url, terms);
        this.pool.adopt((connection = opened.connection), opened.socket);
        dial = undefined;
      }
      if (connection) {
        if (connection.isShared) this.pool.keep(route, connection);
        await exchange.run(connection, wireRequestOf(request, options.proxy));
      }
    } catch (thrown) {
      cancel(connectionError(thrown));
    } finally {
      release();
      turn.done();
    }
    // Silence or a broken stream may mean that a shared connection is dead.
    if (exchange.trouble || exchange.error?.code === 'timeout') connection?.retire();
    else if (connection?.isFree) this.pool.keep(route, connection);
    else if (!connection?.isShared) connection?.retire();
    signal.throwIfAborted();
    return { exchange, wasReused, durationMs: performance.now() - startedAt - exchange.pausedMs };
  }
}

const calledOff = (): HttpError => new HttpError('cancelled', 'the request was called off', { retryable: true });

function replyOf({ head, body: collector }: Exchange, failure: HttpError | null): Reply {
  try {
    if (failure || !head) throw failure ?? calledOff();
    const { status, headers, setCookies } = head;
    return { status, headers, setCookies, ...(collector?.decode() ?? NO_BODY) };
  } catch (error) {
    const part = collector?.salvage(error);
    if (head && part) return { ...head, ...part };
    if (error instanceof HttpError && head && error.code !== 'proxy') error.status = head.status;
    throw error;
  }
}
