import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { Redis } from 'ioredis';
import { startRedis } from '../../../services/cli/launch/embedded/index.js';
import { Channels } from '../../../packages/worker/lifecycle/channels.js';
import { describeWith } from '../../support/programs.js';
import { useHubs } from '../queue/hubs.js';

const MIB = 2 ** 20;
const open = useHubs();

describeWith('redis-server')('with no parser', () => {
  let server, redis;
  beforeAll(async () => {
    server = await startRedis();
    redis = new Redis(server.url);
  });
  beforeEach(() => redis.flushall());
  afterAll(async () => {
    redis.disconnect();
    await server.stop();
  });

  /** Offers the fetched batches all at once, and counts those that got in. */
  async function offer(count, bytes) {
    const { parse, parseGate } = new Channels((await open({ url: server.url })).hub);
    const body = 'x'.repeat(bytes);
    await Promise.allSettled(Array.from({ length: count }, () => parseGate.pass(bytes, () => parse.send({ body }))));
    return (await parse.counts()).waiting;
  }

  test.each([
    [60, 4 * MIB],
    [600, 400_000],
  ])('%d batches of %d bytes that end together do not overfill Redis', async (count, bytes) => {
    const waitingBytes = (await offer(count, bytes)) * bytes;
    expect(waitingBytes).toBeGreaterThan(40 * MIB);
    expect(waitingBytes).toBeLessThan(110 * MIB);
  });

  test("a batch gets into an empty queue, although another program's data fills Redis", async () => {
    await redis.setrange('ballast', 130 * MIB, 'x');
    expect(await offer(3, 2 * MIB)).toBe(1);
  });
});
