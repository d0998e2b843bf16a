import type { PostgresConnection, QueueBaseOptions } from 'bullmq';
import type pg from 'pg';
import { ConnectionPool } from '../../runtime/postgres/pool.js';
import { PostgresServer } from '../../runtime/postgres/server.js';
import { bullmq } from '../bullmq.js';
import { settlesWithin } from '../deadline.js';
import type { Driver, ReportError } from '../driver.js';
import { createEnvelope } from './envelope.js';
import { JobListener } from './listener.js';
import { prepareSchema } from './schema.js';
import type { QueueTarget } from '../types.js';

/** With the listener, a hub holds at most one more connection than this, however many channels it has. */
const POOL_SIZE = 6;
const MAX_HELD_BYTES = 256 * 1024 * 1024;
const UNDEFINED_TABLE = '42P01';

type Query = <Row extends object>(text: string, values?: unknown[]) => Promise<pg.QueryResult<Row>>;

/** BullMQ knows a pool by these four methods. With a listener of our own, it calls only `query` and `on`. */
const asPgPool = (query: Query): pg.Pool => ({ query, connect() {}, end() {}, on() {} }) as unknown as pg.Pool;

/** BullMQ's own connection remembers a failed start for ever. This one tries again. */
class RetryingConnection extends bullmq.PostgresConnection {
  #prepared: Promise<void> | undefined;

  constructor(
    query: Query,
    private readonly prepare: () => Promise<void>,
  ) {
    super(asPgPool(query));
  }

  override waitUntilReady(): Promise<void> {
    return (this.#prepared ??= this.prepare().catch((error: unknown) => {
      this.forgetSchema();
      throw error;
    }));
  }

  forgetSchema(): void {
    this.#prepared = undefined;
  }
}

class SharedPostgresBackend extends bullmq.PostgresQueueBackend {
  #mayHaveJob = true;
  #stopped = false;
  #endWait: (() => void) | undefined;
  #unsubscribe: (() => void) | undefined;

  constructor(
    connection: PostgresConnection,
    name: string,
    options: QueueBaseOptions,
    private readonly subscribe: (wake: () => void) => () => void,
  ) {
    super(connection, name, { ...options, connection: {} }, false);
  }

  /** Every query waits for the schema by itself. */
  override async waitUntilReady(): Promise<void> {}

  override async moveToActive(token: string, name?: string): Promise<unknown[]> {
    const next: unknown[] = await super.moveToActive(token, name);
    // One wake-up can stand for several messages.
    if (next[0]) this.#mayHaveJob = true;
    return next;
  }

  override async waitForJob(timeoutSeconds: number): Promise<null> {
    if (this.#stopped) return null;
    this.#unsubscribe ??= this.subscribe(() => {
      this.#mayHaveJob = true;
      this.#endWait?.();
    });
    if (!this.#mayHaveJob) {
      await settlesWithin(new Promise<void>((resolve) => (this.#endWait = resolve)), timeoutSeconds * 1000);
    }
    this.#mayHaveJob = false;
    return null;
  }

  override async disconnectBlocking(): Promise<void> {
    this.#stopped = true;
    this.#unsubscribe?.();
    this.#endWait?.();
  }
}

export async function openPostgresDriver(target: QueueTarget, report: ReportError): Promise<Driver> {
  const schema = `${target.namespace}_queue`;
  const server = new PostgresServer(target.url, { application_name: `longline ${schema}` });
  const pool = new ConnectionPool({
    size: POOL_SIZE,
    connect: () => server.connect(`SET search_path TO "${schema}"; SET synchronous_commit TO off`),
    onError: report,
  });
  const withClient = <Value>(work: (client: pg.Client) => Promise<Value>): Promise<Value> => pool.use(work, () => true);
  const query: Query = (text, values) => withClient((client) => client.query(text, values));
  const connection = new RetryingConnection(query, () => withClient((client) => prepareSchema(client, schema)));
  const listener = new JobListener(server, { onError: report, onSilence: () => pool.cutAll() });
  // The first check of the hub says what went wrong.
  await connection.waitUntilReady().catch(() => {});

  async function ping(): Promise<void> {
    await query('DELETE FROM job WHERE false').catch((error: pg.DatabaseError) => {
      // Losing the tables costs what a flush of Redis does, so the next call makes them anew.
      if (error.code === UNDEFINED_TABLE) connection.forgetSchema();
      throw new Error(`the queue in PostgreSQL cannot be written: ${error.message}`);
    });
  }

  return {
    ...createEnvelope(target.secretKey),

    createBackend: (name, options) =>
      new SharedPostgresBackend(connection, name, options, (wake) => listener.subscribe(name, wake)),

    whenConnected: () => connection.waitUntilReady(),

    async oldestSentAt(queue) {
      const { rows } = await query<{ sent_at: number | null }>(
        `SELECT min(added_at_ms)::float8 AS sent_at FROM job WHERE queue = $1 AND state = 'waiting'`,
        [queue],
      );
      return rows[0]?.sent_at ?? null;
    },

    async hasRoom() {
      const { rows } = await query<{ bytes: number | null }>(
        'SELECT sum(pg_column_size(data))::float8 AS bytes FROM job',
      );
      return (rows[0]?.bytes ?? 0) <= MAX_HELD_BYTES;
    },

    ping,
    check: ping,

    async destroy() {
      await query(`DROP SCHEMA IF EXISTS "${schema}" CASCADE`);
      connection.forgetSchema();
    },

    async close() {
      listener.close();
      await settlesWithin(pool.close(), 1_000);
      pool.cutAll();
    },
  };
}
