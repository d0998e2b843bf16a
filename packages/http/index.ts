import type { Socket } from 'node:net';
import { LRUCache } from 'lru-cache';
import type { RequestSpec } from '../contracts/request-spec.js';
import { holdsSecret } from '../contracts/secrets.js';
import { VERSION } from '../contracts/version.js';
import { AddressGuard } from './guard.js';
import { jobHeadersOf, normalizeNames, userinfoHeaders } from './headers.js';
import { ProxyRotation } from './net/proxies.js';
import { Trust } from './net/tls.js';
import { requestUrl } from './redirects.js';
import { loginKeeperOf } from './session/session.js';
import { type Network, Transport } from './transport.js';
import type { Pace } from './types.js';
import { type JobContext, Visit, type VisitOptions } from './visit.js';

export { AddressGuard };
export { MAX_REDIRECTS } from './redirects.js';
export { parseRetryAfterMs } from './status.js';
export type { Visit, VisitOptions };

const MAX_IDLE_CONNECTIONS = 2048;
const MAX_JOBS = 500;
const FORGET_JOB_MS = 600_000;

const UNPACED: Pace = { turn: async () => ({ sent() {}, answered() {}, done() {} }) };

export interface HttpClientOptions {
  /** CIDRs that may be reached although they are private. */
  allowPrivate: string[];
  /** In place of the system's name servers, each `address` or `address:port`. */
  dnsServers?: string[];
  maxIdleConnections?: number;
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
  signal?: AbortSignal;
}

/** A process's way to the web. Every connection that it makes has passed the address guard. */
export class HttpClient {
  readonly guard: AddressGuard;
  private readonly transport: Transport;
  private readonly jobs = new LRUCache<string, JobContext>({ max: MAX_JOBS, ttl: FORGET_JOB_MS, updateAgeOnGet: true });
  private readonly direct: Network = { trust: new Trust(null), proxies: new ProxyRotation([]) };

  constructor({ allowPrivate, dnsServers, maxIdleConnections = MAX_IDLE_CONNECTIONS }: HttpClientOptions) {
    this.guard = new AddressGuard(allowPrivate, dnsServers);
    this.transport = new Transport(this.guard, maxIdleConnections);
  }

  /** A job's request must be the same at each call, except that `auth` may be left out. */
  open(options: VisitOptions): Visit {
    return new Visit(this.transport, this.contextOf(options.jobId, options.request), options);
  }

  /** Sends once and follows no redirect. Throws a PageError when there is no answer. */
  async post({ url, headers, body, timeoutMs }: Post): Promise<{ status: number }> {
    const target = new URL(url);
    const all = { 'user-agent': `Longline/${VERSION}`, ...userinfoHeaders(target), ...normalizeNames(headers) };
    const { status } = await this.transport.send(
      { url: requestUrl(target), method: 'POST', headers: all, body, maxBytes: 0, bodyOf: 'none', once: true },
      this.direct,
      { pace: UNPACED, signal: new AbortController().signal, timeoutMs, spentMs: 0 },
    );
    return { status };
  }

  /** A bare TCP connection through the guard and the job's proxies. The caller owns it. Throws a PageError. */
  connect({ jobId, request, host, port, signal }: SocketRequest): Promise<Socket> {
    return this.transport.connect(
      { hostname: host, port },
      this.contextOf(jobId, request).network,
      request.timeoutMs,
      signal,
    );
  }

  /** Drops every connection. Requests under way fail as `cancelled`. */
  async close(): Promise<void> {
    this.transport.close();
    this.guard.close();
    this.jobs.clear();
  }

  private contextOf(jobId: string, request: RequestSpec): JobContext {
    const key = request.auth ? `${jobId} with auth` : jobId;
    const known = this.jobs.get(key);
    if (known) return known;
    const context: JobContext = {
      // With and without auth, a job has one rotation of proxies.
      network: request.auth
        ? this.contextOf(jobId, { ...request, auth: null }).network
        : { trust: new Trust(request.tls), proxies: new ProxyRotation(request.proxies) },
      headers: jobHeadersOf(request),
      hasSecretBody: holdsSecret(request.body),
      logins: loginKeeperOf(request.auth),
    };
    this.jobs.set(key, context);
    return context;
  }
}
