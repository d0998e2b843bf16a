export interface SendOptions {
  /** A message with an id that the queue already holds is dropped. No colons. */
  id?: string;
  /** From 1, which goes first, to 100,000. */
  priority?: number;
  /** Bytes that travel beside the JSON, which saves encoding them. */
  attachments?: Uint8Array[];
}

export interface Consumer {
  /** Takes no more messages, and waits for those in hand. */
  close(): Promise<void>;
}

/** What came with the message in a handler's hand, and what it can do with it. */
export interface Delivered {
  attachments: Buffer[];
  /** It stays in hand, but no longer counts toward the consumer's concurrency. */
  stepAside(): void;
  /** When the handler returns, it goes back to the queue for this long, with no attempt used. */
  postpone(ms: number): void;
}

export interface QueueCounts {
  waiting: number;
  active: number;
  delayed: number;
  failed: number;
  /** How long the oldest waiting message has waited; 0 with none. */
  oldestWaitMs: number;
}

/**
 * - `at-most-once`: never handed out twice, and gone once handled, failed or stalled.
 * - `retried`: tried again after an error or a consumer's death, then kept as failed until `locate` sees it.
 */
export type Delivery = 'at-most-once' | 'retried';

/** One named queue of JSON messages. Calls reject within a few seconds while the backend is away. */
export interface Channel<Message> {
  send(message: Message, options?: SendOptions): Promise<void>;
  consume(handle: (message: Message, delivered: Delivered) => Promise<void>, concurrency: number): Consumer;
  /** Whether a message is still on its way. A failed one is removed as it is reported. */
  locate(id: string): Promise<'held' | 'failed' | 'absent'>;
  counts(): Promise<QueueCounts>;
  /**
   * Forgets the channel in this process. The queue keeps its messages, and its consumers go on: they may belong to
   * another service on the same hub.
   */
  release(): void;
  /** Releases the channel, and removes the queue with all that it holds. */
  destroy(): Promise<void>;
}

export interface QueueHub {
  /** Cheap: the same name gives the same channel, and channels share the hub's connection for sending. */
  channel<Message>(name: string, delivery: Delivery): Channel<Message>;
  /** False while the backend holds so much that no large message should be added. */
  hasRoom(): Promise<boolean>;
  /** Rejects while messages cannot get through. */
  ping(): Promise<void>;
  /** Rejects, with the reason, while no new work should be begun: with a `Refusal`, if waiting will not help. */
  check(): Promise<void>;
  /** Removes everything in this hub's namespace. */
  destroy(): Promise<void>;
  close(): Promise<void>;
}

export interface QueueTarget {
  /** `postgres://`, or one of the forms of `REDIS_URL`. */
  url: string;
  /** Keeps installations on one server apart. Lower-case letters, digits and underscores. */
  namespace: string;
  /** Encrypts messages on a backend that writes them to disk. */
  secretKey?: string;
}
