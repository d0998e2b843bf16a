import type { Readable } from 'node:stream';
import type { Headers } from '../headers.js';

/** Chromium's limit. */
export const MAX_HEAD_BYTES = 256 * 1024;

/** Whether sending it twice does no more than sending it once. */
export const isRepeatable = (method: string): boolean => method !== 'POST' && method !== 'PATCH';

export interface WireRequest {
  method: string;
  /** The request target. */
  path: string;
  /** With `host`. */
  headers: Headers;
  body: string | Buffer | null;
}

/** Hears of one exchange. After `onEnd` or `onError`, or after it has stopped the exchange, it ignores the rest. */
export interface Receiver {
  onSent(): void;
  /** The final head. `fields` holds names and values by turns, a character for each byte. */
  onHead(status: number, fields: string[]): void;
  /** After a promise, nothing more should be read until it resolves, which it does at the latest with the end. */
  onData(chunk: Buffer): Promise<void> | undefined;
  onEnd(): void;
  onError(error: unknown, trouble: Trouble): void;
}

export function pauseUntil(stream: Readable, resumed: Promise<void> | undefined): void {
  if (!resumed) return;
  stream.pause();
  void resumed.then(() => stream.resume());
}

/** `malformed`: a more lenient reader may make sense of the answer. `dropped`: the connection ended or broke. */
export type Trouble = 'malformed' | 'dropped';

export interface Connection {
  /** Whether it can take another request now. */
  readonly isFree: boolean;
  /** Whether it carries several requests at once. */
  readonly isShared: boolean;
  /** Gives the function that stops the exchange. */
  send(request: WireRequest, receiver: Receiver): () => void;
  /** Takes no more requests, and ends when those under way have. */
  retire(): void;
}
