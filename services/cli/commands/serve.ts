import { InputError } from '../../../packages/contracts/errors.js';
import type { Role } from '../../../packages/contracts/fleet.js';
import type { Service, ServiceContext, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { startHealthServer } from '../../../packages/runtime/health.js';
import { createLogger } from '../../../packages/runtime/log.js';
import { Readiness } from '../../../packages/runtime/readiness.js';
import { readSettings } from '../../../packages/runtime/settings.js';
import { stopRequested, Teardown } from '../../../packages/runtime/shutdown.js';
import { keepHeapsSmall, tuneForCrawling } from '../../../packages/runtime/tuning.js';
import { requireKeyBeyondLoopback } from '../../api/access.js';
import { requireBrowser } from '../../renderer/find-browser.js';
import { migrateWhenReachable, openChannels, openDatabase } from '../launch/backends.js';
import { contextFor, startApiWithConsole } from '../launch/roles.js';
import { startTelemetry } from '../launch/telemetry.js';

// Each role's code is loaded only in its own process.
const STATEFUL: Partial<Record<Role, (context: StatefulContext) => Promise<Service>>> = {
  api: (context) => startApiWithConsole(context, () => context.readiness.confirm('api')),
  coordinator: async (context) => (await import('../../coordinator/index.js')).startCoordinator(context),
  store: async (context) => (await import('../../store/index.js')).startStore(context),
};

const STATELESS: Partial<Record<Role, (context: ServiceContext) => Promise<Service>>> = {
  fetcher: async (context) => (await import('../../fetcher/index.js')).startFetcher(context),
  renderer: async (context) =>
    (await import('../../renderer/index.js')).startRenderer(context, { triesBrowserFirst: true }),
  parser: async (context) => (await import('../../parser/index.js')).startParser(context),
};

/** Runs one service until a signal asks it to stop. */
export async function runServe(role: Role): Promise<void> {
  const settings = readSettings();
  const { DATABASE_URL, REDIS_URL } = settings;
  const startStateful = STATEFUL[role];
  if (!REDIS_URL) throw InputError.at('REDIS_URL', `must be set for "serve ${role}"`);
  if (startStateful && !DATABASE_URL) throw InputError.at('DATABASE_URL', `must be set for "serve ${role}"`);
  if (role === 'api') requireKeyBeyondLoopback(settings);
  if (role === 'renderer') requireBrowser(settings);

  tuneForCrawling();
  if (role === 'parser') keepHeapsSmall();
  const rootLog = createLogger(settings.LOG_LEVEL);
  const stopping = new AbortController();
  const stopped = stopRequested(rootLog).then(() => stopping.abort());
  const teardown = new Teardown(rootLog);
  teardown.add(startTelemetry(role, settings, rootLog));
  try {
    const channels = await openChannels(REDIS_URL, settings, rootLog);
    teardown.add(() => channels.hub.close());
    const readiness = new Readiness(rootLog.child({ role }));
    const context = contextFor(role, { settings, log: rootLog, channels, readiness });
    const { log } = context;
    const db = startStateful && DATABASE_URL ? openDatabase(DATABASE_URL, 'oneService', settings, log) : undefined;
    if (db) teardown.add(() => db.close());
    teardown.add(async () => readiness.stop());

    let service: Service | undefined = undefined;
    async function ready(): Promise<void> {
      if (!service || stopping.signal.aborted) throw new Error(service ? 'draining' : 'starting');
      await readiness.confirm(role);
    }
    if (role !== 'api') {
      const health = await startHealthServer(settings.METRICS_HOST, settings.METRICS_PORT, ready);
      teardown.add(health.stop);
      log.info({ metricsPort: health.port }, 'health and metrics are served');
    }
    await readiness.watch('queue', () => channels.hub.check());
    if (db) {
      await migrateWhenReachable(db, log, stopping.signal);
      await readiness.watch('database', () => db.check());
    }
    service = await (db ? startStateful?.({ ...context, db }) : STATELESS[role]?.(context));
    teardown.add(async () => service?.stop());
    log.info('started');
    await Promise.race([stopped, readiness.hopeless]);
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
  } finally {
    await teardown.run();
  }
}
