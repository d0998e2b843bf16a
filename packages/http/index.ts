import type { Socket } from 'node:net';
import { LRUCache } from 'lru-cache';
import type { RequestSpec } from '../contracts/request-spec.js';
import { VERSION } from '../contracts/version.js';
import type { Settings } from '../runtime/settings.js';
import { matchesAnyHost } from '../web/urls/host-list.js';
import { AddressGuard } from './guard.js';
import { normalizeNames, userinfoHeaders } from './headers.js';
import { ProxyRotation } from './net/proxies.js';
import { Trust } from './net/tls.js';
import { requestUrl } from './redirects.js';
import { loginKeeperOf } from './session/session.js';
import { type Network, Sender } from './sender.js';
import { retryAfterMsOf } from './status.js';
import type { Pace } from './types.js';
import { type JobContext, Visit, type VisitOptions } from './visit.js';

export { AddressGuard };
export { MAX_REDIRECTS } from './redirects.js';
export { parseRetryAfterMs } from './status.js';
export type { Visit, VisitOptions };

const MAX_IDLE_CONNECTIONS = 2048;
const MAX_JOBS = 500;
const FORGET_JOB_MS = 600_000;

export const UNPACED: Pace = { turn: async () => ({ sent() {}, answered() {}, done() {} }) };

export interface HttpClientOptions {
  /** CIDRs that may be reached although they are private. */
  allowPrivate: string[];
  /** For webhooks, and for jobs that name none. */
  proxy?: string;
  /** The hosts that skip `proxy`. */
  noProxy?: string[];
  /** In place of the system's name servers, each `address` or `address:port`. */
  dnsServers?: string[];
  maxIdleConnections?: number;
}

export function httpOptionsOf(settings: Settings): HttpClientOptions {
  const { LONGLINE_ALLOW_PRIVATE: allowPrivate, LONGLINE_PROXY: proxy, LONGLINE_NO_PROXY: noProxy } = settings;
  return { allowPrivate, proxy, noProxy };
}

function defaultNetwork({ proxy, noProxy = [] }: HttpClientOptions): Network {
  const direct = new ProxyRotation([]);
  const proxied = proxy ? new ProxyRotation([proxy], { isOperators: true }) : direct;
  const skipsProxy = matchesAnyHost(noProxy);
  return {
    trust: new Trust(null),
    proxiesFor: ({ hostname, port }) => (skipsProxy(hostname, port) ? direct : proxied),
  };
}

export interface Post {
  url: string;
  headers: Record<string, string>;
  body: string;
  timeoutMs: number;
}

export interface SocketRequest {
  jobId: string;
  request: RequestSpec;
  host: string;
  port: number;
  /** With TLS, by the job's settings. */
  secure?: boolean;
  signal?: AbortSignal;
}

/** A process's way to the web. Every connection that it makes has passed the address guard. */
export class HttpClient {
  readonly guard: AddressGuard;
  private readonly sender: Sender;
  private readonly jobs = new LRUCache<string, JobContext>({ max: MAX_JOBS, ttl: FORGET_JOB_MS });
  private readonly network: Network;

  constructor(options: HttpClientOptions) {
    const { allowPrivate, dnsServers, maxIdleConnections = MAX_IDLE_CONNECTIONS } = options;
    this.network = defaultNetwork(options);
    this.guard = new AddressGuard(allowPrivate, dnsServers);
    this.sender = new Sender(this.guard, maxIdleConnections);
  }

  /** Proxies, TLS settings and logins are kept by `jobId`. A visit without `auth` does not log in. */
  open(options: VisitOptions): Visit {
    return new Visit(this.sender, this.contextOf(options.jobId, options.request), options);
  }

  /** Sends once and follows no redirect. Throws a PageError when there is no answer. */
  async post({ url, headers, body, timeoutMs }: Post): Promise<{ status: number; retryAfterMs?: number }> {
    const target = new URL(url);
    const all = { 'user-agent': `Longline/${VERSION}`, ...userinfoHeaders(target), ...normalizeNames(headers) };
    const reply = await this.sender.send(
      { url: requestUrl(target), method: 'POST', headers: all, body, maxBytes: 0, bodyOf: 'none', once: true },
      this.network,
      { pace: UNPACED, signal: new AbortController().signal, timeoutMs, spentMs: 0 },
    );
    return { status: reply.status, retryAfterMs: retryAfterMsOf(reply.headers) };
  }

  /** A bare connection through the guard and the job's proxies. The caller owns it. Throws a PageError. */
  connect({ jobId, request, host, port, secure, signal }: SocketRequest): Promise<Socket> {
    return this.sender.connect(
      { hostname: host, port, secure },
      this.contextOf(jobId, request).network,
      request.timeoutMs,
      signal,
    );
  }

  /** Drops every connection. Requests under way fail as `cancelled`. */
  async close(): Promise<void> {
    this.sender.close();
    this.guard.close();
    this.jobs.clear();
  }

  private networkOf({ tls, proxies }: RequestSpec): Network {
    const own = new ProxyRotation(proxies);
    return { trust: new Trust(tls), proxiesFor: proxies.length > 0 ? () => own : this.network.proxiesFor };
  }

  private contextOf(jobId: string, request: RequestSpec): JobContext {
    const { auth } = request;
    const job = this.jobs.get(jobId) ?? { network: this.networkOf(request), logins: null };
    this.jobs.set(jobId, job);
    if (!auth) return { network: job.network, logins: null };
    job.logins ??= loginKeeperOf(auth);
    return job;
  }
}
