import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, type ConnectionOptions, type TLSSocket } from 'node:tls';
import { codeOf, connectionError, HttpError } from '../errors.js';
import type { AddressGuard } from '../guard.js';
import { bareHost } from '../site.js';
import type { Addresses } from './dns.js';
import { tlsError } from './tls.js';

/** Node drops an attempt when it starts the next, so this must be enough for a far-away host. */
const PER_ADDRESS_MS = 2000;
const MAX_ADDRESSES = 4;

export interface Endpoint {
  hostname: string;
  port: number;
}

export function endpointOf({ hostname, port, protocol }: URL): Endpoint {
  return { hostname, port: Number(port || (protocol === 'https:' ? 443 : 80)) };
}

const ignore = (): void => {};

/** The steps that lead to one connection. Cheaper than an AbortSignal, which matters with a new host every few pages. */
export class Dial {
  private reason: Error | null = null;
  private interrupt: (reason: Error) => void = ignore;
  private socket: Socket | null = null;

  constructor(private readonly guard: AddressGuard) {}

  /** Fails the step under way and all later ones. */
  cancel(reason: Error): void {
    this.reason ??= reason;
    this.interrupt(this.reason);
    this.socket?.destroy();
  }

  step<T>(start: (resolve: (value: T) => void, reject: (error: unknown) => void) => void): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.reason) return reject(this.reason);
      this.interrupt = reject;
      start(resolve, reject);
    });
  }

  private wait<T>(start: () => Promise<T>): Promise<T> {
    return this.step((resolve, reject) => void start().then(resolve, reject));
  }

  resolve(hostname: string): Promise<Addresses> {
    return this.wait(() => this.guard.resolve(hostname));
  }

  /** Connects to the very addresses that the guard passed, so a name cannot change its answer in between. */
  async tcp({ hostname, port }: Endpoint, { isOperators = false } = {}): Promise<Socket> {
    const { known, late } = await (isOperators ? this.wait(() => this.guard.lookUp(hostname)) : this.resolve(hostname));
    try {
      return await this.connect(known, port);
    } catch (error) {
      const more = late ? await this.wait(() => late) : [];
      if (more.length === 0) throw error;
      return this.connect(more, port);
    }
  }

  private connect(addresses: string[], port: number): Promise<Socket> {
    return this.step((resolve, reject) => {
      const socket = (this.socket = connectToAny(addresses, port));
      socket.on('error', (error) => reject(connectionError(error))).once('connect', () => resolve(socket));
    });
  }

  tls(socket: Socket, hostname: string, options: ConnectionOptions): Promise<TLSSocket> {
    const host = bareHost(hostname);
    return this.step((resolve, reject) => {
      const secure = connectTls({ ...options, socket, host, servername: isIP(host) ? undefined : host });
      this.socket = secure;
      secure.once('secureConnect', () => resolve(secure));
      secure.on('error', (error) => {
        const wasDropped = ['ECONNRESET', 'EPIPE', 'ETIMEDOUT'].includes(codeOf(error));
        reject(wasDropped || error instanceof HttpError ? connectionError(error) : tlsError(error));
        secure.destroy();
      });
    });
  }
}

function connectToAny(addresses: string[], port: number): Socket {
  if (addresses.length === 1) return connect({ host: addresses[0], port, noDelay: true });
  const candidates = [4, 6].flatMap((family) =>
    addresses
      .filter((address) => isIP(address) === family)
      .slice(0, MAX_ADDRESSES)
      .map((address) => ({ address, family })),
  );
  return connect({
    host: 'resolved.invalid',
    port,
    noDelay: true,
    autoSelectFamily: true,
    autoSelectFamilyAttemptTimeout: PER_ADDRESS_MS,
    lookup: (_name, _options, callback) => process.nextTick(callback, null, candidates),
  });
}
