import { hash } from 'node:crypto';
import type { Duplex } from 'node:stream';
import pg from 'pg';
import { messageOf } from '../../contracts/errors.js';
import { Vault } from '../../runtime/vault.js';
import { Signals, type Signal } from './signals.js';

export interface DatabaseOptions {
  url: string;
  /** The schema that holds the tables. */
  namespace: string;
  secretKey?: string;
  onError(error: Error): void;
}

export interface Queryable {
  readonly db: Database;
  /** `sql` must be a constant: each text is prepared once for each connection. */
  query<Row>(sql: string, values?: unknown[]): Promise<Row[]>;
}

export interface Transaction extends Queryable {
  /** For what must not happen if the transaction is rolled back or run again. */
  afterCommit(action: () => void): void;
  /** Sent with the commit. */
  signal(signal: Signal): void;
}

export interface TransactionOptions {
  /** A lock across the whole installation, held until the end. */
  lock?: 'leasing' | 'migrating';
  /** False for a change whose loss in a crash costs only a wait: the commit then does not wait for the disk. */
  durable?: boolean;
}

/** PostgreSQL cannot be reached. The same call may work a moment later. */
export class DatabaseAway extends Error {
  override readonly name = 'DatabaseAway';
}

const POOL_SIZE = 16;
const CONNECT_TIMEOUT_MS = 3000;
const QUERY_TIMEOUT_MS = 60_000;
const DEADLOCK = '40P01';
const MAX_DEADLOCK_TRIES = 5;

const SESSION_SETTINGS = [
  // Prepared plans are kept, and one made while a table was empty would go on scanning it when it is huge.
  'enable_seqscan = off',
  'jit = off',
  // A frozen process must not hold a job's lock against the rest of the fleet.
  "idle_in_transaction_session_timeout = '8s'",
];

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);
types.setTypeParser(pg.types.builtins.NUMERIC, Number);

const statementNames = new Map<string, string>();

/** Anything but a verdict of the server on the statement itself means that the connection is no good. */
function classify(error: unknown): Error {
  if (error instanceof pg.DatabaseError && !/^(08|53|57P|25P03|25006)/.test(error.code ?? '')) return error;
  return new DatabaseAway(`PostgreSQL is unavailable: ${messageOf(error)}`);
}

async function run<Row>(client: pg.ClientBase, sql: string, values?: unknown[]): Promise<Row[]> {
  if (values && !statementNames.has(sql)) statementNames.set(sql, hash('sha256', sql).slice(0, 16));
  try {
    return (await client.query(values ? { name: statementNames.get(sql), text: sql, values } : { text: sql }))
      .rows as Row[];
  } catch (error) {
    throw classify(error);
  }
}

export class Database implements Queryable {
  readonly db = this;
  readonly namespace: string;
  readonly vault: Vault;
  readonly signals: Signals;
  private readonly pool: pg.Pool;
  private readonly sockets = new Set<Duplex>();
  private readonly configured = new WeakSet<pg.PoolClient>();

  constructor({ url, namespace, secretKey, onError }: DatabaseOptions) {
    const connection: pg.ClientConfig = {
      connectionString: url,
      application_name: 'longline',
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      query_timeout: QUERY_TIMEOUT_MS,
      keepAlive: true,
      types,
    };
    this.namespace = namespace;
    this.vault = new Vault(secretKey);
    // Cutting a connection fails the statement that waits on it, which would otherwise wait for its own long timeout.
    this.signals = new Signals(connection, namespace, onError, () =>
      this.sockets.forEach((socket) => socket.destroy()),
    );
    this.pool = new pg.Pool({ ...connection, max: POOL_SIZE, idleTimeoutMillis: 300_000 });
    this.pool.on('error', (error) => this.pool.ending || onError(error));
    this.pool.on('connect', (client) => {
      // A connection that breaks between two statements reports it here, and again to the next statement.
      client.on('error', () => {});
      const { stream } = client.connection;
      this.sockets.add(stream.once('close', () => this.sockets.delete(stream)));
    });
  }

  query<Row>(sql: string, values?: unknown[]): Promise<Row[]> {
    return this.withClient((client) => run<Row>(client, sql, values));
  }

  /** `work` is run again after a deadlock, so it must have no effect outside the database. */
  async transaction<Value>(
    work: (tx: Transaction) => Promise<Value>,
    options: TransactionOptions = {},
  ): Promise<Value> {
    for (let tries = 1; ; tries += 1) {
      try {
        return await this.withClient((client) => this.transact(client, work, options));
      } catch (error) {
        if ((error as pg.DatabaseError).code !== DEADLOCK || tries === MAX_DEADLOCK_TRIES) throw error;
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.signals.close(), this.pool.end()]);
  }

  private async transact<Value>(
    client: pg.PoolClient,
    work: (tx: Transaction) => Promise<Value>,
    { lock, durable = true }: TransactionOptions,
  ): Promise<Value> {
    const actions: (() => void)[] = [];
    const ending = new Set<string>();
    const opening = ['BEGIN'];
    if (!durable) opening.push('SET LOCAL synchronous_commit = off');
    if (lock) opening.push(`SELECT pg_advisory_xact_lock(hashtext('${this.namespace}'), hashtext('${lock}'))`);
    let value: Value;
    try {
      await run(client, opening.join(';'));
      value = await work({
        db: this,
        query: (sql, values) => run(client, sql, values),
        afterCommit: (action) => actions.push(action),
        signal: (signal) => ending.add(this.signals.statement(signal)),
      });
      await run(client, [...ending, 'COMMIT'].join(';'));
    } catch (error) {
      if (!(error instanceof DatabaseAway)) await run(client, 'ROLLBACK');
      throw error;
    }
    for (const action of actions) action();
    return value;
  }

  private async withClient<Value>(work: (client: pg.PoolClient) => Promise<Value>): Promise<Value> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw classify(error);
    });
    let broken = false;
    try {
      if (!this.configured.has(client)) {
        const settings = [`search_path = "${this.namespace}"`, ...SESSION_SETTINGS];
        await run(client, settings.map((setting) => `SET ${setting}`).join(';'));
        this.configured.add(client);
      }
      return await work(client);
    } catch (error) {
      broken = error instanceof DatabaseAway;
      throw error;
    } finally {
      client.release(broken);
    }
  }
}

/** The request cannot be carried out in the job's present state. */
export class Conflict extends Error {
  override readonly name = 'Conflict';
}
