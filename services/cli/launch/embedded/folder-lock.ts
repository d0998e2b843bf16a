import { readdir, readFile, rm, truncate } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createOnce } from './data-dir.js';
import { birthmarkOf } from './processes.js';

/** Long enough for a holder that was just killed to be seen as gone. */
const HOLDER_EXIT_WAIT_MS = 1_000;

async function liveHolder(file: string): Promise<number | null> {
  const [pid, birthmark] = (await readFile(file, 'utf8').catch(() => '')).split('\n');
  return birthmark && birthmarkOf(Number(pid)) === birthmark ? Number(pid) : null;
}

/**
 * Takes the data folder for this process, and returns the function that gives it back. A dead holder's lock is
 * not replaced but succeeded, by the file with the next number, so only one of several contenders can win it.
 */
export async function lockFolder(dataDir: string): Promise<() => Promise<void>> {
  const lockFile = (number: number): string => path.join(dataDir, `lock.${number}`);
  const giveUpAt = Date.now() + HOLDER_EXIT_WAIT_MS;
  for (;;) {
    const numbers = (await readdir(dataDir)).filter((name) => /^lock\.\d+$/.test(name)).map((name) => +name.slice(5));
    const latest = Math.max(0, ...numbers);
    const holder = await liveHolder(lockFile(latest));
    if (holder === null) {
      if (!(await createOnce(lockFile(latest + 1), `${process.pid}\n${birthmarkOf(process.pid)}\n`))) continue;
      await Promise.all(numbers.map((number) => rm(lockFile(number), { force: true })));
      // The folder itself may have been deleted by then.
      return () => truncate(lockFile(latest + 1)).catch(() => {});
    }
    if (Date.now() > giveUpAt) {
      throw new Error(
        `The data folder ${dataDir} is in use by another Longline (process ${holder}). ` +
          'Stop that one, or set LONGLINE_DATA_DIR to another folder.',
      );
    }
    await sleep(50);
  }
}
