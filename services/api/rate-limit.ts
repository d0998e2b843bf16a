import { LRUCache } from 'lru-cache';
import { ApiError } from './errors.js';

/** A token bucket for each caller, which holds a minute's requests. Each copy of the API counts by itself. */
export class RateLimit {
  private readonly buckets = new LRUCache<string, { tokens: number; at: number }>({ max: 50_000 });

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
