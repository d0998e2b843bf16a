import { request } from 'node:http';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { codeOf, HttpError } from '../errors.js';
import { type Connection, MAX_HEAD_BYTES, pauseUntil, type Receiver, type WireRequest } from './connection.js';
import { notHttp, tidyHead, type TidyHead } from './tidy-head.js';

/** Browsers pass over a few stray bytes, such as a byte-order mark, before the status line. */
const BEFORE_STATUS_LINE = /^[^]{0,8}?(?=HTTP)/i;

/** Shorter than servers keep a connection, since a request that meets a closed one is not repeated. */
const IDLE_MS = 1500;

/** Gathers bytes until they hold a final head. */
class HeadReader {
  private text = '';
  private skippedBytes = 0;

  add(chunk: Buffer): { head: TidyHead; rest: Buffer } | null {
    let searchFrom = Math.max(this.text.length - 2, 0);
    this.text += chunk.toString('latin1');
    while (this.text.length >= 12) {
      const start = BEFORE_STATUS_LINE.exec(this.text.slice(0, 12))?.[0].length;
      if (start === undefined) throw notHttp();
      const blankLine = /\n\r?\n/g;
      blankLine.lastIndex = Math.max(searchFrom - 12, start);
      const end = blankLine.test(this.text) ? blankLine.lastIndex : null;
      if (this.skippedBytes + (end ?? this.text.length) > MAX_HEAD_BYTES) {
        throw new HttpError('protocol', `the answer's headers are larger than ${MAX_HEAD_BYTES} bytes`);
      }
      if (end === null) break;
      const head = tidyHead(this.text.slice(start, end));
      this.text = this.text.slice(end);
      if (head.status >= 200) return { head, rest: Buffer.from(this.text, 'latin1') };
      this.skippedBytes += end;
      searchFrom = 0;
    }
    return null;
  }
}

/** One answer's bytes, as a stream that `node:http` can read: the same, but with a flawless head. */
class TidiedAnswer {
  readonly stream: Duplex;
  private readonly reader = new HeadReader();
  private head: TidyHead | null = null;
  private bodyBytes = 0;
  private tail = '';

  constructor(
    socket: Socket,
    readonly receiver: Receiver,
  ) {
    this.stream = new Duplex({
      read() {},
      write: (chunk: Buffer, _encoding, done) => void socket.write(chunk, () => done()),
    });
  }

  /** Whether the bytes so far end just where the head said, and the server takes another request. */
  get leavesConnectionClean(): boolean {
    const { head } = this;
    if (!head?.keepsAlive) return false;
    return head.isChunked ? this.tail.endsWith('\r\n0\r\n\r\n') : this.bodyBytes === head.length;
  }

  add(chunk: Buffer): void {
    this.tail = (this.tail + chunk.subarray(-16).toString('latin1')).slice(-16);
    if (this.head) {
      this.bodyBytes += chunk.length;
      return void this.stream.push(chunk);
    }
    try {
      const found = this.reader.add(chunk);
      if (!found) return;
      this.head = found.head;
      this.bodyBytes = found.rest.length;
      this.receiver.onHead(found.head.status, found.head.fields);
      this.stream.push(Buffer.concat([Buffer.from(found.head.framing), found.rest]));
    } catch (error) {
      this.receiver.onError(error, 'malformed');
    }
  }

  end(): void {
    // Node waits for more after a last chunk that lacks a proper blank line, although the body is whole.
    if (this.head?.isChunked && /\n0+\r?\n\n?$/.test(this.tail)) this.stream.push('\r\n');
    this.stream.push(null);
  }
}

function report(receiver: Receiver, error: unknown): void {
  const isMalformed = codeOf(error).startsWith('HPE_') && codeOf(error) !== 'HPE_INVALID_EOF_STATE';
  receiver.onError(error, isMalformed ? 'malformed' : 'dropped');
}

/**
 * HTTP/1.1 with answers that undici cannot read. `node:http` in lenient mode reads the body, after a head that has been
 * tidied for it. The connection is used again only after an exact answer, so a misread length cannot leak into the next.
 */
export class LenientConnection implements Connection {
  readonly isShared = false;
  private answer: TidiedAnswer | null = null;

  constructor(
    private readonly socket: Socket,
    private readonly options: { keepAlive: boolean },
  ) {
    socket.on('data', (chunk: Buffer) => (this.answer ? this.answer.add(chunk) : this.retire()));
    socket.on('error', (error) => this.answer && report(this.answer.receiver, error));
    socket.on('end', () => this.retire()).on('timeout', () => this.retire());
    socket.on('close', () => this.answer?.end());
  }

  get isFree(): boolean {
    return this.answer === null && !this.socket.destroyed;
  }

  send({ method, path, headers, body }: WireRequest, receiver: Receiver): () => void {
    const { socket, options } = this;
    const answer = (this.answer = new TidiedAnswer(socket, receiver));
    const fail = (error: unknown): void => report(receiver, error);
    const finish = (): void => {
      if (options.keepAlive && answer.leavesConnectionClean && socket.writableLength === 0) {
        this.answer = null;
        socket.setTimeout(IDLE_MS);
      }
      receiver.onEnd();
    };
    const length = body === null ? {} : { 'content-length': Buffer.byteLength(body) };
    socket.setTimeout(0).resume();
    request({
      method,
      path,
      headers: { ...headers, ...length, connection: options.keepAlive ? 'keep-alive' : 'close' },
      insecureHTTPParser: true,
      createConnection: () => answer.stream,
    })
      .on('error', fail)
      .on('response', (response) => {
        response.on('data', (chunk: Buffer) => pauseUntil(socket, receiver.onData(chunk)));
        response.on('end', finish).on('error', fail);
      })
      .end(body === null ? undefined : Buffer.from(body));
    receiver.onSent();
    return () => this.retire();
  }

  retire(): void {
    this.socket.destroy();
  }
}
