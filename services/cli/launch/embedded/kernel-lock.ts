import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { isProgram, onPath } from '../../../../packages/runtime/programs.js';

/** `unsupported`: there is no `flock`, as on macOS, or the file system has no such locks. */
export type LockOutcome = 'taken' | 'busy' | 'unsupported';

async function tryLock(flock: string, descriptor: number): Promise<LockOutcome> {
  const child = spawn(flock, ['-n', '3'], { stdio: ['ignore', 'ignore', 'pipe', descriptor], detached: true });
  const [complaint, [status]] = await Promise.all([child.stderr && text(child.stderr), once(child, 'exit')]);
  if (status === 0) return 'taken';
  // BusyBox ends with 1 after any failure, and is silent only about a lock that is held.
  return status === 1 && !complaint ? 'busy' : 'unsupported';
}

/**
 * Locks an open file or folder until every copy of its descriptor is closed, however the holders end. Unlike a process
 * id, the lock means the same in every container. Node has no call for it, so `flock` takes it on our descriptor.
 */
export async function lockDescriptor(descriptor: number, waitMs: number): Promise<LockOutcome> {
  const flock = [...onPath('flock'), '/usr/bin/flock', '/bin/flock'].find(isProgram);
  if (!flock) return 'unsupported';
  for (const giveUpAt = performance.now() + waitMs; ; await sleep(100)) {
    const outcome = await tryLock(flock, descriptor);
    if (outcome !== 'busy' || performance.now() > giveUpAt) return outcome;
  }
}
