import { beforeAll, expect, test } from '@jest/globals';
import { openQueueHub } from '../../../packages/queue/index.js';
import { pathOf, sql, startFleet, startProcess, until } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { startSite } from '../../support/web.js';
import { watch } from './support.js';

const extract = { fields: { title: 'h1' } };

describeWith('redis-server')('with no fetcher on the queue', () => {
  let fleet: Awaited<ReturnType<typeof startFleet>>;
  beforeAll(async () => {
    fleet = await startFleet(['coordinator', 'parser', 'store'], {
      LONGLINE_PARSER_THREADS: 1,
      LONGLINE_LEASE_MS: 3000,
    });
  });
  const startDevice = () =>
    startProcess(['worker', '--coordinator-url', fleet.url], { LONGLINE_ALLOW_PRIVATE: '127.0.0.0/8' }, 'fetching for');

  test('a device asks conditionally, and its 304 carries the data forward', async () => {
    const site = await startSite({
      '/': ({ headers }) =>
        headers['if-none-match'] ? { status: 304 } : { headers: { etag: '"1"' }, body: '<h1>Cup</h1>' },
    });
    const device = await startDevice();
    const { run } = await watch(fleet, { urls: [site.origin], extract });
    await run();
    expect((await run()).results).toMatchObject([{ status: 304, data: { title: 'Cup' }, change: { kind: 'same' } }]);
    await device.stop();
  });

  test('reextraction waits for the parsers, and outlives its coordinator and its queue', async () => {
    const site = await startSite({ '*': ({ path }) => `<h1>${path}</h1>` });
    const [coordinator, parser] = fleet.members;
    const device = await startDevice();
    const politeness = { delayMs: 0, concurrency: 16 };
    const source = await fleet.run({ urls: [`${site.origin}/{1..450}`], keepBody: true, politeness });
    await Promise.all([device.stop(), parser.stop()]);
    const asked = site.requests.length;

    const { id } = await fleet.client.reextract(source.job.id, { extract });
    const leased = async () => Number((await sql(fleet.env, 'SELECT sum(urls) FROM leases'))[0].sum);
    await until('a full backlog', async () => (await leased()) >= 256);
    await until('the reason', async () => (await fleet.client.get(id)).waitingOn?.includes('no parser'));
    expect(await leased()).toBe(300);

    await coordinator.stop('SIGKILL');
    const hub = await openQueueHub(
      { url: `${fleet.env.REDIS_URL}`, namespace: `${fleet.env.LONGLINE_NAMESPACE}` },
      () => {},
    );
    await hub
      .channel('parse', 'retried')
      .destroy()
      .finally(() => hub.close());
    const [successor] = await Promise.all([fleet.serve('coordinator'), fleet.serve('parser')]);
    const { results } = await fleet.finish(id);
    expect(results.map(({ data }) => data)).toEqual(source.results.map((result) => ({ title: pathOf(result) })));
    expect(successor.logged('a batch was lost')).toBeDefined();
    expect(site.requests).toHaveLength(asked);
  });
});
