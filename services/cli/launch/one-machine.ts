import { randomBytes } from 'node:crypto';
import { defaultDataDir, keptSecretKey } from './embedded/index.js';
import type { Logger } from '../../../packages/runtime/log.js';
import { Readiness } from '../../../packages/runtime/readiness.js';
import type { Settings } from '../../../packages/runtime/settings.js';
import { Teardown } from '../../../packages/runtime/shutdown.js';
import { tuneForCrawling } from '../../../packages/runtime/tuning.js';
import { provideServers } from './local-servers.js';

export interface OneMachine {
  url: string;
  /** Rejects if the work cannot go on. */
  lost: Promise<never>;
  stop(): Promise<void>;
}

/** Somebody waits at a terminal, for a job that cannot be left for later. */
const TEMPORARY_PATIENCE = { browser: 0, queue: 60_000, database: 60_000 };

const randomHex = (bytes: number): string => randomBytes(bytes).toString('hex');

/** For a run that shares nothing with any other, even on servers that the settings name. */
export function privateSettings(settings: Settings, apiKey: string, stateDir?: string): Settings {
  return {
    ...settings,
    HOST: '127.0.0.1',
    PORT: 0,
    LONGLINE_NAMESPACE: `longline_run_${randomHex(6)}`,
    LONGLINE_SECRET_KEY: randomHex(32),
    LONGLINE_API_KEYS: [apiKey],
    LONGLINE_RATE_LIMIT_PER_MINUTE: 0,
    LONGLINE_TLS_CERT_FILE: undefined,
    LONGLINE_TLS_KEY_FILE: undefined,
    LONGLINE_DRAIN_MS: 0,
    // Its tables go when it ends, and nothing would then know of its objects.
    LONGLINE_BLOB_URL: undefined,
    LONGLINE_JOB_RETENTION_DAYS: undefined,
    LONGLINE_BODY_RETENTION_DAYS: undefined,
    LONGLINE_DATA_DIR: stateDir,
    // The folder holds all that the next run needs, its key too.
    ...(stateDir && {
      LONGLINE_NAMESPACE: 'longline',
      LONGLINE_SECRET_KEY: undefined,
      DATABASE_URL: undefined,
      REDIS_URL: undefined,
    }),
  };
}

/** Starts the servers and every service. A `temporary` one has no data folder by default, and then keeps nothing. */
export async function startOneMachine(given: Settings, log: Logger, temporary: boolean): Promise<OneMachine> {
  const teardown = new Teardown(log);
  const dataDir = given.LONGLINE_DATA_DIR ?? (temporary ? undefined : defaultDataDir());
  try {
    // Loading holds up this thread, so a part is loaded at each step of PostgreSQL's start. A failure shows later.
    const parts = [() => import('./pipeline.js'), () => import('../../../packages/queue/redis/driver.js')];
    const meanwhile = (): void =>
      void parts
        .shift()?.()
        .catch(() => {});
    const servers = await provideServers(given, { dataDir, meanwhile }, log, teardown);
    const { startPipeline } = await import('./pipeline.js');
    const keepsKey = dataDir !== undefined && !given.DATABASE_URL && !given.LONGLINE_SECRET_KEY;
    const settings = keepsKey ? { ...given, LONGLINE_SECRET_KEY: await keptSecretKey(dataDir) } : given;
    const readiness = new Readiness(log, temporary ? TEMPORARY_PATIENCE : {});
    const url = await startPipeline({ settings, servers, temporary, log, teardown, readiness });
    if (!temporary) tuneForCrawling();
    const lost = Promise.race([servers.lost, readiness.hopeless]);
    lost.catch(() => {});
    return { url, lost, stop: teardown.run };
  } catch (error) {
    await teardown.run();
    throw error;
  }
}
