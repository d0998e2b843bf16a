import { spawnSync } from 'node:child_process';
import { chown, lchown, readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import type { Account } from './guarded-process.js';

const NOBODY: Account = { uid: 65534, gid: 65534 };

function findAccount(name: string): Account | null {
  const { stdout } = spawnSync('id', [name], { encoding: 'utf8', env: { PATH: process.env.PATH, LC_ALL: 'C' } });
  const [, uid = 0, gid = 0] = /^uid=(\d+).*? gid=(\d+)/.exec(stdout)?.map(Number) ?? [];
  return uid > 0 ? { uid, gid } : null;
}

/**
 * PostgreSQL refuses to run as root, so root hands the server's folder to an account without privileges, and
 * later starts use whoever owns it. Undefined for any other user, who runs the server as themselves.
 */
export async function assignAccount(serverDir: string): Promise<Account | undefined> {
  if (process.getuid?.() !== 0) return undefined;
  const { uid, gid } = await stat(serverDir);
  if (uid !== 0) return { uid, gid };
  const account = findAccount('postgres') ?? NOBODY;
  // A folder that root restored from a backup is root's throughout.
  for (const entry of await readdir(serverDir, { recursive: true })) {
    await lchown(path.join(serverDir, entry), account.uid, account.gid);
  }
  await chown(serverDir, account.uid, account.gid);
  return account;
}

/** Asks the system, since a parent's mode, an access list or a mount option can each stand in the way. */
export function mayAccess(account: Account | undefined, kind: 'read' | 'execute', file: string): boolean {
  const flag = kind === 'read' ? '-r' : '-x';
  return spawnSync('/bin/sh', ['-c', `test ${flag} "$0"`, file], { ...account, cwd: '/' }).status === 0;
}
