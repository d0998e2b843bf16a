import { hash, timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import ipaddr from 'ipaddr.js';
import { InputError } from '../../packages/contracts/errors.js';
import type { Settings } from '../../packages/runtime/settings.js';
import { ApiError } from './errors.js';
import { LRUCache } from 'lru-cache';
import { upTo } from '../../packages/runtime/collections.js';

/** A token bucket for each caller, which holds a minute's requests. Each copy of the API counts by itself. */
export class RateLimit {
  private readonly buckets = new LRUCache<string, { tokens: number; at: number }>(upTo(50_000));

  /** 0 is no limit. */
  constructor(private readonly perMinute: number) {}

  charge(caller: string, now = performance.now()): void {
    if (this.perMinute === 0) return;
    const perMs = this.perMinute / 60_000;
    const before = this.buckets.get(caller) ?? { tokens: this.perMinute, at: now };
    const tokens = Math.min(before.tokens + (now - before.at) * perMs, this.perMinute);
    if (tokens < 1) {
      const message = `more than ${this.perMinute} requests a minute (LONGLINE_RATE_LIMIT_PER_MINUTE)`;
      throw new ApiError(429, 'rate_limited', message, { retryAfterSeconds: Math.ceil((1 - tokens) / perMs / 1000) });
    }
    this.buckets.set(caller, { tokens: tokens - 1, at: now });
  }
}

const KEYED_RATE_PER_MINUTE = 6000;

function isLoopbackName(name: string): boolean {
  const bare = name.replace(/^\[|\]$/g, '');
  return /(?:^|\.)localhost\.?$/i.test(bare) || (ipaddr.isValid(bare) && ipaddr.process(bare).range() === 'loopback');
}

export function requireKeyBeyondLoopback({ HOST, LONGLINE_API_KEYS }: Settings): void {
  if (LONGLINE_API_KEYS.length === 0 && !isLoopbackName(HOST)) {
    throw InputError.at('HOST', `set LONGLINE_API_KEYS to listen on ${HOST}: without a key, only loopback is served`);
  }
}

/** Gives the function that finds a key's place among these, in a time that tells nothing of them. */
function keyFinder(keys: string[]): (given: string) => number {
  const digests = keys.map((key) => hash('sha256', key, 'buffer'));
  return (given) => {
    const digest = hash('sha256', given, 'buffer');
    return digests.map((known) => timingSafeEqual(known, digest)).indexOf(true);
  };
}

function hasForeignOrigin({ headers: { origin, host } }: Request): boolean {
  return origin !== undefined && URL.parse(origin)?.host !== host?.toLowerCase();
}

const forbidden = (message: string): ApiError => new ApiError(403, 'forbidden', message);

/** Where there is no key to ask for, a web page in the user's own browser is the caller to keep out. */
export function refuseWebPages({ LONGLINE_API_KEYS }: Settings): RequestHandler {
  const keyless = LONGLINE_API_KEYS.length === 0;
  return (request, _response, next) => {
    // A page can point its own name at 127.0.0.1, and is then of the same origin as the API.
    if (keyless && !isLoopbackName(request.hostname ?? '')) {
      throw forbidden('without LONGLINE_API_KEYS, the Host header must name localhost or a loopback address');
    }
    // A key proves the caller, even behind a proxy that rewrites Host.
    if (hasForeignOrigin(request) && (keyless || /^text\/plain/i.test(request.get('content-type') ?? ''))) {
      throw forbidden('requests from a web page of another origin are refused');
    }
    next();
  };
}

/** Checks the key and the rate of a request. One that `isFree` is not counted, if its key is good. */
export function checkCaller(settings: Settings, isFree: (request: Request) => boolean): RequestHandler {
  const { LONGLINE_API_KEYS: userKeys, LONGLINE_WORKER_KEYS: workerKeys } = settings;
  const findKey = keyFinder([...userKeys, ...workerKeys]);
  const rate = new RateLimit(settings.LONGLINE_RATE_LIMIT_PER_MINUTE ?? (userKeys.length && KEYED_RATE_PER_MINUTE));
  return (request, _response, next) => {
    const forDevices = request.baseUrl === '/api' && request.path.startsWith('/work/');
    const given = /^Bearer +(.+)$/i.exec(request.get('authorization') ?? '')?.[1];
    const index = given === undefined ? -1 : findKey(given);
    const isWorkerKey = index >= userKeys.length;
    const needsKey = userKeys.length > 0 || (forDevices && workerKeys.length > 0);
    // Devices are held back by their leases, and a refused heartbeat would cost them their work.
    if (!(forDevices || isFree(request)) || (needsKey && index < 0))
      rate.charge(index < 0 ? `at ${request.ip}` : `key ${index}`);
    if (isWorkerKey && !forDevices) throw new ApiError(401, 'unauthorized', 'a worker key opens only /api/work/*');
    if (needsKey && index < 0) {
      const message = given ? 'the key is not known' : 'send a key as "Authorization: Bearer KEY"';
      throw new ApiError(401, 'unauthorized', message);
    }
    next();
  };
}
