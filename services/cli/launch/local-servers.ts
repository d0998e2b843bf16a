import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../packages/contracts/errors.js';
import { startPostgres, startRedis, type EmbeddedServer, type ServerOptions } from './embedded/index.js';
import type { Logger } from '../../../packages/runtime/log.js';
import type { Settings } from '../../../packages/runtime/settings.js';
import type { Teardown } from '../../../packages/runtime/shutdown.js';

const RESTART_PAUSE_MS = 1000;

export interface LocalServers {
  databaseUrl: string;
  queueUrl: string;
  /** Both were started just now. */
  bothEmbedded: boolean;
  /** Rejects when a server that keeps nothing has died, and the work with it. */
  lost: Promise<never>;
}

type Start = (options: ServerOptions) => Promise<EmbeddedServer | null>;

/** Starts whichever of PostgreSQL and the queue the settings do not name. Without `dataDir` they keep nothing. */
export async function provideServers(
  settings: Settings,
  { dataDir, meanwhile }: Omit<ServerOptions, 'port'>,
  log: Logger,
  teardown: Teardown,
): Promise<LocalServers> {
  let reportLoss = (_error: Error): void => {};
  const lost = new Promise<never>((_, reject) => (reportLoss = reject));
  lost.catch(() => {});

  async function keepRunning(name: string, start: Start): Promise<string | undefined> {
    let server = await start({ dataDir, meanwhile });
    if (!server) return undefined;
    const { url } = server;
    let stopping = false;
    let restarting: Promise<unknown> = Promise.resolve();
    teardown.add(async () => {
      stopping = true;
      await restarting;
      await server?.stop();
    });
    void (async () => {
      for (await server.exited; !stopping; await server?.exited) {
        if (dataDir === undefined) return reportLoss(new Error(`the embedded ${name} has died`));
        log.error(`the embedded ${name} has died, and is being started again`);
        await (restarting = start({ dataDir, port: Number(new URL(url).port) }).then(
          (started) => (server = started),
          (error: unknown) => log.error({ err: error }, `${name} did not start`),
        ));
        await sleep(RESTART_PAUSE_MS);
      }
    })();
    return url;
  }

  const starts = [
    settings.DATABASE_URL ?? keepRunning('PostgreSQL', startPostgres),
    settings.LONGLINE_QUEUE === 'postgres' ? undefined : (settings.REDIS_URL ?? keepRunning('Redis', startRedis)),
  ];
  // If one fails, the other must still be known to the teardown.
  await Promise.allSettled(starts);
  const [databaseUrl = '', redisUrl] = await Promise.all(starts);
  if (!redisUrl && settings.LONGLINE_QUEUE === 'redis') {
    throw InputError.at('LONGLINE_QUEUE', 'is redis, but REDIS_URL is not set and redis-server is not on PATH');
  }
  if (!redisUrl && !settings.LONGLINE_QUEUE) log.warn('redis-server is not on PATH, so the queue runs on PostgreSQL');
  const bothEmbedded = !settings.DATABASE_URL && (!redisUrl || !settings.REDIS_URL);
  return { databaseUrl, queueUrl: redisUrl ?? databaseUrl, bothEmbedded, lost };
}
