import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { expect, test } from '@jest/globals';
import { query, useCleanUp } from '../../services/cli/embedded/servers.js';
import { describeWith } from '../../support/programs.js';

const { later, scratch } = useCleanUp();
/** Process ids and shared memory of its own, as a container has. All of it ends with `unshare`. */
const APART = ['--pid', '--ipc', '--fork', '--mount-proc', '--kill-child'];
const SERVERS = new URL('../../../dist/services/cli/launch/embedded/index.js', import.meta.url);
const SCRIPT = `
  const { startPostgres } = await import('${SERVERS}');
  console.log(await startPostgres({ dataDir: process.argv[1] }).then(({ url }) => url, ({ message }) => message));
  process.stdin.resume();`;

/** Gives the server's URL, or why it did not start. */
async function startContainer(dataDir: string) {
  const child = spawn('unshare', [...APART, process.execPath, '--input-type=module', '-e', SCRIPT, dataDir]);
  const exited = once(child, 'close');
  const kill = () => (child.kill('SIGKILL'), exited);
  later(kill);
  const [said] = await once(createInterface(child.stdout), 'line');
  return { said, kill };
}

describeWith('unshare, as root', spawnSync('unshare', [...APART, 'true']).status === 0)('a data folder', () => {
  test('is refused to a second container, and opens again after the first is killed', async () => {
    const dataDir = scratch();
    const first = await startContainer(dataDir);
    // Its first lines say which server this is. The last is a status, which the server goes on changing.
    const readPidFile = () => readFileSync(path.join(dataDir, 'postgres/data/postmaster.pid'), 'utf8').split('\n', 4);
    const pidFile = readPidFile();

    expect((await startContainer(dataDir)).said).toContain('in use by another Longline (in another container)');
    expect(readPidFile()).toEqual(pidFile);
    // The server holds a lock of its own, for when it outlives its parent.
    expect(spawnSync('flock', ['-n', path.join(dataDir, 'postgres'), 'true']).status).toBe(1);
    await query(first.said, 'CREATE TABLE kept AS SELECT 1 AS one');

    await first.kill();
    expect(await query((await startContainer(dataDir)).said, 'SELECT * FROM kept')).toEqual([{ one: 1 }]);
  });
});
