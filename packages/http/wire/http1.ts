import type { Socket } from 'node:net';
import type { Dispatcher } from 'undici';
import Client from 'undici/lib/dispatcher/client.js';
import { codeOf } from '../errors.js';
import { type Connection, MAX_HEAD_BYTES, type Receiver, type WireRequest } from './connection.js';

/** The socket is given and each request names its host, so undici needs no real origin. */
const NO_ORIGIN = new URL('http://unused.invalid');

/**
 * Leaves what arrives in the socket, which soon stops the sender. Undici's own pause fails an assertion, and ends the
 * process, if the server closes meanwhile. A read of no bytes is the socket's own, and has to pass.
 */
function withholdData(socket: Socket, resumed: Promise<void>): void {
  const read = socket.read.bind(socket);
  socket.read = (size): unknown => (size === 0 ? read(0) : null);
  void resumed.then(() => {
    Reflect.deleteProperty(socket, 'read');
    if (!socket.destroyed) socket.emit('readable');
  });
}

/** HTTP/1.1 through undici, on one socket. It never reconnects, so no request can go out unpaced or unguarded. */
export class Http1Connection implements Connection {
  readonly isShared = false;
  private readonly client: Client;
  private receiver: Receiver | null = null;

  constructor(
    private readonly socket: Socket,
    idleMs: number,
  ) {
    // Ahead of undici's listener, which takes a reset for the end of a body without a stated length.
    socket.on('error', (error) => {
      if (codeOf(error) === 'ECONNRESET') this.receiver?.onError(error, 'dropped');
    });
    this.client = new Client(NO_ORIGIN, {
      connect: (_options, callback) =>
        queueMicrotask(() => {
          if (!socket.destroyed) callback(null, socket);
          else callback(Object.assign(new Error('closed'), { code: 'EPIPE' }), null);
        }),
      maxHeaderSize: MAX_HEAD_BYTES,
      headersTimeout: 0,
      bodyTimeout: 0,
      keepAliveTimeout: idleMs,
      keepAliveMaxTimeout: idleMs,
      keepAliveTimeoutThreshold: 500,
    });
  }

  get isFree(): boolean {
    return this.receiver === null && !this.socket.destroyed;
  }

  send({ method, path, headers, body }: WireRequest, receiver: Receiver): () => void {
    const { socket } = this;
    const bytesBefore = socket.bytesRead;
    let hasHead = false;
    this.receiver = receiver;
    const handler: Dispatcher.DispatchHandler = {
      onConnect: () => receiver.onSent(),
      onHeaders: (status, fields) => {
        if (status < 200) return true;
        hasHead = true;
        receiver.onHead(
          status,
          fields.map((field) => field.toString('latin1')),
        );
        return true;
      },
      onData: (chunk) => {
        const resumed = receiver.onData(chunk);
        if (resumed) withholdData(socket, resumed);
        return true;
      },
      onComplete: () => {
        this.receiver = null;
        receiver.onEnd();
      },
      onError: (error) => {
        const code = codeOf(error);
        const isMalformed = hasHead
          ? error.name === 'HTTPParserError' && code !== 'HPE_INVALID_EOF_STATE' && !socket.readableEnded
          : socket.bytesRead > bytesBefore;
        receiver.onError(error, isMalformed ? 'malformed' : 'dropped');
      },
    };
    this.client.dispatch({ method, path, headers, body }, handler);
    return () => this.retire();
  }

  retire(): void {
    this.socket.destroy();
  }
}
