import { BodyCollector, type SizeLimit } from '../body/collector.js';
import { connectionError, HttpError, tooLarge } from '../errors.js';
import type { Headers } from '../headers.js';
import { isSuccess } from '../status.js';
import type { Turn } from '../types.js';
import type { Connection, Receiver, Trouble, WireRequest } from './connection.js';

/** An unwanted body is read to keep its connection, but only while that is cheaper than a new connection. */
const MAX_DISCARDED_BYTES = 2 ** 17;
const MAX_DISCARD_MS = 200;
const FIRST_ONE_COUNTS = new Set([
  'location',
  'refresh',
  'content-length',
  'retry-after',
  'date',
  'etag',
  'last-modified',
]);

export interface Head {
  status: number;
  /** Lower-case names; never `set-cookie`. */
  headers: Headers;
  setCookies: string[];
}

export interface BodyWish extends SizeLimit {
  /** Whose body is wanted. By default, that of a 2xx. */
  bodyOf?: 'any' | 'none';
  /** Beside those of a success. */
  readsError?: (status: number) => boolean;
}

function trimValue(value: string): string {
  // Not `trim()`, which takes the byte 0xA0 off the end of a UTF-8 character.
  let start = 0;
  let end = value.length;
  while (start < end && value.charCodeAt(start) <= 32) start += 1;
  while (end > start && value.charCodeAt(end - 1) <= 32) end -= 1;
  return value.slice(start, end);
}

function readHead(status: number, fields: string[]): Head {
  const headers: Headers = {};
  const setCookies: string[] = [];
  for (let at = 0; at < fields.length; at += 2) {
    const name = (fields[at] ?? '').toLowerCase();
    const value = trimValue(fields[at + 1] ?? '');
    const earlier = Object.hasOwn(headers, name) ? headers[name] : undefined;
    if (name === 'set-cookie') setCookies.push(value);
    else if (!earlier) headers[name] = value;
    // The last type counts, but a repeat of the same type does not take away its charset.
    else if (name === 'content-type') headers[name] = earlier.startsWith(value) ? earlier : value;
    else if (!FIRST_ONE_COUNTS.has(name)) headers[name] = `${earlier}, ${value}`;
  }
  return { status, headers, setCookies };
}

/** One request and its answer, on a connection of any kind. */
export class Exchange implements Receiver {
  wasSent = false;
  /** It went as one stream of an HTTP/2 connection. */
  wasShared = false;
  head: Head | null = null;
  /** Null when the body is not wanted. */
  body: BodyCollector | null = null;
  error: HttpError | null = null;
  trouble: Trouble | null = null;
  private isOver = false;
  private endsWithHead = false;
  private discardedBytes = 0;
  private discardTimer: NodeJS.Timeout | undefined;
  private stop: (() => void) | null = null;
  private pause: { since: number; resume(): void } | null = null;
  private earlierPausesMs = 0;
  private settle: (() => void) | null = null;

  constructor(
    private readonly wish: BodyWish,
    private readonly turn: Turn,
  ) {}

  /** The time in which we, and not the site, held the body up. */
  get pausedMs(): number {
    return this.earlierPausesMs + (this.pause ? performance.now() - this.pause.since : 0);
  }

  /** Resolves when the exchange is over, however it went. */
  run(connection: Connection, request: WireRequest): Promise<void> {
    this.wasShared = connection.isShared;
    this.endsWithHead = request.method === 'HEAD';
    return new Promise((resolve) => {
      this.settle = resolve;
      this.stop = connection.send(request, this);
    });
  }

  /** Ends it early. Trouble with a body that nobody wants is no failure. */
  cancel(error: HttpError | null): void {
    if (this.isOver) return;
    if (!this.head || this.body || error?.code === 'too_large') this.error = error;
    this.onEnd();
    this.stop?.();
  }

  onSent(): void {
    if (this.isOver) return;
    this.wasSent = true;
    this.turn.sent();
  }

  onHead(status: number, fields: string[]): void {
    if (this.isOver) return;
    this.turn.answered();
    this.head = readHead(status, fields);
    const { bodyOf, maxBytes } = this.wish;
    const hasBody = !this.endsWithHead && status !== 204 && status !== 304;
    if (hasBody && (bodyOf ? bodyOf === 'any' : isSuccess(status) || this.wish.readsError?.(status))) {
      this.body = new BodyCollector(this.head.headers, this.wish);
      if (this.body.isRefused) this.cancel(tooLarge(maxBytes));
    } else {
      this.discardTimer = setTimeout(() => this.cancel(null), MAX_DISCARD_MS);
    }
  }

  onData(chunk: Buffer): Promise<void> | undefined {
    if (this.isOver) return undefined;
    const wantsMore = this.body ? this.body.add(chunk) : (this.discardedBytes += chunk.length) <= MAX_DISCARDED_BYTES;
    if (!wantsMore) return void this.cancel(null);
    const roomBytes = this.pause ? null : this.body?.nextRoomBytes();
    const room = roomBytes ? this.turn.makeRoom?.(roomBytes) : undefined;
    if (!room) return undefined;
    void room.then(() => this.resume());
    return new Promise((resume) => (this.pause = { since: performance.now(), resume }));
  }

  private resume(): void {
    this.earlierPausesMs = this.pausedMs;
    this.pause?.resume();
    this.pause = null;
  }

  onEnd(): void {
    this.isOver = true;
    clearTimeout(this.discardTimer);
    this.resume();
    this.settle?.();
  }

  onError(error: unknown, trouble: Trouble): void {
    if (this.isOver) return;
    this.trouble = trouble;
    if (error instanceof HttpError) this.cancel(error);
    else if (trouble === 'malformed') this.cancel(new HttpError('protocol', 'the answer is not valid HTTP'));
    else if (this.head) this.cancel(new HttpError('truncated', 'the connection ended before the body was complete'));
    else this.cancel(connectionError(error));
  }
}
