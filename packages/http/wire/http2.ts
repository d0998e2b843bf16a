import { type ClientHttp2Session, type ClientHttp2Stream, connect, constants } from 'node:http2';
import type { Socket } from 'node:net';
import { codeOf } from '../errors.js';
import { type Connection, MAX_HEAD_BYTES, pauseUntil, type Receiver, type WireRequest } from './connection.js';

const MAX_STREAMS = 100;
const WINDOW_BYTES = 2 ** 20;
/** What a server means by these is that HTTP/1.1 would work. */
const BETTER_ON_HTTP1 = [
  constants.NGHTTP2_PROTOCOL_ERROR,
  constants.NGHTTP2_HTTP_1_1_REQUIRED,
  constants.NGHTTP2_ENHANCE_YOUR_CALM,
  constants.NGHTTP2_INADEQUATE_SECURITY,
];

/**
 * HTTP/2 through Node's own client. Undici's takes a stream that the server resets for a complete one, and drops the
 * requests under way when the server announces an orderly end.
 */
export class Http2Connection implements Connection {
  readonly isShared = true;
  private readonly session: ClientHttp2Session;
  private streams = 0;

  constructor(
    private readonly socket: Socket,
    idleMs: number,
  ) {
    this.session = connect('https://unused.invalid', {
      createConnection: () => socket,
      maxHeaderListPairs: 2000,
      settings: { enablePush: false, initialWindowSize: WINDOW_BYTES, maxHeaderListSize: MAX_HEAD_BYTES },
    });
    // Each stream hears of the error too.
    this.session.on('error', () => {});
    this.session.once('connect', () => this.session.destroyed || this.session.setLocalWindowSize(4 * WINDOW_BYTES));
    this.session.setTimeout(idleMs, () => this.retire());
  }

  get isFree(): boolean {
    const { closed, destroyed, remoteSettings } = this.session;
    const maxStreams = Math.min(remoteSettings?.maxConcurrentStreams ?? MAX_STREAMS, MAX_STREAMS);
    return !closed && !destroyed && this.streams < maxStreams;
  }

  send({ method, path, headers: { host, ...headers }, body }: WireRequest, receiver: Receiver): () => void {
    const length = body === null ? {} : { 'content-length': Buffer.byteLength(body) };
    let stream: ClientHttp2Stream;
    try {
      const head = { ':method': method, ':authority': host, ':path': path, ...headers, ...length };
      stream = this.session.request(head, { endStream: body === null });
    } catch (error) {
      receiver.onError(error, 'dropped');
      return () => {};
    }
    if (body !== null) stream.end(body);
    this.streams += 1;
    this.session.ref();
    receiver.onSent();
    this.listen(stream, receiver);
    return () => stream.close(constants.NGHTTP2_CANCEL);
  }

  private listen(stream: ClientHttp2Stream, receiver: Receiver): void {
    let missingBytes: number | null = null;
    const fail = (error: unknown): void => {
      const isMalformed = BETTER_ON_HTTP1.includes(stream.rstCode) || codeOf(error) === 'ERR_HTTP2_ERROR';
      receiver.onError(error, isMalformed ? 'malformed' : 'dropped');
    };
    stream.on('response', (headers) => {
      const pairs = Object.entries(headers).filter(([name]) => !name.startsWith(':'));
      const fields = pairs.flatMap(([name, values = []]) => [values].flat().flatMap((value) => [name, String(value)]));
      missingBytes = Number(headers['content-length']) || 0;
      receiver.onHead(headers[':status'] ?? 0, fields);
    });
    stream.on('data', (chunk: Buffer) => {
      if (missingBytes !== null) missingBytes -= chunk.length;
      pauseUntil(stream, receiver.onData(chunk));
    });
    stream.on('end', () => {
      // Node also ends a stream that was cancelled, or whose connection went.
      if (missingBytes !== null && missingBytes <= 0 && !stream.rstCode) receiver.onEnd();
    });
    stream.on('error', fail).on('close', () => {
      fail(Object.assign(new Error('closed'), { code: 'EPIPE' }));
      if ((this.streams -= 1) > 0) return;
      if (this.session.closed) this.socket.destroy();
      else this.session.unref();
    });
  }

  retire(): void {
    if (this.streams > 0) return this.session.close();
    this.session.destroy();
    this.socket.destroy();
  }
}
