import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../../../packages/contracts/errors.js';
import { Bucket } from '../../../packages/db/core/bucket.js';
import { Database, DatabaseAway } from '../../../packages/db/core/database.js';
import { migrate } from '../../../packages/db/core/migrate.js';
import { Channels } from '../../../packages/worker/lifecycle/channels.js';
import { openQueueHub } from '../../../packages/queue/index.js';
import { occasionalWarning, type Logger } from '../../../packages/runtime/log.js';
import { Refusal } from '../../../packages/runtime/refusal.js';
import type { Settings } from '../../../packages/runtime/settings.js';

const RECONNECT_EVERY_MS = 500;

/**
 * With the connection that listens, any two services leave room for the third in PgBouncer's default pool of 20.
 * One process that runs them all has one pool for them all.
 */
const POOL_SIZES = { oneService: 8, allServices: 16 };

export function openDatabase(url: string, use: keyof typeof POOL_SIZES, settings: Settings, log: Logger): Database {
  return new Database({
    url,
    namespace: settings.LONGLINE_NAMESPACE,
    secretKey: settings.LONGLINE_SECRET_KEY,
    poolSize: settings.LONGLINE_DATABASE_POOL_SIZE ?? POOL_SIZES[use],
    bucket: settings.LONGLINE_BLOB_URL ? new Bucket(settings.LONGLINE_BLOB_URL, settings) : undefined,
    onError: occasionalWarning(log, 'a connection to PostgreSQL failed'),
  });
}

export async function openChannels(url: string, settings: Settings, log: Logger): Promise<Channels> {
  const target = { url, namespace: settings.LONGLINE_NAMESPACE, secretKey: settings.LONGLINE_SECRET_KEY };
  const onError = (error: Error): void => log.warn({ err: error }, 'the queue reported an error');
  return new Channels(await openQueueHub(target, onError, (message) => log.warn(message)));
}

/** Waits for a server that is not up yet, until `giveUp` fires. One that refuses us will not change its mind. */
export async function migrateWhenReachable(
  db: Database,
  log: Logger,
  giveUp: AbortSignal,
  meanwhile?: () => void,
): Promise<void> {
  const warn = occasionalWarning(log, 'waiting for PostgreSQL');
  for (;;) {
    try {
      return await migrate(db, meanwhile);
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (!(error instanceof DatabaseAway)) throw InputError.at('DATABASE_URL', messageOf(error));
      if (error.cause instanceof Refusal) throw error.cause;
      if (giveUp.aborted) throw error;
      warn(error);
      await sleep(RECONNECT_EVERY_MS);
    }
  }
}
