import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 20;
/** A request that starts this near to a step is taken to be its doing. */
const STEP_WINDOW_MS = 500;

/** Tells when a page has stopped loading things. */
export class Activity {
  private readonly open = { requests: 0, navigations: 0 };
  private readonly starts = new Set<{ atMs: number }>();
  lastAt = performance.now();
  private stepAt = -Infinity;

  constructor(private readonly signal: AbortSignal) {}

  readonly touch = (): void => {
    this.lastAt = performance.now();
  };

  noteStep(): void {
    this.stepAt = performance.now();
  }

  get isBusy(): boolean {
    return this.starts.size > 0;
  }

  /** Other requests, such as a long poll, may stay open for ever. */
  get isAnsweringStep(): boolean {
    return [...this.starts].some(({ atMs }) => Math.abs(atMs - this.stepAt) < STEP_WINDOW_MS);
  }

  async during<Value>(kind: 'requests' | 'navigations', work: Promise<Value>): Promise<Value> {
    const start = { atMs: performance.now() };
    this.starts.add(start);
    this.open[kind] += 1;
    try {
      return await work;
    } finally {
      this.starts.delete(start);
      this.open[kind] -= 1;
      this.touch();
    }
  }

  /** Waits for `quietMs` without traffic. Some pages poll for ever, so only a navigation is waited for past `mostMs`. */
  async untilQuiet(quietMs: number, mostMs: number): Promise<void> {
    this.touch();
    for (let end = performance.now() + mostMs; ; await sleep(POLL_MS, undefined, { signal: this.signal })) {
      const now = performance.now();
      if (this.open.navigations > 0) end = now + Math.max(mostMs, POLL_MS * 2);
      else if (now >= end || (this.open.requests === 0 && now - this.lastAt >= quietMs)) return;
    }
  }
}
