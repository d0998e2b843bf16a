import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { readRedisUrl } from '../../../packages/queue/redis/url.js';
import { Refusal } from '../../../packages/runtime/refusal.js';
import { describeWith } from '../../support/programs.js';
import { startRedisServer } from '../../support/redis-servers.js';
import { collect, until, useHubs } from './hubs.js';

const MIB = 2 ** 20;
const open = useHubs();

test('a URL gives its nodes, its login and its primary', () => {
  expect(readRedisUrl('rediss+sentinel://app:p%2Fw,@@a.example,[::1]:7/my%20main/3?sentinelPassword=s')).toMatchObject({
    topology: 'sentinel',
    tls: true,
    nodes: [
      { host: 'a.example', port: 26379 },
      { host: '::1', port: 7 },
    ],
    login: { username: 'app', password: 'p/w,@' },
    primaryName: 'my main',
    sentinelLogin: { password: 's' },
    url: expect.stringContaining('/3?'),
  });
  expect(readRedisUrl('redis+cluster://a:1,b/').nodes).toEqual([
    { host: 'a', port: 1 },
    { host: 'b', port: 6379 },
  ]);
});

test.each(['redis://a:1,b:2', 'redis+sentinel://a:1', 'redis+cluster://', 'redis://:hunter2/x@a', 'redis://:100%@a'])(
  '%s is refused, and not quoted',
  (url) => expect(() => readRedisUrl(url)).toThrow(/^REDIS_URL: must look like(?!.*hunter2)/),
);

describeWith('redis-server')('Redis', () => {
  const USERS = [
    'user modest on >pw ~* +@all -@dangerous',
    'user blind on >pw ~* +@all -@dangerous -memory',
    'user scriptless on >pw ~* +@all -@scripting',
    'user streamless on >pw ~* +@all -@stream',
    'user stranger on >pw ~other:* +@all',
  ];
  let redis, sentinel;
  beforeAll(async () => {
    redis = await startRedisServer(USERS, { password: 'secret' });
    const watching = [`sentinel monitor main 127.0.0.1 ${redis.port} 1`];
    sentinel = await startRedisServer(watching, { sentinel: true, password: 'other' });
  });
  beforeEach(() => Promise.all([redis.call('FLUSHALL'), redis.call('CONFIG', 'SET', 'maxmemory', 0)]));
  afterAll(() => Promise.all([redis.stop(), sentinel.stop()]));
  const hubOf = async (login: string) => (await open({ url: `redis://${login}@${redis.endpoint}` })).hub;

  test('each fault that waiting cannot cure is a refusal with its remedy', async () => {
    const remedies = {
      [`redis://${redis.endpoint}`]: 'check the user and the password',
      [`redis://scriptless:pw@${redis.endpoint}`]: '+@all -@dangerous',
      [`redis://streamless:pw@${redis.endpoint}`]: '+@all -@dangerous',
      [`redis://stranger:pw@${redis.endpoint}`]: 'keys that start with the namespace',
      [`redis://:secret@${redis.endpoint}/99`]: "database's number",
      [`redis+cluster://:wrong@${redis.endpoint}`]: 'check the user and the password',
      [`redis://:other@${sentinel.endpoint}`]: 'redis+sentinel://',
      [`redis+sentinel://:secret@${sentinel.endpoint}/main`]: 'sentinelPassword',
      [`redis+sentinel://:other@${sentinel.endpoint}/main`]: 'check the user and the password',
      [`redis+sentinel://:other@${sentinel.endpoint}/mian`]: 'no primary named "mian"',
    };
    await Promise.all(
      Object.entries(remedies).map(async ([url, remedy]) => {
        const { hub } = await open({ url });
        let error;
        await until(async () => (error = await hub.check().catch((thrown) => thrown)) instanceof Refusal);
        expect(error.message).toContain(remedy);
      }),
    );
    const { hub } = await open({ url: `redis+sentinel://modest:pw@${sentinel.endpoint}/main?sentinelPassword=other` });
    await expect(hub.check()).resolves.toBeUndefined();
  });

  test('there is room up to half of maxmemory, or as far as the user can tell', async () => {
    const hubs = await Promise.all([':secret', 'modest:pw', 'blind:pw'].map(hubOf));
    const room = () => Promise.all(hubs.map((hub) => hub.hasRoom()));
    await redis.call('CONFIG', 'SET', 'maxmemory', 40 * MIB);
    expect(await room()).toEqual([true, true, true]);
    await redis.call('SETRANGE', 'ballast', 21 * MIB, 'x');
    expect(await room()).toEqual([false, true, true]);
    await redis.call('CONFIG', 'SET', 'maxmemory', 20 * MIB);
    expect(await room()).toEqual([false, false, false]);
    await redis.call('CONFIG', 'SET', 'maxmemory', 0);
    await redis.call('SETRANGE', 'more', 80 * MIB, 'x');
    expect(await room()).toEqual([false, false, true]);
  });

  test('a queue that has filled Redis still drains, through a second queue too', async () => {
    const hub = await hubOf(':secret');
    const [parse, store] = ['parse', 'store'].map((name) => hub.channel(name, 'retried'));
    for (let count = 0; count < 12; count += 1) await parse.send('x'.repeat(MIB));
    await redis.call('CONFIG', 'SET', 'maxmemory', 8 * MIB);
    await expect(hub.check()).rejects.toThrow('Redis is full');
    parse.consume((text) => store.send(text.length), 1);
    const { messages } = collect(store);
    await until(() => messages.length === 12);
    await expect(hub.check()).resolves.toBeUndefined();
  });

  test('a message that a failover brings back is not handed out twice', async () => {
    const { hub, target } = await open({ url: `redis://:secret@${redis.endpoint}` });
    const inbox = hub.channel('inbox', 'at-most-once');
    const base = `${target.namespace}:queue:inbox`;
    await inbox.send('batch', { id: 'a' });
    await redis.call('COPY', `${base}:m-a`, 'on the replica');
    const { messages } = collect(inbox);
    await until(async () => (await inbox.locate('a')) === 'absent');
    await redis.call('RENAME', 'on the replica', `${base}:m-a`);
    await redis.call('LPUSH', `${base}:wait`, 'm-a');
    await inbox.send('next');
    await until(() => messages.includes('next'));
    expect(messages).toEqual(['batch', 'next']);
  });
});
