import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { sql, startFleet, until } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { never, startSite } from '../../support/web.js';

const LEASE_MS = 3000;
const startCore = (roles = ['coordinator', 'parser', 'store']) =>
  startFleet(roles, { LONGLINE_LEASE_MS: LEASE_MS, LONGLINE_PARSER_THREADS: 1 });
const idOf = (member) => member.logged('started').workerId;
const reassigned = async (coordinator) => {
  const metrics = await fetch(`http://127.0.0.1:${coordinator.logged('metrics are served').metricsPort}/metrics`);
  return Number(/^longline_batches_reassigned_total (\d+)/m.exec(await metrics.text())![1]);
};

describeWith('redis-server')('a fleet', () => {
  test("a dead fetcher's pages go to another and keep their attempts, but a slow one keeps its own", async () => {
    const fleet = await startCore();
    const site = await startSite({ '*': (_, nth) => (nth === 1 ? never() : sleep(2 * LEASE_MS, '')) });
    const id = await fleet.submit({ urls: [`${site.origin}/{1..2}`], request: { retries: 0 } });
    await until('the reason', async () => (await fleet.client.get(id)).waitingOn?.includes('no fetcher is running'));
    const first = await fleet.serve('fetcher');
    await until('both requests', () => site.paths().length === 2);
    const second = await fleet.serve('fetcher');
    await first.stop('SIGKILL');
    const outcome = { outcome: 'succeeded', attempts: 1, worker: idOf(second) };
    expect((await fleet.finish(id)).results).toMatchObject([outcome, outcome]);
    expect(site.paths()).toHaveLength(4);
    expect(await reassigned(fleet.members[0])).toBe(1);
    expect((await fleet.client.workers()).find((worker) => worker.id === idOf(first))).toMatchObject({ state: 'dead' });
    await fleet.stopAll();
  });

  test('a frozen fetcher that wakes asks for nothing more, and its late pages change nothing', async () => {
    const fleet = await startCore();
    const frozen = await fleet.serve('fetcher');
    const site = await startSite({
      '*': ({ path }, nth) => {
        if (path === '/3' && nth === 1) frozen.child.kill('SIGSTOP');
        return `<p>${nth}</p>`;
      },
    });
    const politeness = { delayMs: 0, concurrency: 1 };
    const id = await fleet.submit({ urls: [`${site.origin}/{1..8}`], politeness, extract: { fields: { nth: 'p' } } });
    await until('the freeze', () => site.hits('/3'));
    await fleet.serve('fetcher');
    const before = await fleet.finish(id);
    const asked = site.requests.length;
    frozen.child.kill('SIGCONT');
    await until('its late batch', () => fleet.members[2].logged('late results were ignored'));
    expect(await fleet.finish(id)).toEqual(before);
    expect([site.requests.length, before.results[2].data]).toEqual([asked, { nth: '2' }]);
    await fleet.stopAll();
  });

  test('SIGTERM finishes the open request and hands the rest back', async () => {
    const fleet = await startCore();
    const leaving = await fleet.serve('fetcher');
    const site = await startSite({ '*': () => sleep(200, '') });
    const id = await fleet.submit({ urls: [`${site.origin}/{1..20}`] });
    await until('a start', () => site.paths().length > 2);
    expect(await leaving.stop()).toBe(0);
    await fleet.serve('fetcher');
    expect((await fleet.finish(id)).job.counts.succeeded).toBe(20);
    expect(site.paths()).toHaveLength(20);
    expect((await fleet.client.workers()).map((worker) => worker.id)).not.toContain(idOf(leaving));
    await fleet.stopAll();
  });

  test('with no parser fetching stops, and what waits in the queue is not fetched again', async () => {
    const fleet = await startCore(['coordinator', 'fetcher', 'store']);
    const site = await startSite({ '*': '' });
    const id = await fleet.submit({ urls: [`${site.origin}/{1..1500}`], politeness: { delayMs: 0, concurrency: 4 } });
    await until(
      'a standstill',
      async () => site.paths().length > 0 && (await sql(fleet.env, 'SELECT FROM leases WHERE fetching')).length === 0,
    );
    await sleep(1.5 * LEASE_MS);
    expect(site.paths().length).toBeLessThan(400);
    expect((await fleet.client.get(id)).waitingOn).toContain('no parser is running');
    await fleet.serve('parser');
    expect((await fleet.finish(id)).job.counts.succeeded).toBe(1500);
    expect(site.paths()).toHaveLength(1500);
    await fleet.stopAll();
  });
});
