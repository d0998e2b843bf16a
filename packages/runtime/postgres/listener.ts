import type pg from 'pg';
import { startLoop, TimedOut, within, type Loop } from '../time.js';
import { hangUp, type PostgresServer } from './server.js';

const PING_EVERY_MS = 1000;
const PING_TIMEOUT_MS = 3000;

export interface ListenerEvents {
  onPayload(payload: string): void;
  /** Whatever was sent before now went unheard. */
  onListening(): void;
  /** The server has stopped answering, so other connections to it are likely dead too. */
  onSilence(): void;
  onError(error: Error): void;
}

/** Keeps one connection listening on a channel, and pings it, since a server that is gone may close nothing. */
export class Listener {
  /** True from the moment PostgreSQL stops answering until it is back. */
  silent = false;
  private client: pg.Client | null = null;
  private loop: Loop | null = null;
  private isClosed = false;

  constructor(
    private readonly server: PostgresServer,
    private readonly channel: string,
    private readonly events: ListenerEvents,
  ) {}

  start(): void {
    if (this.isClosed) return;
    this.loop ??= startLoop(
      () => this.keepListening(),
      (error) => {
        if (this.isClosed) return;
        this.silent = error instanceof TimedOut || (this.silent && /timeout/i.test((error as Error).message));
        if (error instanceof TimedOut) this.events.onSilence();
        this.events.onError(error as Error);
        this.disconnect();
      },
    );
  }

  /** Hangs up at once, and resolves when a connection that was being made has been dropped too. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.disconnect();
    await this.loop?.stop();
    this.disconnect();
  }

  private async keepListening(): Promise<number> {
    if (this.client) {
      await within(PING_TIMEOUT_MS, this.client.query(''));
    } else {
      const client = (this.client = await this.server.connect(`LISTEN "${this.channel}"`));
      client.on('error', () => this.loop?.wake());
      client.on('notification', ({ payload = '' }) => this.events.onPayload(payload));
      this.events.onListening();
    }
    this.silent = false;
    return PING_EVERY_MS;
  }

  private disconnect(): void {
    if (this.client) hangUp(this.client);
    this.client = null;
  }
}
