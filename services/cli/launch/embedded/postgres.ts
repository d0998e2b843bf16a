import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { ensureDataDir } from './data-dir.js';
import { lockFolder } from './folder-lock.js';
import { assignAccount, mayAccess } from './postgres-account.js';
import { provideBinaries } from './postgres-binaries.js';
import {
  CLUSTER_DIR,
  discardTemporaryCluster,
  prepareCluster,
  SUPERUSER,
  type ClusterSite,
} from './postgres-cluster.js';
import { launch, type EmbeddedServer, type ServerOptions } from './server.js';

/** For many small writes to rows that soon change again, on a machine shared with the crawl itself. */
const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  max_connections: 300,
  shared_buffers: '256MB',
  work_mem: '16MB',
  random_page_cost: 1.1,
  // Compiling and parallel workers cost short queries more than they save.
  jit: 'off',
  max_parallel_workers_per_gather: 0,
  io_method: 'sync',
  wal_level: 'minimal',
  max_wal_senders: 0,
  max_wal_size: '2GB',
  checkpoint_timeout: '10min',
  autovacuum_naptime: '5s',
  autovacuum_vacuum_scale_factor: 0.05,
  autovacuum_vacuum_cost_limit: 2000,
  timezone: 'UTC',
  log_checkpoints: 'off',
  log_min_error_statement: 'panic',
};

/** Data that ends with the server need not survive a crash. */
const TEMPORARY_SETTINGS = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off', wal_init_zero: 'off' };

/**
 * A home folder of mode 700 hides what is under it from the server's account. On Linux, a descriptor that we
 * opened leads straight to the one folder, and no permission has to be loosened.
 */
const INHERITED_FOLDER = '/proc/self/fd/3';

/** `rm` is several times quicker than Node at a cluster's thousand files. */
async function removeFolder(dir: string): Promise<void> {
  await new Promise((done) => execFile('rm', ['-rf', '--', dir], done));
  await rm(dir, { recursive: true, force: true, maxRetries: 5 });
}

async function serveCluster(
  site: ClusterSite,
  port: number | undefined,
  cleanUp: () => Promise<void>,
): Promise<EmbeddedServer> {
  const { name, password } = await prepareCluster(site);
  const settings = { cluster_name: name, ...SETTINGS, ...(site.durable ? {} : TEMPORARY_SETTINGS) };
  const args = (chosenPort: number): string[] => [
    '-D',
    path.join(site.serverDirAsSeen, CLUSTER_DIR),
    ...Object.entries({ ...settings, port: chosenPort }).map((pair) => `--${pair.join('=')}`),
  ];
  return launch(
    {
      name: 'PostgreSQL',
      readyText: 'ready to accept connections',
      command: (chosenPort) => ({ ...site.runAs, file: path.join(site.binDir, 'postgres'), args: args(chosenPort) }),
      url: (chosenPort) => `postgres://${SUPERUSER}:${password}@127.0.0.1:${chosenPort}/postgres`,
      // An immediate shutdown skips the last checkpoint.
      stopSignal: site.durable ? 'SIGINT' : 'SIGQUIT',
      cleanUp,
    },
    port,
  );
}

/** Starts PostgreSQL on loopback. The same `dataDir` and `port` give the same data and URL again. */
export async function startPostgres({ dataDir, port, meanwhile }: ServerOptions = {}): Promise<EmbeddedServer> {
  const durable = dataDir !== undefined;
  const folder = path.resolve(dataDir ?? (await mkdtemp(path.join(tmpdir(), 'longline-data-'))));
  await ensureDataDir(folder);
  const unlock = durable ? await lockFolder(folder) : undefined;
  const temporaryDirs = durable ? [] : [folder];

  async function cleanUp(): Promise<void> {
    await unlock?.();
    await Promise.allSettled(temporaryDirs.map(removeFolder));
  }

  let serverDirHandle;
  try {
    const serverDir = path.join(folder, 'postgres');
    await mkdir(serverDir, { recursive: true, mode: 0o700 });
    serverDirHandle = await open(serverDir);
    const account = await assignAccount(serverDir);
    const { binDir, cachePrefix, temporaryDir } = provideBinaries(account);
    if (temporaryDir) temporaryDirs.push(temporaryDir);

    const hidden = account !== undefined && !mayAccess(account, 'read', serverDir);
    if (hidden && process.platform !== 'linux') {
      throw new Error(`PostgreSQL does not run as root, and no other user can reach ${folder}. Run as a normal user.`);
    }
    const serverDirAsSeen = hidden ? INHERITED_FOLDER : serverDir;
    const runAs = { account, descriptor: serverDirHandle.fd, temporaryDirs, meanwhile };
    const site = { serverDir, serverDirAsSeen, binDir, cachePrefix, durable, runAs };
    return await serveCluster(site, port, cleanUp).catch(async (error: unknown) => {
      if (durable) throw error;
      await discardTemporaryCluster(site);
      return serveCluster(site, port, cleanUp);
    });
  } catch (error) {
    await cleanUp();
    throw error;
  } finally {
    await serverDirHandle?.close();
  }
}
