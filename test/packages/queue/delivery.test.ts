import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test } from '@jest/globals';
import { collect, gate, until, useHubs } from './hubs.js';
import { startRelay } from './relay.js';

const open = useHubs();
let relay;
afterEach(() => relay.cut());

async function openThroughRelay() {
  relay = await startRelay(process.env.TEST_QUEUE_URL);
  const { hub, target, errors } = await open({ url: relay.url });
  const direct = (await open({ namespace: target.namespace })).hub;
  return { hub, direct, errors };
}

test('an idle consumer does not poll, and yet each message wakes it', async () => {
  const { hub, direct, errors } = await openThroughRelay();
  const { messages } = collect(hub.channel('pages', 'retried'), 8);
  const sender = direct.channel('pages', 'retried');
  await sender.send(0);
  await until(() => messages.length === 1);
  await sleep(300);

  const [writesBefore, idleSince] = [relay.writes, Date.now()];
  await sleep(2_000);
  // One check for stalled messages a second, and room for the last steps of going idle.
  expect(relay.writes - writesBefore).toBeLessThanOrEqual((Date.now() - idleSince) / 1_000 + 8);

  // Left to the five-second look that backs up the wake-ups, these would outlast the test's time limit.
  for (let number = 1; number <= 20; number += 1) {
    await sleep(30);
    await sender.send(number, { priority: number % 2 ? 5 : undefined });
    await until(() => messages.at(-1) === number);
  }
  expect(errors).toEqual([]);
});

test('when a consumer is lost, a retried message goes to another and an at-most-once one to nobody', async () => {
  const { hub, direct } = await openThroughRelay();
  const { opened, open: finish } = gate();
  const held = [];
  const deliveries = ['retried', 'at-most-once'] as const;
  for (const delivery of deliveries) {
    hub.channel(delivery, delivery).consume(async (message) => {
      held.push(message);
      await opened;
    }, 1);
    await direct.channel(delivery, delivery).send(delivery, { id: 'a' });
  }
  try {
    await until(() => held.length === 2);
    relay.cut();
    const [retried, once] = deliveries.map((delivery) => collect(direct.channel(delivery, delivery)).messages);
    for (const delivery of deliveries) {
      await until(async () => (await direct.channel(delivery, delivery).locate('a')) === 'absent');
    }
    expect({ retried, once }).toEqual({ retried: ['retried'], once: [] });
  } finally {
    finish();
  }
});

test('a server that has gone silent fails a call, and does not hold up closing', async () => {
  const { hub } = await openThroughRelay();
  const channel = hub.channel('pages', 'retried');
  const { messages } = collect(channel);
  await channel.send('heard');
  await until(async () => messages.length === 1 && (await channel.counts()).active === 0);
  relay.servesNewConnections = false;
  relay.silence();
  // On PostgreSQL the listener may notice the silence first, and then cuts the connections.
  await expect(channel.send('unheard')).rejects.toThrow(/did not answer in time|Connection terminated/);
  await hub.close();
});
