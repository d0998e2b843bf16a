import { execFileSync } from 'node:child_process';
import { describe, expect, test } from '@jest/globals';
import { startRelay } from '../packages/queue/relay.js';
import { newInstallation, startFleet, startProcess, until, useLongline } from '../support/product.js';
import { describeWith } from '../support/programs.js';
import { never, startSite } from '../support/web.js';
import { scrape } from './scrape.js';

type Member = Awaited<ReturnType<typeof startProcess>>;

const originOf = ({ logged }: Member) => `http://127.0.0.1:${logged('health and metrics')!.metricsPort}`;

/** Scrapes until the series add up to the value, and gives that scrape. */
const untilSum = (origins: string[], value: number | undefined, name: string, ...labels: string[]) =>
  until(`${name}{${labels}} of ${value}`, async () => {
    const metrics = await scrape(...origins);
    return metrics.sum(name, ...labels) === value && metrics;
  });

describe('under up', () => {
  const longline = useLongline();

  test('counters start at 0, and then count a job', async () => {
    const before = await scrape(longline.url);
    expect(before.series('longline_pages_total')).toEqual([0, 0, 0]);
    expect(before.sum('longline_errors_total', 'code="timeout"')).toBe(0);
    expect(before.sum('longline_responses_total', 'class="5xx"')).toBe(0);

    const site = await startSite({ '/a': 'four', '/busy': { status: 500 } });
    const { job } = await longline.run({ urls: [`${site.origin}/a`, `${site.origin}/busy`] });
    const { sum, text } = await untilSum([longline.url], 2, 'longline_pages_total');
    expect(sum('longline_pages_total', 'outcome="failed"')).toBe(1);
    expect(sum('longline_errors_total', 'code="http_status"')).toBe(1);
    expect(sum('longline_responses_total', 'class="5xx"')).toBe(2);
    expect(sum('longline_retries_total')).toBe(1);
    expect(sum('longline_fetched_bytes_total')).toBe(4);
    expect(sum('longline_fetch_duration_seconds_count')).toBe(3);
    expect(sum('process_resident_memory_bytes')).toBeGreaterThan(0);
    for (const unbounded of [site.host, job.id, 'inbox-']) expect(text).not.toContain(unbounded);
  });

  test('the gauges tell waiting URLs from leased ones, and running jobs from paused', async () => {
    const site = await startSite({ '*': never });
    const politeness = { delayMs: 0, concurrency: 1, robots: false };
    const id = await longline.submit({ urls: [`${site.origin}/{1..500}`], politeness });
    await until('a request', () => site.open > 0);
    const { sum, series } = await untilSum([longline.url], 1, 'longline_worker_load', 'role="fetcher"');
    const leased = sum('longline_leased_urls', 'stage="fetching"')!;
    expect(leased).toBeGreaterThan(0);
    expect(sum('longline_frontier_urls', 'state="running"')).toBe(500 - leased);
    expect(sum('longline_ready_requests')).toBe(0);
    expect(sum('longline_worker_capacity', 'role="fetcher"')).toBe(256);
    expect(series('longline_queue_jobs')).toHaveLength(16);

    await longline.client.pause(id);
    const paused = await untilSum([longline.url], 1, 'longline_jobs', 'state="paused"');
    expect(paused.sum('longline_frontier_urls', 'state="running"')).toBe(0);
    expect(paused.sum('longline_frontier_urls', 'state="paused"')).toBeGreaterThanOrEqual(500 - leased);
    await longline.client.cancel(id);
  });

  describeWith('promtool')('the page', () => {
    test("passes Prometheus's checks of format and naming", async () => {
      const { text } = await untilSum([longline.url], 1, 'longline_workers', 'role="coordinator"');
      // The client library has a few gauges of its own whose names end in _total.
      const input = text.replace(/^(?:# \w+ |)nodejs_.*\n/gm, '');
      expect(execFileSync('promtool', ['check', 'metrics'], { input, encoding: 'utf8' })).toBe('');
    });
  });
});

describeWith('redis-server')('in a fleet', () => {
  test('ready work follows the limits of the hosts, and a missing role is 0', async () => {
    const fleet = await startFleet(['coordinator']);
    const origins = fleet.members.map(originOf);
    const [shared, delayed, small] = [await startSite(), await startSite(), await startSite()];
    const submit = ({ origin }: typeof shared, urls: number, delayMs: number, concurrency: number) =>
      fleet.submit({ urls: [`${origin}/{1..${urls}}`], politeness: { delayMs, concurrency } });
    await submit(shared, 100, 0, 8);
    await submit(shared, 100, 0, 5);
    await submit(delayed, 100, 1000, 8);
    await submit(small, 2, 0, 8);
    const { sum } = await untilSum(origins, 302, 'longline_frontier_urls');
    expect(sum('longline_ready_requests', 'role="fetcher"')).toBe(5 + 1 + 2);
    expect(sum('longline_ready_requests', 'role="renderer"')).toBe(0);
    expect(sum('longline_workers', 'role="parser"')).toBe(0);

    const fetcher = await fleet.serve('fetcher');
    const busy = await startSite({ '/': 'a page' });
    await fleet.submit({ urls: [busy.origin] });
    await until('a fetched batch that waits for a parser', async () => {
      const metrics = await scrape(...origins);
      const waiting = metrics.sum('longline_queue_jobs', 'queue="parse"', 'state="waiting"');
      return waiting && metrics.sum('longline_queue_age_seconds', 'queue="parse"');
    });
    await Promise.all([fetcher.stop(), fleet.stopAll()]);
  });

  test('one coordinator exports the gauges, and another takes over from a frozen or a dead one', async () => {
    const fleet = await startFleet(['coordinator', 'coordinator'], { LONGLINE_LEASE_MS: 3000 });
    const exporterAmong = (members: Member[]) =>
      until('an exporter', async () => {
        const pages = await Promise.all(members.map((member) => scrape(originOf(member))));
        const exporters = members.filter((_, place) => pages[place].text.includes('longline_workers'));
        expect(exporters.length).toBeLessThan(2);
        return exporters[0];
      });
    await untilSum([fleet.url, ...fleet.members.map(originOf)], 2, 'longline_workers', 'role="coordinator"');
    const first = await exporterAmong(fleet.members);
    const second = fleet.members.find((member) => member !== first)!;

    first.child.kill('SIGSTOP');
    await exporterAmong([second]);
    first.child.kill('SIGCONT');
    expect(await exporterAmong(fleet.members)).toBe(second);

    await second.stop('SIGKILL');
    await untilSum([originOf(first)], 1, 'longline_workers', 'role="coordinator"');
    await fleet.stopAll();
  });

  test.each([
    ['REDIS_URL', 'longline_queue_jobs', 'longline_workers'],
    ['DATABASE_URL', 'longline_workers', 'longline_batches_reassigned_total'],
  ])('while the server at %s is silent, a scrape leaves out %s and still has %s', async (name, missing, kept) => {
    const env = newInstallation();
    const relay = await startRelay(`${env[name]}`);
    const coordinator = await startProcess(['serve', 'coordinator'], { ...env, [name]: relay.url });
    await until(missing, async () => (await scrape(originOf(coordinator))).text.includes(missing));
    relay.silence();
    await until(`a scrape with ${kept} alone`, async () => {
      const { text } = await scrape(originOf(coordinator));
      return text.includes(kept) && !text.includes(missing);
    });
    await coordinator.stop('SIGKILL');
    relay.cut();
  });
});
