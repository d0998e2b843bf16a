import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

function readProc(file: string): string {
  try {
    return readFileSync(`/proc/${file}`, 'utf8');
  } catch {
    return '';
  }
}

function askPs(pid: number, column: string): string {
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  return spawnSync('ps', ['-ww', '-o', `${column}=`, '-p', String(pid)], { encoding: 'utf8', env }).stdout.trim();
}

/** Tells a live process from a later one with the same id. Empty for one that has ended, reaped or not. */
export function birthmarkOf(pid: number): string {
  if (process.platform !== 'linux') return askPs(pid, 'lstart');
  const stat = readProc(`${pid}/stat`);
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [state, startTicks] = [fields[0], fields[19]];
  return !startTicks || state === 'Z' ? '' : `${readProc('sys/kernel/random/boot_id').trim()}/${startTicks}`;
}

/** Empty for a process that has ended. */
export function commandLineOf(pid: number): string {
  return process.platform === 'linux' ? readProc(`${pid}/cmdline`) : askPs(pid, 'command');
}

/** Signals a process that may have ended a moment ago. */
export function signalIfAlive(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
