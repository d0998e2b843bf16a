import { EventEmitter } from 'node:events';
import pg from 'pg';
import { hangUp, type PostgresServer } from '../../runtime/postgres/server.js';
import { startLoop, TimedOut, within, type Loop } from '../../runtime/time.js';

/** `work`: there may be something to lease. `job`: a job changed. `halt`: stop fetching for a job. */
export type Signal =
  { topic: 'work' | 'sweep' | 'replay' | 'schedule' | 'webhook' } | { topic: 'job' | 'halt' | 'offer'; id: string };

const PING_EVERY_MS = 1000;
const PING_TIMEOUT_MS = 3000;

/** Wake-ups over LISTEN and NOTIFY. One can be missed while reconnecting, so a listener also looks now and then. */
export class Signals {
  /** True from the moment PostgreSQL stops answering until it is back. */
  silent = false;
  private readonly emitter = new EventEmitter().setMaxListeners(0);
  private client: pg.Client | null = null;
  private loop: Loop | null = null;

  constructor(
    private readonly server: PostgresServer,
    private readonly channel: string,
    private readonly onError: (error: Error) => void,
    private readonly onSilence: () => void,
  ) {}

  statement(signal: Signal): string {
    return `NOTIFY "${this.channel}", ${pg.escapeLiteral('id' in signal ? `${signal.topic} ${signal.id}` : signal.topic)}`;
  }

  /** With an id, only for that one. Gives the function that stops listening. */
  on(topic: Signal['topic'], id: string | null, listener: (id: string) => void): () => void {
    const name = id === null ? topic : `${topic} ${id}`;
    this.emitter.on(name, listener);
    this.start();
    return () => this.emitter.off(name, listener);
  }

  start(): void {
    this.loop ??= startLoop(
      () => this.keepListening(),
      (error) => {
        this.silent = error instanceof TimedOut || (this.silent && /timeout/i.test((error as Error).message));
        if (error instanceof TimedOut) this.onSilence();
        this.onError(error as Error);
        this.disconnect();
      },
    );
  }

  async close(): Promise<void> {
    await this.loop?.stop();
    this.disconnect();
  }

  private async keepListening(): Promise<number> {
    if (this.client) {
      await within(PING_TIMEOUT_MS, this.client.query(''));
    } else {
      const client = (this.client = await this.server.connect(`LISTEN "${this.channel}"`));
      client.on('error', () => this.loop?.wake());
      client.on('notification', ({ payload = '' }) => {
        const [topic = '', id] = payload.split(' ');
        this.emitter.emit(topic, id);
        if (id) this.emitter.emit(payload, id);
      });
      this.emitter.emit('work');
    }
    this.silent = false;
    return PING_EVERY_MS;
  }

  private disconnect(): void {
    if (this.client) hangUp(this.client);
    this.client = null;
  }
}
