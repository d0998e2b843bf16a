import type pg from 'pg';
import { bullmq } from './bullmq.js';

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
export async function prepareSchema(pool: pg.Pool, schema: string): Promise<void> {
  const client = await pool.connect();
  try {
    await bullmq.runMigrations(client, schema);
    await client.query(TUNE_FOR_WORK_IN_FLIGHT);
    client.release();
  } catch (error) {
    client.release(true);
    throw error;
  }
}
