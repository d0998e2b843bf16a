import pg from 'pg';
import { settlesWithin } from './deadline.js';
import type { ReportError } from './driver.js';

const RECONNECT_DELAY_MS = 250;

/** One connection that hears of new messages for all of a hub's consumers, where BullMQ would open one each. */
export class JobListener {
  readonly #subscribers = new Map<() => void, string>();
  #client: pg.Client | undefined;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    private readonly config: pg.ClientConfig,
    private readonly report: ReportError,
  ) {}

  /** Calls `wake` whenever the queue may have gained a message. Returns the function that unsubscribes. */
  subscribe(queue: string, wake: () => void): () => void {
    this.#subscribers.set(wake, queue);
    if (!this.#client && !this.#closed) void this.#listen();
    return () => void this.#subscribers.delete(wake);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    if (!this.#client) return;
    await settlesWithin(this.#client.end(), 500);
    this.#client.connection.stream.destroy();
  }

  async #listen(): Promise<void> {
    const client = (this.#client = new pg.Client(this.config));
    let lost = false;
    const reconnect = (error: unknown): void => {
      if (lost || this.#closed) return;
      lost = true;
      this.report(error);
      client.connection.stream.destroy();
      this.#retry = setTimeout(() => void this.#listen(), RECONNECT_DELAY_MS);
    };
    client.on('error', reconnect);
    client.on('notification', ({ payload }) => {
      for (const [wake, queue] of this.#subscribers) if (queue === payload) wake();
    });
    try {
      await client.connect();
      await client.query('LISTEN bullmq_jobs');
      // Whatever was sent before now went unheard.
      for (const wake of this.#subscribers.keys()) wake();
    } catch (error) {
      reconnect(error);
    }
  }
}
