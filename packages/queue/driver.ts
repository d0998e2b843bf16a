import type { BackendFactory, IQueueBackend } from 'bullmq';

/** The data of a BullMQ job: bytes on Redis, and text on PostgreSQL. */
export type Stored = Buffer | string;

/** What differs between Redis and PostgreSQL. Each of a hub's channels works through its one driver. */
export interface Driver {
  /** Gives BullMQ a view of one queue over the driver's shared connections. */
  createBackend: BackendFactory<IQueueBackend>;
  /** Resolves once a command can be sent, so that none is buffered and replayed after its caller gave up. */
  whenConnected(): Promise<void>;
  /** A message in the form that the backend stores. */
  wrap(message: Buffer): Stored;
  unwrap(stored: Stored): Buffer;
  /** When the oldest waiting message was sent, in epoch milliseconds. Reads no payload. */
  oldestSentAt(queue: string): Promise<number | null>;
  hasRoom(): Promise<boolean>;
  ping(): Promise<void>;
  check(): Promise<void>;
  destroy(): Promise<void>;
  /** Never waits long for a server that does not answer. */
  close(): Promise<void>;
}

export type ReportError = (error: unknown) => void;
export type Warn = (message: string) => void;
