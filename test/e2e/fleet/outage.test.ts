import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { startPostgres } from '../../../services/cli/launch/embedded/postgres.js';
import { startRedis } from '../../../services/cli/launch/embedded/redis.js';
import { startRelay } from '../../packages/queue/relay.js';
import { newInstallation, sql, startLongline, until } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { startSite } from '../../support/web.js';

const portOf = ({ url }) => Number(new URL(url).port);

async function inScratchDir(work: (dataDir: string) => Promise<void>) {
  const dataDir = await mkdtemp(path.join(tmpdir(), 'longline-test-'));
  await work(dataDir).finally(() => rm(dataDir, { recursive: true, force: true }));
}

describeWith('redis-server')('with Redis away', () => {
  test('jobs are accepted, and run when it is back', () =>
    inScratchDir(async (dataDir) => {
      let redis = await startRedis({ dataDir });
      const longline = await startLongline({ REDIS_URL: redis.url, LONGLINE_QUEUE: 'redis', LONGLINE_LEASE_MS: 3000 });
      const site = await startSite({ '*': '' });
      await redis.stop();
      const id = await longline.submit({ urls: [`${site.origin}/{1..5}`] });
      expect((await longline.call('GET', '/readyz')).status).toBe(503);
      await until('the reason', async () => (await longline.client.get(id)).waitingOn?.includes('Redis'));
      redis = await startRedis({ dataDir, port: portOf(redis) });
      expect((await longline.finish(id)).job.counts.succeeded).toBe(5);
      await longline.stop();
      await redis.stop();
    }));
});

test('with PostgreSQL away the API answers 503, and it recovers by itself', () =>
  inScratchDir(async (dataDir) => {
    let postgres = await startPostgres({ dataDir });
    const longline = await startLongline({ DATABASE_URL: postgres.url });
    const site = await startSite({ '*': '' });
    await postgres.stop();
    expect(await longline.call('POST', '/api/jobs', { open: true })).toMatchObject({
      status: 503,
      json: { error: { code: 'unavailable' } },
    });
    expect([(await longline.call('GET', '/readyz')).status, (await longline.call('GET', '/healthz')).status]).toEqual([
      503, 200,
    ]);
    postgres = await startPostgres({ dataDir, port: portOf(postgres) });
    expect((await longline.run({ urls: [site.origin] })).job.counts.succeeded).toBe(1);
    expect(JSON.stringify(longline.logs)).not.toContain(new URL(postgres.url).password);
    await longline.stop();
    await postgres.stop();
  }));

test('a PostgreSQL that falls silent gets a 503 too, not a wait', async () => {
  const relay = await startRelay(process.env.TEST_DATABASE_URL!);
  const longline = await startLongline({ DATABASE_URL: relay.url });
  await longline.client.list();
  relay.silence();
  relay.servesNewConnections = false;
  expect((await longline.call('GET', '/api/jobs')).status).toBe(503);
  relay.servesNewConnections = true;
  await until('its return', async () => (await longline.call('GET', '/api/jobs')).status === 200);
  const site = await startSite({ '*': '' });
  expect((await longline.run({ urls: [site.origin] })).job.counts.succeeded).toBe(1);
  await longline.stop();
  relay.cut();
});

test('up goes on fetching after it has taken its own fetcher for dead', async () => {
  const env = { ...newInstallation(), LONGLINE_LEASE_MS: 2000 };
  const longline = await startLongline(env);
  const site = await startSite({ '*': '' });
  await longline.run({ urls: [site.origin] });
  await until('the verdict', async () => {
    await sql(env, `UPDATE workers SET expires_at = now() WHERE role = 'fetcher'`);
    return longline.logs.some(({ msg, peer }) => msg.includes('stopped sending') && peer?.startsWith('fetcher'));
  });
  expect((await longline.run({ urls: [site.origin] })).job.counts.succeeded).toBe(1);
  await longline.stop();
});

test('up keeps its jobs and their secrets over SIGKILL, and ends them with one result for each URL', () =>
  inScratchDir(async (dataDir) => {
    const env = {
      LONGLINE_DATA_DIR: dataDir,
      DATABASE_URL: undefined,
      REDIS_URL: undefined,
      LONGLINE_SECRET_KEY: undefined,
      LONGLINE_NAMESPACE: undefined,
    };
    const site = await startSite({
      '*': ({ headers }) => ({ status: headers.authorization === 'Bearer t' ? 200 : 401 }),
    });
    const first = await startLongline(env);
    const id = await first.submit({
      urls: [`${site.origin}/{1..200}`],
      politeness: { delayMs: 15 },
      request: { auth: { type: 'bearer', token: 't' } },
    });
    await until('some results', async () => (await first.client.get(id)).counts.succeeded > 0);
    await first.stop('SIGKILL');
    expect(site.paths().length).toBeLessThan(200);
    const second = await startLongline(env);
    const { job, results } = await second.finish(id);
    expect([job.counts.succeeded, new Set(results.map(({ url }) => url)).size, results.length]).toEqual([
      200, 200, 200,
    ]);
    expect(await second.stop()).toBe(0);
  }));
