import { setTimeout as sleep } from 'node:timers/promises';
import type { Role } from '../../../packages/contracts/fleet.js';
import type { Database } from '../../../packages/db/core/database.js';
import { countFetchedLeases } from '../../../packages/db/leases/leases.js';
import { dropNamespace } from '../../../packages/db/core/migrate.js';
import { countLiveWorkers } from '../../../packages/db/leases/workers.js';
import type { Service, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import type { Logger } from '../../../packages/runtime/log.js';
import type { Readiness } from '../../../packages/runtime/readiness.js';
import type { Settings } from '../../../packages/runtime/settings.js';
import type { Teardown } from '../../../packages/runtime/shutdown.js';
import type { Api } from '../../api/index.js';
import { startCoordinator } from '../../coordinator/index.js';
import { startFetcher } from '../../fetcher/index.js';
import { startParser } from '../../parser/index.js';
import { findBrowser } from '../../renderer/find-browser.js';
import { startRenderer } from '../../renderer/index.js';
import { startStore } from '../../store/index.js';
import { migrateWhenReachable, openChannels, openDatabase } from './backends.js';
import type { LocalServers } from './local-servers.js';
import { contextFor, startApiWithConsole } from './roles.js';

const DATABASE_WAIT_MS = 10_000;
const JOIN_WAIT_MS = 3000;
const FLUSH_WAIT_MS = 5000;

async function until(test: () => Promise<boolean>, withinMs: number): Promise<void> {
  const end = performance.now() + withinMs;
  while (!(await test()) && performance.now() < end) await sleep(5);
}

async function allJoined(db: Database): Promise<boolean> {
  const { coordinator, fetcher, parser, store } = await countLiveWorkers(db);
  return Boolean(coordinator && fetcher && parser && store);
}

/** For while PostgreSQL makes the tables. A failure shows later. */
function loadWhatComesNext(): void {
  void Promise.allSettled([import('../../api/index.js'), import('../../console/index.js')]);
}

export interface PipelineOptions {
  settings: Settings;
  servers: LocalServers;
  /** What it leaves on servers that outlast it is removed at the end. */
  temporary: boolean;
  log: Logger;
  teardown: Teardown;
  readiness: Readiness;
}

/** Starts every service in this process, and gives the API's URL. They stop in the order in which work flows. */
export async function startPipeline(options: PipelineOptions): Promise<string> {
  const { settings, servers, temporary, log, teardown, readiness } = options;
  const db = openDatabase(servers.databaseUrl, 'allServices', settings, log);
  teardown.add(() => db.close());
  await migrateWhenReachable(db, log, AbortSignal.timeout(DATABASE_WAIT_MS), loadWhatComesNext);
  if (temporary && settings.DATABASE_URL) teardown.add(() => dropNamespace(db));
  const channels = await openChannels(servers.queueUrl, settings, log);
  teardown.add(() => channels.hub.close());
  try {
    await readiness.watch('queue', () => channels.hub.check());
    await readiness.watch('database', () => db.check());
    if (temporary && !servers.bothEmbedded) teardown.add(() => channels.hub.destroy());
  } finally {
    teardown.add(async () => readiness.stop());
  }

  async function run<Started extends Service>(
    role: Role,
    start: (context: StatefulContext) => Promise<Started>,
  ): Promise<Started> {
    const service = await start({ ...contextFor(role, { settings, log, channels, readiness }), db });
    teardown.add(() => service.stop());
    return service;
  }

  await run('coordinator', (context) => startCoordinator(context, { startsClean: servers.bothEmbedded || temporary }));
  await run('store', startStore);
  await run('parser', (context) => startParser(context, { isOneOff: temporary }));
  // An embedded queue ends with us, and pages still in it would be fetched again.
  if (!temporary || settings.LONGLINE_DATA_DIR)
    teardown.add(() => until(async () => (await countFetchedLeases(db)) === 0, FLUSH_WAIT_MS));
  const browser = findBrowser(settings);
  if (!('problem' in browser)) await run('renderer', startRenderer);
  else if (!temporary) log.info(`jobs that render will wait: ${browser.problem}`);
  await run('fetcher', startFetcher);
  const startApi = (): Promise<Api> =>
    run('api', (context) => startApiWithConsole(context, () => readiness.confirm('up')));
  // A one-off run has no caller but us, so its API can start while the workers join.
  const early = temporary ? await startApi() : undefined;
  await until(() => allJoined(db), JOIN_WAIT_MS);
  return (early ?? (await startApi())).url;
}
