import { setImmediate as nextTick, setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { Pacer } from '../../../packages/worker/fetch/pacer.js';

const DELAY_MS = 200;

/** The gap after each request, when the answers take these times. A busy machine can only lengthen them. */
async function gapsAfter(answersMs) {
  const pacer = new Pacer({
    delayMs: DELAY_MS,
    startInMs: 0,
    expectedRequests: 40,
    takeCapacity: async () => () => {},
    halted: new AbortController().signal,
    checkLease() {},
  });
  const starts = [];
  for (const answerMs of [...answersMs, 0]) {
    const turn = await pacer.turn();
    starts.push(performance.now());
    turn.sent();
    await nextTick();
    await sleep(answerMs);
    turn.answered();
    turn.done();
  }
  return starts.slice(1).map((start, place) => start - starts[place]);
}

test('the first request of a slice may have been read late, so the gap is counted from its answer', async () => {
  const [gap] = await gapsAfter([40]);
  expect(gap).toBeGreaterThanOrEqual(DELAY_MS + 40);
});
