import { unescape } from 'node:querystring';
import { HttpError } from '../errors.js';
import { basicAuthorization } from '../headers.js';
import type { Endpoint } from './dial.js';

const REST_MS = 60_000;
/** For a failure that may as well be the site's. */
const SHORT_REST_MS = 10_000;
const MAX_TRIED = 5;
const DEFAULT_PORTS: Record<string, number> = { 'http:': 80, 'https:': 443 };

export class Proxy implements Endpoint {
  readonly hostname: string;
  readonly port: number;
  readonly protocol: 'http' | 'https' | 'socks';
  readonly username: string;
  readonly password: string;
  readonly headers: Record<string, string>;
  /** Without credentials. */
  readonly name: string;
  restsUntil = 0;

  /** The operator's proxy may have a private address, which a job's may not. */
  constructor(
    readonly url: string,
    readonly isOperators: boolean,
  ) {
    const { protocol, hostname, host, port, username, password } = new URL(url);
    this.hostname = hostname;
    this.port = Number(port || (DEFAULT_PORTS[protocol] ?? 1080));
    this.protocol = protocol === 'http:' ? 'http' : protocol === 'https:' ? 'https' : 'socks';
    this.username = unescape(username);
    this.password = unescape(password);
    this.headers = username || password ? { 'proxy-authorization': basicAuthorization(this) } : {};
    this.name = `${protocol}//${host}`;
  }

  /** Rests the proxy, and gives the error to report. */
  fail(reason: string, { mayBeTheSite = false } = {}): HttpError {
    this.rest({ mayBeTheSite });
    return new HttpError('proxy', `the proxy ${this.name} failed: ${reason}`);
  }

  rest({ mayBeTheSite = false } = {}): void {
    this.restsUntil = performance.now() + (mayBeTheSite ? SHORT_REST_MS : REST_MS);
  }
}

/** Hands out one job's proxies in turn. */
export class ProxyRotation {
  private readonly proxies: Proxy[];
  private place = 0;

  constructor(urls: string[], { isOperators = false } = {}) {
    this.proxies = [...new Set(urls)].map((url) => new Proxy(url, isOperators));
  }

  /** Whether a request that these have failed may go through another. */
  hasOtherThan(tried: Proxy[]): boolean {
    return tried.length < Math.min(this.proxies.length, MAX_TRIED);
  }

  /** The next that is not resting, or else the one whose rest ends first. Null when the job has no proxies. */
  next(tried: Proxy[]): Proxy | null {
    let soonest: Proxy | null = null;
    for (let looked = 0; looked < this.proxies.length; looked += 1) {
      const proxy = this.proxies[this.place] as Proxy;
      this.place = (this.place + 1) % this.proxies.length;
      if (tried.includes(proxy)) continue;
      if (proxy.restsUntil <= performance.now()) return proxy;
      if (!soonest || proxy.restsUntil < soonest.restsUntil) soonest = proxy;
    }
    return soonest;
  }
}
