import { setTimeout as sleep } from 'node:timers/promises';
import type { LonglineClient } from '../../../packages/sdk/client.js';
import type { Delivery } from '../../../packages/contracts/webhook.js';
import { note } from './terminal.js';

/** Time for four attempts, or for one that runs out. */
const WAIT_MS = 16_000;
const LOOK_EVERY_MS = 50;

export function deliveryFacts({ type, state, attempts, nextAttemptAt }: Delivery): [name: string, value: string][] {
  return [
    ['Webhook', `${type} ${state}${nextAttemptAt ? `, next attempt ${nextAttemptAt}` : ''}`],
    ...attempts.map(({ at, status, error, durationMs }): [string, string] => [
      '',
      `${at} ${error ?? `the receiver answered ${status}`} (${durationMs} ms)`,
    ]),
  ];
}

/** For a command whose services end with it: what is not delivered now never will be. */
export async function awaitWebhooks(client: LonglineClient, jobId: string, interrupted: AbortSignal): Promise<void> {
  const giveUpAt = performance.now() + WAIT_MS;
  let { webhooks } = await client.get(jobId);
  while (webhooks.some(({ state }) => state === 'pending') && !interrupted.aborted && performance.now() < giveUpAt) {
    await sleep(LOOK_EVERY_MS);
    ({ webhooks } = await client.get(jobId));
  }
  for (const { type, attempts } of webhooks.filter(({ state }) => state !== 'delivered')) {
    note(`the webhook ${type} was not delivered: ${attempts.at(-1)?.error ?? 'the receiver has not answered'}`);
  }
}
