import type pg from 'pg';
import { Refusal } from '../../runtime/refusal.js';
import { bullmq } from '../bullmq.js';

const INSUFFICIENT_PRIVILEGE = '42501';
const INVALID_SCHEMA_NAME = '3F000';

/**
 * The queue holds only work in flight, and losing it costs what a flush of Redis does. So its tables skip the
 * write-ahead log: a clean restart keeps them and a crash empties them. Payloads are compressed or encrypted
 * already, so they are stored as they come. Nothing reads BullMQ's events, so none is written.
 */
const TUNE_FOR_WORK_IN_FLIGHT = `
  DO $tune$ BEGIN
    PERFORM pg_advisory_xact_lock(hashtext(current_schema()));
    IF (SELECT relpersistence FROM pg_class WHERE oid = 'job'::regclass) = 'u' THEN RETURN; END IF;
    ALTER TABLE job_log SET UNLOGGED;
    ALTER TABLE job_dependency SET UNLOGGED;
    ALTER TABLE meta SET UNLOGGED;
    ALTER TABLE job SET UNLOGGED;
    ALTER TABLE job ALTER COLUMN data SET STORAGE EXTERNAL;
    ALTER TABLE job SET (autovacuum_vacuum_cost_delay = 0, toast.autovacuum_vacuum_cost_delay = 0,
                         vacuum_truncate = false);
    CREATE OR REPLACE FUNCTION publish_event(p_queue text, p_event text, p_data jsonb) RETURNS bigint
      LANGUAGE sql AS 'SELECT 0::bigint';
  END $tune$`;

/** Creates or upgrades BullMQ's tables. Safe when many processes start at once. */
export async function prepareSchema(client: pg.Client, schema: string): Promise<void> {
  const { rowCount: exists } = await client.query('SELECT FROM pg_namespace WHERE nspname = $1', [schema]);
  // Even with IF NOT EXISTS, that statement needs CREATE on the database, which the schema's owner may lack.
  const query = (text: string, values?: unknown[]): Promise<pg.QueryResult> =>
    client.query(exists && text.startsWith('CREATE SCHEMA') ? '' : text, values);
  try {
    await bullmq.runMigrations({ query } as pg.Client, schema);
    await client.query(TUNE_FOR_WORK_IN_FLIGHT);
  } catch (error) {
    const { code, message } = error as pg.DatabaseError;
    // A schema that the user may not use counts as none to create tables in.
    if (code !== INSUFFICIENT_PRIVILEGE && code !== INVALID_SCHEMA_NAME) throw error;
    throw new Refusal(
      'DATABASE_URL',
      `the queue cannot make its tables (${message})`,
      `GRANT CREATE ON DATABASE to the user, or run CREATE SCHEMA "${schema}" AUTHORIZATION that user, or use Redis`,
    );
  }
}
