import { spawn, type ChildProcess } from 'node:child_process';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { newInstallation, runCli, startLongline, startProcess, until } from '../support/product.js';
import { describeWith } from '../support/programs.js';
import { startSite } from '../support/web.js';
import { answers, freePort, scrape } from './scrape.js';

describeWith('prometheus-pushgateway')('a Pushgateway', () => {
  let gateway: ChildProcess;
  let url: string;
  const pushing = () => ({ LONGLINE_PUSHGATEWAY_URL: `${url}/`, LONGLINE_PUSH_INTERVAL_MS: 200 });
  const groups = async () => (await (await fetch(`${url}/api/v1/metrics`)).json()).data.map(({ labels }) => labels);
  const untilPushed = (value: number, name: string, ...labels: string[]) =>
    until(`${name} of ${value}`, async () => (await scrape(url)).sum(name, ...labels) === value);

  beforeAll(async () => {
    const address = `127.0.0.1:${await freePort('127.0.0.1')}`;
    url = `http://${address}`;
    gateway = spawn('prometheus-pushgateway', [`--web.listen-address=${address}`, '--persistence.file='], {
      stdio: 'ignore',
    });
    await until('the Pushgateway', () => answers(`${url}/-/ready`));
  });
  afterAll(() => void gateway.kill());

  test("gets the metrics of up and of a worker, with the worker's pages counted once, until they exit", async () => {
    const longline = await startLongline({ ...pushing(), LONGLINE_FETCH_CONCURRENCY: 1 });
    const args = ['worker', '--coordinator-url', longline.url, '--device-id', 'shed/pi-4'];
    const worker = await startProcess(args, { ...pushing(), LONGLINE_ALLOW_PRIVATE: '127.0.0.0/8' }, 'fetching for');
    await untilPushed(2, 'longline_workers', 'role="fetcher"');
    const site = await startSite({ '*': 'a page' });
    const politeness = { delayMs: 0, concurrency: 8, robots: false };
    const { results } = await longline.run({ urls: [`${site.origin}/{1..100}`], politeness });
    const byDevice = results.filter((result) => result.worker === 'shed/pi-4').length;
    expect(byDevice).toBeGreaterThan(0);

    await untilPushed(byDevice, 'longline_device_responses_total', 'instance="shed/pi-4"', 'service="worker"');
    await untilPushed(100, 'longline_pages_total', 'service="up"', 'job="longline"');
    const { sum, series } = await scrape(url);
    expect(sum('longline_responses_total')).toBe(100);
    expect(series('process_resident_memory_bytes', 'job="longline"')).toHaveLength(2);

    expect(await worker.stop()).toBe(0);
    expect(await longline.stop()).toBe(0);
    expect(await groups()).toEqual([]);
  });

  describeWith('redis-server')('in a fleet', () => {
    test("has the fleet's gauges once, even after their coordinator is killed", async () => {
      const env = { ...newInstallation(), ...pushing(), LONGLINE_LEASE_MS: 2000 };
      const killed = await startProcess(['serve', 'coordinator'], env);
      await untilPushed(1, 'longline_workers', 'role="coordinator"');
      await killed.stop('SIGKILL');
      const others = await Promise.all(['coordinator', 'store'].map((role) => startProcess(['serve', role], env)));
      await untilPushed(1, 'longline_workers', 'role="store"');
      expect((await scrape(url)).series('longline_workers', 'role="coordinator"')).toHaveLength(1);

      await Promise.all(others.map((member) => member.stop()));
      const instance = expect.stringMatching(`-${killed.child.pid}$`);
      expect(await groups()).toEqual([{ job: 'longline', service: 'coordinator', instance }]);
    });
  });
});

test('a gateway that refuses costs a warning, with no password in it, and nothing else', async () => {
  const gateway = await startSite({ '*': { status: 503 } });
  const longline = await startLongline({ LONGLINE_PUSHGATEWAY_URL: gateway.origin.replace('//', '//ann:hidden@') });
  await until('a warning', () => longline.logged('cannot push metrics'));
  expect(gateway.requests[0].headers.authorization).toBe(`Basic ${btoa('ann:hidden')}`);
  expect(await longline.stop()).toBe(0);
  expect(JSON.stringify(longline.logs)).not.toContain('hidden');
});

test('an address that is no URL is refused', async () => {
  const { status, stderr } = await runCli(['up'], { LONGLINE_PUSHGATEWAY_URL: 'gateway:9091' });
  expect(status).toBe(2);
  expect(stderr).toContain('LONGLINE_PUSHGATEWAY_URL: must look like http://host:9091');
});
