import { open, readdir, readFile, rm, truncate } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createOnce } from './data-dir.js';
import { lockDescriptor } from './kernel-lock.js';
import { birthmarkOf } from './processes.js';

/** Long enough for a holder that was just killed to be seen as gone. */
const HOLDER_EXIT_WAIT_MS = 1_000;

type Unlock = () => Promise<void>;

const lockFile = (dataDir: string, number: number): string => path.join(dataDir, `lock.${number}`);

/** The holder is null when it has ended, and also when it runs in another container. */
async function readLockFiles(dataDir: string): Promise<{ numbers: number[]; latest: number; holder: number | null }> {
  const numbers = (await readdir(dataDir)).filter((name) => /^lock\.\d+$/.test(name)).map((name) => +name.slice(5));
  const latest = Math.max(0, ...numbers);
  const [pid, birthmark] = (await readFile(lockFile(dataDir, latest), 'utf8').catch(() => '')).split('\n');
  return { numbers, latest, holder: birthmark && birthmarkOf(Number(pid)) === birthmark ? Number(pid) : null };
}

function inUse(dataDir: string, holder: number | null): Error {
  const where = holder === null ? 'in another container' : `process ${holder}`;
  return new Error(
    `The data folder ${dataDir} is in use by another Longline (${where}). ` +
      'Stop that one, or set LONGLINE_DATA_DIR to another folder.',
  );
}

/**
 * Names the holder, and is the only lock where the kernel gives none. A dead holder's file is not replaced but
 * succeeded, by the one with the next number, so only one of several contenders can win it.
 */
async function lockByProcessId(dataDir: string): Promise<Unlock> {
  const giveUpAt = Date.now() + HOLDER_EXIT_WAIT_MS;
  for (;;) {
    const { numbers, latest, holder } = await readLockFiles(dataDir);
    if (holder === null) {
      const ours = lockFile(dataDir, latest + 1);
      if (!(await createOnce(ours, `${process.pid}\n${birthmarkOf(process.pid)}\n`))) continue;
      await Promise.all(numbers.map((number) => rm(lockFile(dataDir, number), { force: true })));
      // The folder itself may have been deleted by then.
      return () => truncate(ours).catch(() => {});
    }
    if (Date.now() > giveUpAt) throw inUse(dataDir, holder);
    await sleep(50);
  }
}

/** Takes the data folder for this process, and returns the function that gives it back. */
export async function lockFolder(dataDir: string): Promise<Unlock> {
  const file = await open(path.join(dataDir, 'lock'), 'a', 0o600);
  try {
    const outcome = await lockDescriptor(file.fd, HOLDER_EXIT_WAIT_MS);
    if (outcome === 'busy') throw inUse(dataDir, (await readLockFiles(dataDir)).holder);
    if (outcome === 'unsupported' && process.platform === 'linux') {
      process.emitWarning(`flock is missing or cannot lock ${dataDir}, so another container is not kept out of it`);
    }
    const unlock = await lockByProcessId(dataDir);
    return () => unlock().finally(() => file.close());
  } catch (error) {
    await file.close();
    throw error;
  }
}
