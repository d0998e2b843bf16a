import { readdir, readFile } from 'node:fs/promises';
import { InputError, messageOf } from '../../contracts/errors.js';
import { Refusal } from '../../runtime/refusal.js';
import type { Database, Transaction } from './database.js';

const FOLDER = new URL('../migrations/', import.meta.url);
/** A migration may have to rewrite a large table, and the other services wait for it. */
const MIGRATION_TIMEOUT_MS = 3_600_000;
const INSUFFICIENT_PRIVILEGE = '42501';

function missingRight(cause: string, schema: string): Refusal {
  const remedy =
    `the user must own the schema "${schema}" and its tables. ` +
    `Run CREATE SCHEMA "${schema}" AUTHORIZATION that user, or GRANT CREATE ON DATABASE to it`;
  return new Refusal('DATABASE_URL', cause, remedy);
}

async function applyMissing(tx: Transaction, files: string[], meanwhile?: () => void): Promise<void> {
  const { namespace } = tx.db;
  // An operator may have made the schema for a user who has no right to make one.
  const [schema] = await tx.query('SELECT 1 FROM pg_namespace WHERE nspname = $1', [namespace]);
  if (!schema) await tx.query(`CREATE SCHEMA "${namespace}"`);
  await tx.query(
    `CREATE TABLE IF NOT EXISTS "${namespace}".migrations
       (name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())`,
  );
  const [closed] = await tx.query<{ name: string; privilege: string }>(
    `SELECT relname AS name, privilege FROM pg_class, unnest('{SELECT,INSERT,UPDATE,DELETE}'::text[]) privilege
     WHERE relnamespace = $1::regnamespace AND relkind = 'r' AND NOT has_table_privilege(oid, privilege) LIMIT 1`,
    [`"${namespace}"`],
  );
  if (closed) throw missingRight(`permission denied to ${closed.privilege} on the table ${closed.name}`, namespace);
  const applied = (await tx.query<{ name: string }>('SELECT name FROM migrations')).map(({ name }) => name);
  const unknown = applied.find((name) => !files.includes(name));
  if (unknown) throw InputError.at('DATABASE_URL', `a newer Longline has migrated this database (${unknown})`);
  const missing = files.filter((name) => !applied.includes(name));
  if (missing.length === 0) return;
  const scripts = await Promise.all(missing.map((file) => readFile(new URL(file, FOLDER), 'utf8')));
  const applying = tx.query(scripts.join(';\n'));
  meanwhile?.();
  await applying;
  await tx.query('INSERT INTO migrations (name) SELECT unnest($1::text[])', [missing]);
}

/**
 * Applies the migrations that the database lacks, all or none. Safe when several services start at once.
 * `meanwhile` is called when PostgreSQL has been given them.
 */
export async function migrate(db: Database, meanwhile?: () => void): Promise<void> {
  const files = (await readdir(FOLDER)).filter((file) => file.endsWith('.sql')).sort();
  try {
    await db.transaction((tx) => applyMissing(tx, files, meanwhile), {
      lock: 'migrating',
      statementTimeoutMs: MIGRATION_TIMEOUT_MS,
    });
  } catch (error) {
    const isDenied = (error as { code?: string }).code === INSUFFICIENT_PRIVILEGE;
    throw isDenied ? missingRight(messageOf(error), db.namespace) : error;
  }
}

export async function dropNamespace(db: Database): Promise<void> {
  await db.query(`DROP SCHEMA IF EXISTS "${db.namespace}" CASCADE`);
}
