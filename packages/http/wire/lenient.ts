import { request } from 'node:http';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { codeOf, HttpError } from '../errors.js';
import { type Connection, MAX_HEAD_BYTES, type Receiver, type WireRequest } from './connection.js';
import { notHttp, tidyHead, type TidyHead } from './tidy-head.js';

/** Browsers pass over a few stray bytes, such as a byte-order mark, before the status line. */
const BEFORE_STATUS_LINE = /^[^]{0,8}?(?=HTTP)/i;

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

/**
 * One exchange with a server that undici cannot read. `node:http` in lenient mode reads the body, after a head that has
 * been tidied for it. The connection is never used again, so a misread length cannot leak into another answer.
 */
export class LenientConnection implements Connection {
  readonly isFree = false;
  readonly isShared = false;

  constructor(private readonly socket: Socket) {}

  send({ method, path, headers, body }: WireRequest, receiver: Receiver): () => void {
    const fail = (error: unknown): void => {
      const isMalformed = codeOf(error).startsWith('HPE_') && codeOf(error) !== 'HPE_INVALID_EOF_STATE';
      receiver.onError(error, isMalformed ? 'malformed' : 'dropped');
    };
    const tidied = this.tidiedSocket(receiver);
    this.socket.on('error', fail);
    const length = body === null ? {} : { 'content-length': Buffer.byteLength(body) };
    request({
      method,
      path,
      headers: { ...headers, ...length, connection: 'close' },
      insecureHTTPParser: true,
      createConnection: () => tidied,
    })
      .on('error', fail)
      .on('response', (response) => {
        response.on('data', (chunk: Buffer) => receiver.onData(chunk));
        response.on('end', () => receiver.onEnd()).on('error', fail);
      })
      .end(body === null ? undefined : Buffer.from(body));
    receiver.onSent();
    return () => this.retire();
  }

  private tidiedSocket(receiver: Receiver): Duplex {
    const { socket } = this;
    let reader: HeadReader | null = new HeadReader();
    const tidied = new Duplex({
      read() {},
      write: (chunk: Buffer, _encoding, done) => void socket.write(chunk, () => done()),
    });
    let isChunked = false;
    let tail = '';
    socket.on('close', () => {
      // Node waits for more after a last chunk that lacks a proper blank line, although the body is whole.
      if (isChunked && /\n0+\r?\n\n?$/.test(tail)) tidied.push('\r\n');
      tidied.push(null);
    });
    socket.on('end', () => socket.destroy());
    socket.on('data', (chunk: Buffer) => {
      tail = (tail + chunk.subarray(-16).toString('latin1')).slice(-16);
      if (!reader) return void tidied.push(chunk);
      try {
        const found = reader.add(chunk);
        if (!found) return;
        reader = null;
        isChunked = found.head.isChunked;
        receiver.onHead(found.head.status, found.head.fields);
        tidied.push(Buffer.concat([Buffer.from(found.head.framing), found.rest]));
      } catch (error) {
        receiver.onError(error, 'malformed');
      }
    });
    socket.resume();
    return tidied;
  }

  retire(): void {
    this.socket.destroy();
  }
}
