import { once } from 'node:events';
import { statSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { Redis } from 'ioredis';
import { keptSecretKey, startPostgres, startRedis } from '../../../../services/cli/launch/embedded/index.js';
import { describeWith } from '../../../support/programs.js';
import { query, useCleanUp } from './servers.js';

const { later, scratch } = useCleanUp();

async function start(options = {}, startServer = startPostgres) {
  const server = await startServer(options);
  later(server.stop);
  return server;
}

test('one server at a time has a data folder, and its data outlasts a stop and a crash', async () => {
  const dataDir = path.join(scratch(), 'my données');
  const attempts = await Promise.allSettled([start({ dataDir }), start({ dataDir })]);
  const [won, lost] = attempts.sort((a, b) => a.status.localeCompare(b.status));
  expect(lost.reason.message).toContain(`is in use by another Longline (process ${process.pid})`);
  await query(won.value.url, `CREATE TABLE kept AS SELECT '日本語' AS word`);
  await won.value.stop();

  const second = await start({ dataDir });
  await query(second.url, `INSERT INTO kept VALUES ('É')`);
  process.kill(second.pid, 'SIGKILL');
  await second.exited;

  const { url } = await start({ dataDir });
  expect(await query(url, 'SELECT lower(word) FROM kept')).toEqual([{ lower: '日本語' }, { lower: 'é' }]);
  expect(await query(url, 'SHOW fsync')).toEqual([{ fsync: 'on' }]);
  expect(statSync(dataDir).mode & 0o777).toBe(0o700);
});

test('temporary servers run side by side, each empty, on loopback and behind a password', async () => {
  const servers = await Promise.all([start(), start(), start()]);
  for (const { url } of servers) await query(url, 'CREATE TABLE only_here ()');
  expect(await query(servers[0].url, 'SHOW listen_addresses')).toEqual([{ listen_addresses: '127.0.0.1' }]);
  const wrong = Object.assign(new URL(servers[0].url), { password: 'wrong' });
  await expect(query(wrong.href, 'SELECT 1')).rejects.toThrow('password authentication failed');
});

test('a data folder that is a file is refused', async () => {
  const dataDir = path.join(scratch(), 'file');
  writeFileSync(dataDir, '');
  await expect(start({ dataDir })).rejects.toThrow('it is a file');
});

test('the secret key is made once, and is private', async () => {
  const dataDir = scratch();
  const keys = await Promise.all([1, 2, 3].map(() => keptSecretKey(dataDir)));
  expect([...new Set(keys)]).toEqual([expect.stringMatching(/^[0-9a-f]{64}$/)]);
  expect(statSync(path.join(dataDir, 'secret-key')).mode & 0o777).toBe(0o600);
});

describeWith('redis-server')('Redis', () => {
  test('needs its password, and never evicts', async () => {
    const { url } = await start({}, startRedis);
    const client = new Redis(url);
    later(() => client.disconnect());
    expect(JSON.stringify(await client.config('GET', 'maxmemory-policy'))).toContain('noeviction');
    // A bare socket, since a client's own handshake would be refused first and race with the command.
    const stranger = connect(Number(new URL(url).port), '127.0.0.1');
    later(() => stranger.destroy());
    stranger.write('GET key\r\n');
    expect(String(await once(stranger, 'data'))).toMatch(/^-NOAUTH/);
  });

  test('says so when its port is taken', async () => {
    const other = createServer().listen(0, '127.0.0.1');
    later(() => other.close());
    await once(other, 'listening');
    await expect(start({ port: other.address().port }, startRedis)).rejects.toThrow(/port \d+ is in use/);
  });
});
