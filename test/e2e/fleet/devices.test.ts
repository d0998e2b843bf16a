import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from '@jest/globals';
import { commonRanges } from '../../../services/fetcher/common-ranges.js';
import { pathOf, runCli, startFleet, startProcess, talkTo, until } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { links, plainText, redirect, startSite } from '../../support/web.js';

test('a private range counts only where both sides allow it', () => {
  expect(
    commonRanges(['10.0.0.0/8', '::1/128', '192.168.1.0/24'], ['10.1.0.0/16', '192.168.0.0/16', '127.0.0.0/8']),
  ).toEqual(['192.168.1.0/24', '10.1.0.0/16']);
});

describeWith('redis-server')('with devices as the only fetchers', () => {
  let fleet: Awaited<ReturnType<typeof startFleet>>;
  let work: (action: string, body: object) => Promise<{ status: number; json }>;
  beforeAll(async () => {
    fleet = await startFleet(['coordinator', 'parser', 'store'], {
      LONGLINE_API_KEYS: 'user-key',
      LONGLINE_WORKER_KEYS: 'device-key',
      LONGLINE_ALLOW_PRIVATE: '127.20.0.0/16',
      LONGLINE_LEASE_MS: 3000,
    });
    work = (action, body) => talkTo(fleet.url, 'device-key').call('POST', `/api/work/${action}`, body);
  });

  const ask = (device_id: string, concurrent_requests = 8) =>
    work('request', { device_id, capabilities: { concurrent_requests, os: 'any' } });
  const lease = async (deviceId: string, capacity?: number) =>
    until('a batch', async () => (await ask(deviceId, capacity)).json);
  const page = (url: string, html: string) => ({
    url,
    status_code: 200,
    data: btoa(html),
    error: null,
    timestamp: 1,
    processing_time: 0.25,
  });
  const noRobots = { delayMs: 0, concurrency: 3, robots: false };

  async function shop() {
    return startSite({
      '/robots.txt': plainText('User-agent: *\nDisallow: /staff'),
      '/': links('/staff', '/old', '/flaky', '/gone', ...Array.from({ length: 20 }, (_, n) => `/item${n}`)),
      '/old': redirect('/new'),
      '/flaky': (_, nth) => (nth === 1 ? { status: 500 } : ''),
      '/gone': { status: 404 },
      '*': ({ path }) => sleep(10, `<h1>${path}</h1>`),
    });
  }

  async function expectShopCrawled(site, worker: string) {
    const { job, results } = await fleet.run({ urls: [site.origin], follow: {}, extract: { fields: { h1: 'h1' } } });
    expect([job.counts.succeeded, job.errors]).toEqual([23, { robots: 1, http_status: 1 }]);
    expect(results.find((result) => pathOf(result) === '/old')).toMatchObject({ data: { h1: '/new' }, worker });
    expect([site.mostOpen, site.hits('/staff'), site.hits('/robots.txt'), site.hits('/flaky')]).toEqual([2, 0, 1, 2]);
  }

  test("a batch holds what its host may take at once, and is its device's alone, once", async () => {
    const { origin } = await startSite();
    const request = { userAgent: 'Probe/1', headers: { 'Accept-Language': 'fi' }, timeoutMs: 5000, retries: 0 };
    const id = await fleet.submit({
      urls: [`${origin}/{1..4}`],
      priority: 7,
      politeness: noRobots,
      request,
      extract: { fields: { p: 'p' } },
    });
    const batch = await lease('my laptop', 3);
    expect(batch).toMatchObject({
      urls: [`${origin}/1`, `${origin}/2`, `${origin}/3`],
      priority: 7,
      configuration: {
        userAgent: 'Probe/1',
        headers: { 'Accept-Language': 'fi' },
        timeout: 5,
        retryCount: 0,
        delayBetweenRequests: 0,
      },
    });
    expect([(await ask('my laptop', 3)).status, (await ask('another')).status]).toEqual([429, 204]);
    expect((await work('heartbeat', { device_id: 'my laptop', batch_ids: [batch.id, 'x'] })).json).toEqual({
      renewed: [batch.id],
      lost: ['x'],
    });
    const results = [
      page(`${origin}/1`, '<p>one'),
      { url: `${origin}/2`, status_code: -1, error: 'Read timed out' },
      page(`${origin}/unasked`, ''),
    ];
    const submit = async (device_id: string) =>
      (await work('submit', { device_id, batch_id: batch.id, results })).status;
    expect([await submit('another'), await submit('my laptop'), await submit('my laptop')]).toEqual([404, 200, 404]);
    await until('two results', async () => (await fleet.client.get(id)).counts.pending === 2);
    expect(await fleet.results(id)).toMatchObject([
      { data: { p: 'one' }, durationMs: 250, worker: 'my laptop' },
      { error: { code: 'timeout' } },
    ]);
    expect(fleet.logged('Read timed out')).toMatchObject({ peer: 'my laptop', level: 'warn' });
    expect((await fleet.client.workers()).find((worker) => worker.id === 'my laptop')).toMatchObject({
      remote: true,
      pages: 2,
      successRate: 0.5,
    });
    await fleet.client.cancel(id);
  });

  test('a device that walks away loses its batch, and its late pages are refused', async () => {
    const { origin } = await startSite();
    const id = await fleet.submit({ urls: [origin], politeness: noRobots, request: { timeoutMs: 500 } });
    const [first, second] = [await lease('gone'), await lease('heir')];
    const submit = async (device_id: string, batch) =>
      (await work('submit', { device_id, batch_id: batch.id, results: [page(`${origin}/`, '')] })).status;
    expect([await submit('gone', first), await submit('heir', second)]).toEqual([404, 200]);
    expect((await fleet.finish(id)).results).toMatchObject([{ worker: 'heir', attempts: 1 }]);
  });

  test('a private address is never handed out, nor believed as the end of a redirect', async () => {
    const { origin } = await startSite();
    const id = await fleet.submit({ urls: [origin], politeness: noRobots });
    const batch = await lease('plain');
    await work('submit', {
      device_id: 'plain',
      batch_id: batch.id,
      results: [{ ...page(`${origin}/`, ''), final_url: fleet.url }],
    });
    await until('the end', async () => (await ask('plain')).json ?? (await fleet.client.get(id)).finishedAt);
    expect(await fleet.results(id)).toMatchObject([{ error: { code: 'blocked_address' } }]);
  });

  test('credentials go to a device only if the job allows it', async () => {
    const { origin } = await startSite();
    const spec = (shareWithDevices: boolean) => ({
      urls: [origin],
      politeness: noRobots,
      request: { auth: { type: 'bearer', token: 't' }, shareWithDevices },
    });
    const kept = await fleet.submit(spec(false));
    expect((await ask('plain')).status).toBe(204);
    expect((await fleet.client.get(kept)).waitingOn).toContain('shareWithDevices');
    const shared = await fleet.submit(spec(true));
    expect((await lease('plain')).configuration.headers).toEqual({ Authorization: 'Bearer t' });
    for (const id of [kept, shared]) await fleet.client.cancel(id);
  });

  test('the example client, which shares no code with ours, crawls within the limits', async () => {
    const device = spawn(process.execPath, ['examples/device.mjs', fleet.url, 'example'], {
      env: { LONGLINE_API_KEY: 'device-key' },
    });
    await expectShopCrawled(await shop(), 'example').finally(() => device.kill());
  });

  test('longline worker crawls, tells the central log of its troubles, and leaves cleanly', async () => {
    const env = { LONGLINE_API_KEY: 'device-key', LONGLINE_ALLOW_PRIVATE: '127.0.0.0/8' };
    const worker = await startProcess(
      ['worker', '--coordinator-url', fleet.url, '--device-id', 'ours'],
      env,
      'fetching for',
    );
    await expectShopCrawled(await shop(), 'ours');
    const own = await fleet.run({ urls: [fleet.url], request: { method: 'POST' } });
    expect(own.results).toMatchObject([{ error: { code: 'blocked_address' }, worker: 'ours' }]);
    await until('the report', () =>
      fleet.logs.find(({ peer, msg }) => peer === 'ours' && msg.includes('LONGLINE_ALLOW_PRIVATE')),
    );
    expect(await worker.stop()).toBe(0);
    expect((await fleet.client.workers()).map(({ id }) => id)).not.toContain('ours');
  });

  test('a worker with a wrong key says so and ends', async () => {
    const { status, stderr } = await runCli(['worker', '--coordinator-url', fleet.url], { LONGLINE_API_KEY: 'wrong' });
    expect([status, stderr]).toEqual([1, 'longline: the key is not known (set LONGLINE_API_KEY)\n']);
  });
});
