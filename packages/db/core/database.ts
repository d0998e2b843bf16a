import { hash } from 'node:crypto';
import pg from 'pg';
import { messageOf } from '../../contracts/errors.js';
import { ConnectionPool } from '../../runtime/postgres/pool.js';
import { PostgresServer } from '../../runtime/postgres/server.js';
import { MustRestart } from '../../runtime/readiness.js';
import { Vault } from '../../runtime/vault.js';
import type { Bucket } from './bucket.js';
import { Signals, type Signal } from './signals.js';

export interface DatabaseOptions {
  url: string;
  /** The schema that holds the tables. */
  namespace: string;
  secretKey?: string;
  poolSize: number;
  /** Where new bodies and screenshots go, in place of a table. */
  bucket?: Bucket;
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
  /** As the option `lock`, but from here on. */
  lock(name: NonNullable<TransactionOptions['lock']>): Promise<unknown>;
}

export interface TransactionOptions {
  /** A lock across the whole installation, held until the end. */
  lock?: 'leasing' | 'migrating';
  /** False for a change whose loss in a crash costs only a wait: the commit then does not wait for the disk. */
  durable?: boolean;
  /** In place of the usual limit on each statement. */
  statementTimeoutMs?: number;
}

/** PostgreSQL cannot be reached or cannot work. The same call may work a moment later. */
export class DatabaseAway extends Error {
  override readonly name = 'DatabaseAway';
}

const UNDEFINED_TABLE = '42P01';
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

const NO_TABLES =
  "Longline's tables are gone from PostgreSQL: restore them from a backup, or restart to begin with empty ones";

const away = (cause: unknown): DatabaseAway =>
  new DatabaseAway(`PostgreSQL is unavailable: ${messageOf(cause)}`, { cause });

/** Anything but a verdict of the server on the statement itself means that the connection is no good. */
function classify(error: unknown): Error {
  return error instanceof pg.DatabaseError && !/^(08|53|57|58|25P03|25006)/.test(error.code ?? '')
    ? error
    : away(error);
}

async function run<Row>(client: pg.Client, sql: string, values?: unknown[], timeoutMs?: number): Promise<Row[]> {
  if (values && !statementNames.has(sql)) statementNames.set(sql, hash('sha256', sql).slice(0, 16));
  const statement = { name: values && statementNames.get(sql), text: sql, values, query_timeout: timeoutMs };
  try {
    return (await client.query(statement)).rows as Row[];
  } catch (error) {
    throw classify(error);
  }
}

export class Database implements Queryable {
  readonly db = this;
  readonly namespace: string;
  readonly vault: Vault;
  readonly signals: Signals;
  readonly bucket: Bucket | undefined;
  private readonly pool: ConnectionPool;
  /** When the tables were made, which tells them from others made in their place. */
  private createdAt: string | undefined;
  private tablesLost = false;

  constructor({ url, namespace, secretKey, poolSize, bucket, onError }: DatabaseOptions) {
    const server = new PostgresServer(url, { application_name: 'longline', types });
    const setup = [`search_path = "${namespace}"`, ...SESSION_SETTINGS].map((setting) => `SET ${setting}`).join(';');
    this.namespace = namespace;
    this.bucket = bucket;
    this.vault = new Vault(secretKey);
    this.pool = new ConnectionPool({ size: poolSize, connect: () => server.connect(setup), onError });
    this.signals = new Signals(server, namespace, onError, () => this.pool.cutAll());
  }

  query<Row>(sql: string, values?: unknown[]): Promise<Row[]> {
    return this.withTables((client) => run<Row>(client, sql, values));
  }

  /** Rejects, with the reason, unless the tables that this process started on are there and can be written. */
  async check(): Promise<void> {
    const createdAt = await this.withClient((client) =>
      run<{ at: string | null }>(
        client,
        `WITH probe AS (DELETE FROM migrations WHERE false)
         SELECT extract(epoch FROM min(applied_at))::text AS at FROM migrations`,
      ),
    ).then(
      ([row]) => row?.at,
      (error: pg.DatabaseError) => (error.code === UNDEFINED_TABLE ? null : Promise.reject(error)),
    );
    this.tablesLost = !createdAt || createdAt !== (this.createdAt ??= createdAt);
    if (!createdAt) throw new DatabaseAway(NO_TABLES);
    // Jobs are cached by their numbers, which new tables give out again.
    if (this.tablesLost) throw new MustRestart('the tables in PostgreSQL were replaced by new ones: start again');
  }

  /** `work` is run again after a deadlock, so it must have no effect outside the database. */
  async transaction<Value>(
    work: (tx: Transaction) => Promise<Value>,
    options: TransactionOptions = {},
  ): Promise<Value> {
    for (let tries = 1; ; tries += 1) {
      try {
        return await this.withTables((client) => this.transact(client, work, options));
      } catch (error) {
        if ((error as pg.DatabaseError).code !== DEADLOCK || tries === MAX_DEADLOCK_TRIES) throw error;
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.signals.close(), this.pool.close()]);
  }

  private async transact<Value>(
    client: pg.Client,
    work: (tx: Transaction) => Promise<Value>,
    { lock, durable = true, statementTimeoutMs }: TransactionOptions,
  ): Promise<Value> {
    const actions: (() => void)[] = [];
    const ending = new Set<string>();
    const opening = ['BEGIN'];
    if (!durable) opening.push('SET LOCAL synchronous_commit = off');
    if (statementTimeoutMs) opening.push(`SET LOCAL statement_timeout = ${statementTimeoutMs}`);
    const locking = (name: string): string =>
      `SELECT pg_advisory_xact_lock(hashtext('${this.namespace}'), hashtext('${name}'))`;
    if (lock) opening.push(locking(lock));
    let value: Value;
    try {
      await run(client, opening.join(';'), undefined, statementTimeoutMs);
      value = await work({
        db: this,
        query: (sql, values) => run(client, sql, values, statementTimeoutMs),
        lock: (name) => run(client, locking(name)),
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

  private async withTables<Value>(work: (client: pg.Client) => Promise<Value>): Promise<Value> {
    if (this.tablesLost) throw new DatabaseAway(NO_TABLES);
    try {
      return await this.withClient(work);
    } catch (error) {
      if (this.createdAt && (error as pg.DatabaseError).code === UNDEFINED_TABLE) await this.check();
      throw error;
    }
  }

  private async withClient<Value>(work: (client: pg.Client) => Promise<Value>): Promise<Value> {
    let connected = false;
    try {
      return await this.pool.use(
        (client) => ((connected = true), work(client)),
        (error) => error instanceof DatabaseAway,
      );
    } catch (error) {
      throw connected ? error : away(error);
    }
  }
}

/** The request cannot be carried out in the job's present state. */
export class Conflict extends Error {
  override readonly name = 'Conflict';
}
