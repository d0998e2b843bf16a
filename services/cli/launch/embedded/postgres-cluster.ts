import { createHash, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chown, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ClusterTemplate } from './cluster-template.js';
import { newSecret } from './data-dir.js';
import { GuardedProcess, type Command } from './guarded-process.js';
import { lockDescriptor } from './kernel-lock.js';
import { commandLineOf, signalIfAlive } from './processes.js';
import { startFailure } from './server.js';

export const SUPERUSER = 'longline';
export const CLUSTER_DIR = 'data';
const PASSWORD_FILE = 'password';
/** `template1` and `template0`, and the statistics by which autovacuum would look for them. */
const UNUSED_PARTS = ['base/1', 'base/4', 'pg_stat/pgstat.stat'];
const DRAFT_PREFIX = 'draft-';
const ORPHAN_WAIT_MS = 60_000;

const INITDB_OPTIONS = [
  `--username=${SUPERUSER}`,
  '--auth=scram-sha-256',
  // The password is long and random, so hashing it slowly would only delay each connection.
  '--set=scram_iterations=1',
  '--encoding=UTF8',
  // The built-in provider sorts alike on every system, so an upgrade of the C library cannot spoil an index.
  '--locale=C',
  '--locale-provider=builtin',
  '--builtin-locale=C.UTF-8',
  '--set=dynamic_shared_memory_type=mmap',
  '--no-instructions',
];

export interface ClusterSite {
  /** Holds the cluster and its password. */
  serverDir: string;
  /** The same folder by a path that the server's account can follow. */
  serverDirAsSeen: string;
  binDir: string;
  cachePrefix: string;
  durable: boolean;
  runAs: Pick<Command, 'account' | 'descriptor' | 'temporaryDirs' | 'meanwhile'>;
}

/** Builds under another name and renames, so that an interrupted start leaves no half-made cluster in place. */
async function createCluster({ serverDir, serverDirAsSeen, binDir, durable, runAs }: ClusterSite): Promise<void> {
  for (const name of await readdir(serverDir)) {
    if (name.startsWith(DRAFT_PREFIX) || name === PASSWORD_FILE) {
      await rm(path.join(serverDir, name), { recursive: true, force: true, maxRetries: 10 });
    }
  }
  const passwordFile = path.join(serverDir, PASSWORD_FILE);
  await writeFile(passwordFile, `${newSecret()}\n`, { mode: 0o600, flag: 'wx', flush: durable });
  if (runAs.account) await chown(passwordFile, runAs.account.uid, runAs.account.gid);

  const draft = DRAFT_PREFIX + randomUUID();
  const initdb = new GuardedProcess({
    ...runAs,
    file: path.join(binDir, 'initdb'),
    args: [
      `--pgdata=${path.join(serverDirAsSeen, draft)}`,
      `--pwfile=${path.join(serverDirAsSeen, PASSWORD_FILE)}`,
      ...INITDB_OPTIONS,
      ...(durable ? [] : ['--no-sync']),
    ],
  });
  if ((await initdb.exited) !== 0) throw startFailure('PostgreSQL', initdb.output);
  await rename(path.join(serverDir, draft), path.join(serverDir, CLUSTER_DIR));
}

/** A cluster that is kept gets a password and an identity of its own, so only temporary ones are copies. */
function templateFor({ cachePrefix, runAs }: ClusterSite): ClusterTemplate {
  const recipe = JSON.stringify([INITDB_OPTIONS, process.getuid?.(), runAs.account]);
  const dir = `${cachePrefix}-${createHash('sha256').update(recipe).digest('hex').slice(0, 12)}`;
  return new ClusterTemplate(dir, [CLUSTER_DIR, PASSWORD_FILE]);
}

async function createTemporaryCluster(site: ClusterSite): Promise<void> {
  const { serverDir, runAs } = site;
  const template = templateFor(site);
  if (await template.copyTo(serverDir, runAs)) return;
  await createCluster(site);
  // Two thirds of the files to copy and to remove.
  for (const part of UNUSED_PARTS) await rm(path.join(serverDir, CLUSTER_DIR, part), { recursive: true, force: true });
  await template.saveFrom(serverDir, runAs.temporaryDirs);
}

/** Removes a temporary cluster that would not start, and its template, which a power cut may have damaged. */
export async function discardTemporaryCluster(site: ClusterSite): Promise<void> {
  await templateFor(site).discard();
  await rm(path.join(site.serverDir, CLUSTER_DIR), { recursive: true, force: true });
}

/**
 * Waits out a server whose parent was killed, then clears its pid file. PostgreSQL would refuse to start if
 * that id now belonged to a zombie or to some other process.
 */
async function retireOrphan({ durable, runAs }: ClusterSite, clusterDir: string, clusterName: string): Promise<void> {
  const pidFile = path.join(clusterDir, 'postmaster.pid');
  const pid = Number.parseInt(await readFile(pidFile, 'utf8').catch(() => ''));
  const giveUpAt = Date.now() + ORPHAN_WAIT_MS;
  while (pid > 0 && commandLineOf(pid).includes(clusterName)) {
    if (Date.now() > giveUpAt) throw startFailure('PostgreSQL', `an earlier server (process ${pid}) does not stop`);
    signalIfAlive(pid, 'SIGINT');
    signalIfAlive(pid, 'SIGCONT');
    await sleep(50);
  }
  // A server inherits this descriptor, and so holds the lock until its last process ends, in whichever container.
  if (durable && runAs.descriptor && (await lockDescriptor(runAs.descriptor, ORPHAN_WAIT_MS)) === 'busy') {
    throw startFailure('PostgreSQL', `an earlier server still has ${clusterDir} open, perhaps in another container`);
  }
  await rm(pidFile, { force: true });
}

/**
 * Makes the cluster ready to start. The caller holds the data folder's lock, and puts `name` on the server's
 * command line, by which a later start knows it.
 */
export async function prepareCluster(site: ClusterSite): Promise<{ name: string; password: string }> {
  const clusterDir = path.join(site.serverDir, CLUSTER_DIR);
  if (!existsSync(clusterDir)) await (site.durable ? createCluster(site) : createTemporaryCluster(site));
  const { dev, ino } = await stat(clusterDir);
  const name = `longline-${dev}-${ino}-cluster`;
  await retireOrphan(site, clusterDir, name);
  const passwordFile = path.join(site.serverDir, PASSWORD_FILE);
  const password = (await readFile(passwordFile, 'utf8').catch(() => '')).trim();
  if (!password) throw startFailure('PostgreSQL', `its password file ${passwordFile} is missing or empty`);
  return { name, password };
}
