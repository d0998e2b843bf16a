import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { collect, gate, until, useHubs } from './hubs.js';

const open = useHubs();
const EMPTY = { waiting: 0, active: 0, delayed: 0, failed: 0, oldestWaitMs: 0 };

test.each([undefined, 'a secret'])('any JSON arrives as it was sent, with the key %s', async (secretKey) => {
  const { hub, errors } = await open({ secretKey });
  const channel = hub.channel('pages', 'retried');
  const sent = [
    { text: 'nul \0, lone \ud800, 日本語 \\u0000' },
    'text',
    0,
    null,
    [randomBytes(6e6).toString('base64')],
  ];
  for (const message of sent) await channel.send(message);
  const { messages } = collect(channel);
  await until(() => messages.length === sent.length);
  expect(messages).toEqual(sent);
  expect(errors).toEqual([]);
});

test.each([undefined, 'a secret'])(
  'attachments arrive as they were, after a postponing too, with the key %s',
  async (secretKey) => {
    const channel = (await open({ secretKey })).hub.channel('pages', 'retried');
    const sent = [[randomBytes(300_000), Buffer.alloc(0), Buffer.from('data')], [Buffer.from([0xff, 0, 0x0a])]];
    for (const [index, attachments] of sent.entries()) await channel.send(index, { attachments });
    const seen = [[], []];
    channel.consume(async (index, { attachments, postpone }) => {
      if (seen[index].push(attachments.map((bytes) => bytes.toString('hex'))) === 1) postpone(1);
    }, 1);
    await until(() => seen.flat().length === 4);
    expect(seen).toEqual(sent.map((all) => Array(2).fill(all.map((bytes) => bytes.toString('hex')))));
  },
);

test('lower priority numbers go first, and equal ones in order', async () => {
  const channel = (await open()).hub.channel('pages', 'retried');
  for (const [name, priority] of Object.entries({ last: 100_000, second: 5, third: 5, first: 1 })) {
    await channel.send(name, { priority });
  }
  const { messages } = collect(channel);
  await until(() => messages.length === 4);
  expect(messages).toEqual(['first', 'second', 'third', 'last']);
});

test.each(['42', 'meta'])('the id %s is held once, and free again when handled', async (id) => {
  const channel = (await open()).hub.channel('pages', 'retried');
  await channel.send('first', { id, priority: 3 });
  await channel.send('repeat', { id });
  expect(await channel.locate(id)).toBe('held');
  const { messages } = collect(channel);
  await until(async () => (await channel.locate(id)) === 'absent');
  await channel.send('again', { id });
  await until(() => messages.length === 2);
  expect(messages).toEqual(['first', 'again']);
});

test.each([
  ['retried', 4, 'failed'],
  ['at-most-once', 1, 'absent'],
] as const)('a failing %s message is tried %i times and is then %s', async (delivery, tries, fate) => {
  const { hub, errors } = await open();
  const channel = hub.channel('pages', delivery);
  let calls = 0;
  channel.consume(async () => {
    calls += 1;
    throw new Error('bad \0 page');
  }, 1);
  await channel.send({}, { id: 'a' });
  let found;
  await until(async () => (found = await channel.locate('a')) !== 'held');
  expect([calls, found]).toEqual([tries, fate]);
  expect(await channel.counts()).toEqual(EMPTY);
  expect(errors[0].message).toBe('bad \0 page');
});

test.each([undefined, 7])('counts tell what waits, and for how long, at priority %s', async (priority) => {
  const channel = (await open()).hub.channel('pages', 'retried');
  expect(await channel.counts()).toEqual(EMPTY);
  await channel.send('old', { priority });
  await sleep(110);
  await channel.send('new', { priority: 1 });
  const counts = await channel.counts();
  expect(counts.waiting).toBe(2);
  expect(counts.oldestWaitMs).toBeGreaterThanOrEqual(100);
});

test('a consumer keeps to its concurrency, and closing waits for the messages in hand', async () => {
  const channel = (await open()).hub.channel('pages', 'retried');
  const { opened, open: finish } = gate();
  let [started, finished] = [0, 0];
  const consumer = channel.consume(async () => {
    started += 1;
    await opened;
    finished += 1;
  }, 2);
  for (let number = 0; number < 5; number += 1) await channel.send(number);
  await until(() => started === 2);
  setTimeout(finish, 200);
  await consumer.close();
  expect(finished).toBe(2);
  expect(await channel.counts()).toMatchObject({ waiting: 3, active: 0 });
});

test('consumers in two hubs get each message once', async () => {
  const { hub, target } = await open();
  const other = (await open(target)).hub;
  const takers = [hub, other].map((each) => collect(each.channel('pages', 'at-most-once'), 4));
  const sent = Array.from({ length: 200 }, (_, number) => number);
  await Promise.all(sent.map((number) => hub.channel('pages', 'at-most-once').send(number)));
  const taken = () => takers.flatMap(({ messages }) => messages);
  await until(() => taken().length >= sent.length);
  expect(taken().sort((a, b) => a - b)).toEqual(sent);
});

test('release keeps the messages, and destroy drops them', async () => {
  const { hub } = await open();
  const inbox = () => hub.channel('inbox', 'at-most-once');
  const first = inbox();
  expect(inbox()).toBe(first);
  await first.send('kept', { id: 'a' });
  first.release();
  expect(inbox()).not.toBe(first);
  expect(await inbox().locate('a')).toBe('held');
  await inbox().destroy();
  expect(await inbox().locate('a')).toBe('absent');

  await inbox().send('after');
  const { messages } = collect(inbox());
  await until(() => messages.length > 0);
  expect(messages).toEqual(['after']);
});

test('destroying a hub empties its own namespace only', async () => {
  const { hub, target } = await open();
  const neighbour = (await open({ namespace: `${target.namespace}_2` })).hub;
  for (const each of [hub, neighbour]) await each.channel('pages', 'retried').send({}, { id: 'a' });
  await hub.destroy();
  expect(await hub.channel('pages', 'retried').locate('a')).toBe('absent');
  expect(await neighbour.channel('pages', 'retried').locate('a')).toBe('held');
});

test('a closed hub refuses calls', async () => {
  const { hub } = await open();
  await hub.ping();
  await hub.close();
  await expect(hub.channel('pages', 'retried').send({})).rejects.toThrow('closed');
});

test('a bad target is refused with its cause', async () => {
  await expect(open({ url: 'http://127.0.0.1' })).rejects.toThrow('redis://');
  await expect(open({ namespace: 'a"; DROP' })).rejects.toThrow('namespace');
});
