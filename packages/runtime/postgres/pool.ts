import type pg from 'pg';
import { hangUp } from './server.js';

const WAIT_TIMEOUT_MS = 10_000;
const IDLE_TIMEOUT_MS = 5000;
const GROWTH_PAUSE_MS = 500;

export interface PoolOptions {
  size: number;
  connect(): Promise<pg.Client>;
  /** Hears of the failures that no caller does. */
  onError(error: Error): void;
}

interface Waiter {
  resolve(client: pg.Client): void;
  reject(error: unknown): void;
  timer: NodeJS.Timeout;
}

/**
 * Gives each caller the first connection to come free, old or new. pg's own pool ties a caller to the connection
 * opened for it, which a full pooler never serves and a full server refuses, while ours stand idle.
 */
export class ConnectionPool {
  private readonly busy = new Set<pg.Client>();
  /** The one used last is at the end and goes first, so that those not needed grow old and are given back. */
  private readonly idle: { client: pg.Client; timer: NodeJS.Timeout }[] = [];
  private readonly waiters = new Set<Waiter>();
  private readonly ended = new WeakSet<pg.Client>();
  private opening = 0;
  private growthPause: NodeJS.Timeout | undefined;
  private whenDrained: (() => void) | undefined;

  constructor(private readonly options: PoolOptions) {}

  /** The connection is closed after an error that `spoils` it. */
  async use<Value>(work: (client: pg.Client) => Promise<Value>, spoils: (error: unknown) => boolean): Promise<Value> {
    const client = await this.acquire();
    try {
      return await work(client);
    } catch (error) {
      if (spoils(error)) this.ended.add(client);
      throw error;
    } finally {
      this.release(client);
    }
  }

  /** Fails the statements in flight, which would otherwise wait for their own long timeout. */
  cutAll(): void {
    for (const client of [...this.busy, ...this.idle.map((entry) => entry.client)]) client.connection.stream.destroy();
  }

  /** Waits for the connections that are in use. */
  close(): Promise<void> {
    return new Promise((resolve) => {
      this.whenDrained = resolve;
      clearTimeout(this.growthPause);
      this.rejectWaiters(new Error('the connections are closed'));
      for (const { client } of [...this.idle]) this.dropIdle(client);
      if (this.busy.size === 0) resolve();
    });
  }

  private acquire(): Promise<pg.Client> {
    if (this.whenDrained) return Promise.reject(new Error('the connections are closed'));
    const spare = this.idle.pop();
    if (spare) {
      clearTimeout(spare.timer);
      this.busy.add(spare.client);
      return Promise.resolve(spare.client);
    }
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        this.waiters.delete(waiter);
        const inUse = `${this.busy.size} are in use, and LONGLINE_DATABASE_POOL_SIZE allows ${this.options.size}`;
        reject(new Error(`no connection came free within ${WAIT_TIMEOUT_MS} ms: ${inUse}`));
      };
      const waiter = { resolve, reject, timer: setTimeout(giveUp, WAIT_TIMEOUT_MS) };
      this.waiters.add(waiter);
      this.grow();
    });
  }

  private release(client: pg.Client): void {
    this.busy.delete(client);
    const [waiter] = this.waiters;
    if (this.ended.has(client) || this.whenDrained) {
      hangUp(client);
      if (this.busy.size === 0) this.whenDrained?.();
      this.grow();
    } else if (waiter) {
      this.waiters.delete(waiter);
      clearTimeout(waiter.timer);
      this.busy.add(client);
      waiter.resolve(client);
    } else {
      this.idle.push({ client, timer: setTimeout(() => this.dropIdle(client), IDLE_TIMEOUT_MS).unref() });
    }
  }

  private grow(): void {
    while (!this.growthPause && this.opening < Math.min(this.waiters.size, this.options.size - this.busy.size)) {
      this.opening += 1;
      void this.open();
    }
  }

  private async open(): Promise<void> {
    try {
      const client = await this.options.connect().finally(() => (this.opening -= 1));
      client.on('error', (error) => {
        this.ended.add(client);
        if (this.dropIdle(client)) this.options.onError(error);
      });
      this.release(client);
    } catch (error) {
      if (this.whenDrained) return;
      if (this.busy.size + this.idle.length === 0) return this.rejectWaiters(error);
      // The waiters can make do with the connections that we have.
      this.options.onError(error as Error);
      this.growthPause ??= setTimeout(() => {
        this.growthPause = undefined;
        this.grow();
      }, GROWTH_PAUSE_MS);
    }
  }

  /** Says whether it was idle. */
  private dropIdle(client: pg.Client): boolean {
    const index = this.idle.findIndex((entry) => entry.client === client);
    if (index < 0) return false;
    clearTimeout(this.idle.splice(index, 1)[0]?.timer);
    hangUp(client);
    return true;
  }

  private rejectWaiters(error: unknown): void {
    for (const { reject, timer } of this.waiters) {
      clearTimeout(timer);
      reject(error);
    }
    this.waiters.clear();
  }
}
