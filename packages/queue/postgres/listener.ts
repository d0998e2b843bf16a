import { Listener, type ListenerEvents } from '../../runtime/postgres/listener.js';
import type { PostgresServer } from '../../runtime/postgres/server.js';

/** One connection that hears of new messages for all of a hub's consumers, where BullMQ would open one each. */
export class JobListener {
  readonly #subscribers = new Map<() => void, string>();
  readonly #listener: Listener;

  constructor(server: PostgresServer, events: Pick<ListenerEvents, 'onError' | 'onSilence'>) {
    this.#listener = new Listener(server, 'bullmq_jobs', {
      ...events,
      onPayload: (payload) => this.#subscribers.forEach((queue, wake) => queue === payload && wake()),
      onListening: () => this.#subscribers.forEach((_, wake) => wake()),
    });
  }

  /** Calls `wake` whenever the queue may have gained a message. Returns the function that unsubscribes. */
  subscribe(queue: string, wake: () => void): () => void {
    this.#subscribers.set(wake, queue);
    this.#listener.start();
    return () => void this.#subscribers.delete(wake);
  }

  close(): void {
    void this.#listener.close();
  }
}
