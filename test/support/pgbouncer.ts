import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { isProgram } from '../../packages/runtime/programs.js';
import { until } from './product.js';
import { findProgram } from './programs.js';
import { freePort } from './redis-servers.js';

/** Debian keeps it off an ordinary user's PATH. */
export const PGBOUNCER = findProgram('pgbouncer') ?? ['/usr/sbin/pgbouncer'].find(isProgram);

/** PgBouncer in session mode, in front of the server at `serverUrl`. `files` are put beside its settings. */
export async function startPgBouncer(serverUrl: string, settings: string[] = [], files: Record<string, string> = {}) {
  const url = new URL(serverUrl);
  const [dir, port] = [mkdtempSync(path.join(tmpdir(), 'longline-test-')), await freePort()];
  const ini = [
    '[databases]',
    `${url.pathname.slice(1)} = host=${url.hostname} port=${url.port}`,
    '[pgbouncer]',
    ...['listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir =', 'pool_mode = session'],
    ...['auth_type = scram-sha-256', 'auth_file = users', ...settings],
  ].join('\n');
  for (const [name, text] of Object.entries({ ...files, ini, users: `"${url.username}" "${url.password}"\n` })) {
    writeFileSync(path.join(dir, name), text);
  }
  chmodSync(dir, 0o755);
  // It will not run as root.
  const account = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
  const child = spawn(PGBOUNCER!, ['ini'], { cwd: dir, ...account, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await until('PgBouncer', () => {
    if (child.exitCode !== null) throw new Error(log);
    return log.includes('process up');
  });
  url.port = String(port);
  return {
    url: url.href,
    async stop() {
      child.kill('SIGKILL');
      await exited;
      rmSync(dir, { recursive: true });
    },
  };
}
