import { EventEmitter } from 'node:events';
import pg from 'pg';
import { Listener } from '../../runtime/postgres/listener.js';
import type { PostgresServer } from '../../runtime/postgres/server.js';

/** `work`: there may be something to lease. `job`: a job changed. `ended`: it has ended. `halt`: stop fetching for it. */
export type Signal =
  | { topic: 'work' | 'sweep' | 'replay' | 'schedule' | 'webhook' }
  | { topic: 'job' | 'ended' | 'halt' | 'offer'; id: string };

/** Wake-ups over LISTEN and NOTIFY. One can be missed while reconnecting, so a listener also looks now and then. */
export class Signals {
  private readonly emitter = new EventEmitter().setMaxListeners(0);
  private readonly listener: Listener;

  constructor(
    server: PostgresServer,
    private readonly channel: string,
    onError: (error: Error) => void,
    onSilence: () => void,
  ) {
    this.listener = new Listener(server, channel, {
      onError,
      onSilence,
      onListening: () => this.emitter.emit('work'),
      onPayload: (payload) => {
        const [topic = '', id] = payload.split(' ');
        this.emitter.emit(topic, id);
        if (id) this.emitter.emit(payload, id);
      },
    });
  }

  /** True from the moment PostgreSQL stops answering until it is back. */
  get silent(): boolean {
    return this.listener.silent;
  }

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
    this.listener.start();
  }

  close(): Promise<void> {
    return this.listener.close();
  }
}
