import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach } from '@jest/globals';
import { openQueueHub } from '../../../packages/queue/index.js';
import type { QueueTarget } from '../../../packages/queue/types.js';

export const newNamespace = () => `q${randomBytes(6).toString('hex')}`;

/** Returns a function that opens hubs, each closed after its test. */
export function useHubs() {
  const opened = [];
  afterEach(() => Promise.all(opened.splice(0).map((hub) => hub.close())));
  return async (overrides: Partial<QueueTarget> = {}) => {
    const target = { url: process.env.TEST_QUEUE_URL, namespace: newNamespace(), ...overrides };
    const errors: Error[] = [];
    const hub = await openQueueHub(target, (error) => errors.push(error));
    opened.push(hub);
    return { hub, target, errors };
  };
}

export function collect(channel, concurrency = 1) {
  const messages = [];
  const consumer = channel.consume(async (message) => void messages.push(message), concurrency);
  return { messages, consumer };
}

export async function until(condition: () => unknown) {
  const giveUpAt = Date.now() + 40_000;
  while (!(await condition())) {
    if (Date.now() > giveUpAt) throw new Error(`Never came true: ${condition}`);
    await sleep(20);
  }
}

export function gate() {
  let open;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { opened, open };
}
