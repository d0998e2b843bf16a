import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { Redis } from 'ioredis';
import { startPostgres, startRedis } from '../../../services/cli/launch/embedded/index.js';
import { describeWith } from '../../support/programs.js';
import { collect, gate, until, useHubs } from './hubs.js';

const open = useHubs();
const succeeds = (call: Promise<unknown>) =>
  call.then(
    () => true,
    () => false,
  );

/** Defines what both backends must do, on a server of the suite's own. */
function testOutages(start, { keepsMessages }) {
  const own = { dataDir: '', server: undefined };
  const startAgain = async () => {
    own.server = await start({ dataDir: own.dataDir, port: Number(new URL(own.server.url).port) });
  };
  beforeAll(async () => {
    own.dataDir = mkdtempSync(path.join(tmpdir(), 'longline-test-'));
    own.server = await start({ dataDir: own.dataDir });
  });
  afterAll(async () => {
    await own.server.stop();
    rmSync(own.dataDir, { recursive: true });
  });

  test('while it is away calls are refused, not saved up, and after its restart all goes on', async () => {
    const { hub, errors } = await open({ url: own.server.url });
    const [channel, unread] = ['pages', 'unread'].map((name) => hub.channel(name, 'at-most-once'));
    const { messages } = collect(channel);
    await unread.send({}, { id: 'a' });
    await channel.send('before');
    await until(() => messages.length === 1);

    await own.server.stop();
    const calls = [channel.send('away'), channel.locate('a'), channel.counts(), hub.ping(), hub.hasRoom()];
    expect(await Promise.all(calls.map(succeeds))).toEqual([false, false, false, false, false]);

    await startAgain();
    await until(() => succeeds(channel.send('after')));
    await until(() => messages.includes('after'));
    expect(messages).toEqual(['before', 'after']);
    expect(await unread.locate('a')).toBe(keepsMessages ? 'held' : 'absent');
    expect(errors.length).toBeGreaterThan(0);
    expect(errors.map(({ stack }) => stack).join()).not.toContain(new URL(own.server.url).password);
  });

  test('a hub opened after a crash connects when the server is back', async () => {
    process.kill(own.server.pid, 'SIGKILL');
    await own.server.exited;
    const channel = (await open({ url: own.server.url })).hub.channel('pages', 'retried');
    const { messages } = collect(channel);
    await startAgain();
    await until(() => succeeds(channel.send('first')));
    await until(() => messages.length > 0);
    expect(messages).toEqual(['first']);
  });

  return own;
}

describe('PostgreSQL', () => void testOutages(startPostgres, { keepsMessages: true }));

describeWith('redis-server')('Redis', () => {
  const own = testOutages(startRedis, { keepsMessages: false });

  async function command(name: string, ...args: (string | number)[]) {
    const client = new Redis(own.server.url);
    await client.call(name, ...args).finally(() => client.disconnect());
  }

  test('a flush loses what was held, and busy and idle consumers both go on', async () => {
    const { hub } = await open({ url: own.server.url });
    const [busy, idle] = ['busy', 'idle'].map((name) => hub.channel(name, 'retried'));
    const { opened, open: finish } = gate();
    const { messages } = collect(idle);
    busy.consume(async (message) => {
      messages.push(message);
      await opened;
    }, 1);
    await busy.send('in hand');
    await busy.send('lost', { id: 'a' });
    await until(() => messages.length === 1);
    await command('flushall').finally(finish);

    expect(await busy.locate('a')).toBe('absent');
    await Promise.all([busy.send('to busy'), idle.send('to idle')]);
    await until(() => messages.length === 3);
    expect(messages.sort()).toEqual(['in hand', 'to busy', 'to idle']);
  });

  test('there is no room while it holds over 96 MiB', async () => {
    const { hub } = await open({ url: own.server.url });
    await command('setrange', 'ballast', 98 * 1024 * 1024, 'x');
    expect(await hub.hasRoom()).toBe(false);
    await command('del', 'ballast');
    expect(await hub.hasRoom()).toBe(true);
  });
});
