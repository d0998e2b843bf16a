import type { PostgresConnection, QueueBaseOptions } from 'bullmq';
import pg from 'pg';
import { bullmq } from './bullmq.js';
import { settlesWithin } from './deadline.js';
import type { Driver, ReportError } from './driver.js';
import { createEnvelope } from './envelope.js';
import { JobListener } from './postgres-listener.js';
import { prepareSchema } from './postgres-schema.js';
import type { QueueTarget } from './types.js';

/** With the listener, a hub holds at most one more connection than this, however many channels it has. */
const POOL_SIZE = 6;
const MAX_HELD_BYTES = 256 * 1024 * 1024;

/** BullMQ's own connection remembers a failed start for ever. This one tries again. */
class RetryingConnection extends bullmq.PostgresConnection {
  #prepared: Promise<void> | undefined;

  constructor(
    pool: pg.Pool,
    private readonly prepare: () => Promise<void>,
  ) {
    super(pool);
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
  const config: pg.ClientConfig = {
    connectionString: target.url,
    application_name: `longline ${schema}`,
    connectionTimeoutMillis: 4_000,
    query_timeout: 60_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
  const pool = new pg.Pool({
    ...config,
    max: POOL_SIZE,
    onConnect: (client) => client.query(`SET search_path TO "${schema}"; SET synchronous_commit TO off`),
  });
  const clients = new Set<pg.PoolClient>();
  // A connection that breaks while checked out would otherwise raise an uncaught error.
  pool.on('connect', (client) => clients.add(client.on('error', report).once('end', () => clients.delete(client))));
  const connection = new RetryingConnection(pool, () => prepareSchema(pool, schema));
  const listener = new JobListener(config, report);
  await connection.waitUntilReady().catch(report);

  return {
    ...createEnvelope(target.secretKey),

    createBackend: (name, options) =>
      new SharedPostgresBackend(connection, name, options, (wake) => listener.subscribe(name, wake)),

    whenConnected: () => connection.waitUntilReady(),

    async oldestSentAt(queue) {
      const { rows } = await pool.query<{ sent_at: number | null }>(
        `SELECT min(added_at_ms)::float8 AS sent_at FROM job WHERE queue = $1 AND state = 'waiting'`,
        [queue],
      );
      return rows[0]?.sent_at ?? null;
    },

    async hasRoom() {
      const { rows } = await pool.query<{ bytes: number | null }>(
        'SELECT sum(pg_column_size(data))::float8 AS bytes FROM job',
      );
      return (rows[0]?.bytes ?? 0) <= MAX_HELD_BYTES;
    },

    async ping() {
      await pool.query('SELECT 1');
    },

    async destroy() {
      await pool.query(`DROP SCHEMA IF EXISTS "${schema}" CASCADE`);
      connection.forgetSchema();
    },

    async close() {
      await Promise.all([listener.close(), settlesWithin(pool.end(), 1_000)]);
      for (const client of clients) client.connection.stream.destroy();
    },
  };
}
