import type pg from 'pg';
import { hangUp, type PostgresServer } from '../../runtime/postgres/server.js';
import type { ReportError } from '../driver.js';

const RECONNECT_DELAY_MS = 250;

/** One connection that hears of new messages for all of a hub's consumers, where BullMQ would open one each. */
export class JobListener {
  readonly #subscribers = new Map<() => void, string>();
  #client: pg.Client | undefined;
  #retry: NodeJS.Timeout | undefined;
  #started = false;
  #closed = false;

  constructor(
    private readonly server: PostgresServer,
    private readonly report: ReportError,
  ) {}

  /** Calls `wake` whenever the queue may have gained a message. Returns the function that unsubscribes. */
  subscribe(queue: string, wake: () => void): () => void {
    this.#subscribers.set(wake, queue);
    if (!this.#started && !this.#closed) void this.#listen();
    this.#started = true;
    return () => void this.#subscribers.delete(wake);
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#retry);
    if (this.#client) hangUp(this.#client);
  }

  async #listen(): Promise<void> {
    try {
      const client = (this.#client = await this.server.connect('LISTEN bullmq_jobs'));
      if (this.#closed) return hangUp(client);
      client.once('error', (error) => {
        hangUp(client);
        this.#listenLater(error);
      });
      client.on('notification', ({ payload }) => {
        for (const [wake, queue] of this.#subscribers) if (queue === payload) wake();
      });
      // Whatever was sent before now went unheard.
      for (const wake of this.#subscribers.keys()) wake();
    } catch (error) {
      this.#listenLater(error);
    }
  }

  #listenLater(error: unknown): void {
    if (this.#closed) return;
    this.report(error);
    this.#retry = setTimeout(() => void this.#listen(), RECONNECT_DELAY_MS);
  }
}
