import { readdir, readFile } from 'node:fs/promises';
import { InputError } from '../../contracts/errors.js';
import type { Database } from './database.js';

const FOLDER = new URL('../migrations/', import.meta.url);

/** Applies the migrations that the database lacks, all or none. Safe when several services start at once. */
export async function migrate(db: Database): Promise<void> {
  const files = (await readdir(FOLDER)).filter((file) => file.endsWith('.sql')).sort();
  await db.transaction(
    async (tx) => {
      // An operator may have made the schema for a user who has no right to make one.
      const [schema] = await tx.query('SELECT 1 FROM pg_namespace WHERE nspname = $1', [db.namespace]);
      if (!schema) await tx.query(`CREATE SCHEMA "${db.namespace}"`);
      await tx.query(
        'CREATE TABLE IF NOT EXISTS migrations (name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())',
      );
      const applied = (await tx.query<{ name: string }>('SELECT name FROM migrations')).map(({ name }) => name);
      const unknown = applied.find((name) => !files.includes(name));
      if (unknown) throw InputError.at('DATABASE_URL', `a newer Longline has migrated this database (${unknown})`);
      for (const file of files.filter((name) => !applied.includes(name))) {
        await tx.query(await readFile(new URL(file, FOLDER), 'utf8'));
        await tx.query('INSERT INTO migrations (name) VALUES ($1)', [file]);
      }
    },
    { lock: 'migrating' },
  );
}

export async function dropNamespace(db: Database): Promise<void> {
  await db.query(`DROP SCHEMA IF EXISTS "${db.namespace}" CASCADE`);
}
