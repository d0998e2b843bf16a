import { readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** A symbolic link is made with its content, here our process id, in one step. */
function claim(file) {
  try {
    symlinkSync(String(process.pid), file);
    return true;
  } catch (error) {
    if (error.code === 'EEXIST') return false;
    throw error;
  }
}

function holderOf(file) {
  try {
    return Number(readlinkSync(file));
  } catch (error) {
    if (error.code === 'ENOENT') return null;
    throw error;
  }
}

function isAnotherLiveProcess(pid) {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return error.code === 'EPERM';
  }
}

/** Runs `work` while no other process holds the lock `file`. A killed holder's lock is taken over. */
export async function withLock(file, work, onWait = () => {}) {
  let awaited;
  while (!claim(file)) {
    const holder = holderOf(file);
    if (holder === null) continue;
    if (isAnotherLiveProcess(holder)) {
      if (awaited !== holder) onWait((awaited = holder));
      await sleep(100);
    } else {
      // Under a lock of its own, or a slow waiter could remove the lock that a quicker one has since taken.
      await withLock(`${file}.${holder}`, () => holderOf(file) === holder && rmSync(file));
    }
  }
  try {
    return await work();
  } finally {
    rmSync(file, { force: true });
  }
}
