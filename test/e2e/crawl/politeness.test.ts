// These check what a site is promised. How near the limits a crawl comes is a matter for the benchmarks.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { startLongline, until, useLongline } from '../../support/product.js';
import { plainText, startSite, type Hit } from '../../support/web.js';

const longline = useLongline();

/** A busy test process may note one request late, which shortens the next gap but not the mean. */
const meanGapMs = (hits: Hit[]) => (hits.at(-1)!.at - hits[0].at) / (hits.length - 1);

test('two jobs share the stricter concurrency', async () => {
  const site = await startSite({ '*': () => sleep(20, '') });
  const strict = await longline.submit({
    urls: [`${site.origin}/a{1..500}`],
    politeness: { delayMs: 0, concurrency: 2 },
  });
  await longline.run({ urls: [`${site.origin}/b{1..30}`], politeness: { delayMs: 0, concurrency: 20 } });
  expect((await longline.client.cancel(strict)).counts.skipped).toBeGreaterThan(0);
  expect(site.mostOpen).toBe(2);
});

test('the default delay is a quarter of a second, robots.txt included', async () => {
  const site = await startSite({ '*': '' });
  await longline.run({ urls: [`${site.origin}/{1..6}`], politeness: {} });
  expect(site.requests).toHaveLength(7);
  expect(meanGapMs(site.requests)).toBeGreaterThan(235);
});

test('Crawl-delay applies, and /api/hosts says so', async () => {
  const site = await startSite({ '/robots.txt': plainText('User-agent: *\nCrawl-delay: 0.5'), '*': '' });
  const id = await longline.submit({ urls: [`${site.origin}/{1..6}`] });
  await until('the reason', async () =>
    (await longline.client.hosts()).find(({ host }) => host === site.host)?.waitingOn?.includes('Crawl-delay'),
  );
  await longline.finish(id);
  expect(meanGapMs(site.requests)).toBeGreaterThan(470);
});

test('URLs that waited for robots.txt keep their place in the list', async () => {
  const site = await startSite({ '*': '' });
  await longline.run({ urls: [`${site.origin}/{1..20}`], politeness: { delayMs: 0, concurrency: 1 } });
  const paths = site.requests.map(({ path }) => path);
  expect(paths).toEqual(['/robots.txt', ...Array.from({ length: 20 }, (_, place) => `/${place + 1}`)]);
});

test('a 503 slows the host, and it speeds up again', async () => {
  const site = await startSite({ '/3': (_, nth) => (nth === 1 ? { status: 503 } : ''), '*': '' });
  const id = await longline.submit({ urls: [`${site.origin}/{1..9999}`] });
  const hostNow = async () => (await longline.client.hosts()).find(({ host }) => host === site.host);
  await until('a slowed host', async () => (await hostNow())?.state === 'slowed');
  await until('full speed', async () => (await hostNow())?.slowdownMs === 0);
  expect((await longline.client.cancel(id)).counts.failed).toBe(0);
});

test("no job goes under the operator's floor", async () => {
  const strict = await startLongline({ LONGLINE_MIN_DELAY_MS: 200, LONGLINE_MAX_HOST_CONCURRENCY: 1 });
  const site = await startSite({ '/1': () => sleep(500, ''), '*': '' });
  await strict.run({ urls: [`${site.origin}/{1..8}`], politeness: { delayMs: 0, concurrency: 9, robots: false } });
  expect(meanGapMs(site.requests.slice(1))).toBeGreaterThan(185);
  expect([site.mostOpen, site.hits('/robots.txt')]).toEqual([1, 0]);
  await strict.stop();
});

test('a higher priority goes first, and equal priorities take turns', async () => {
  const site = await startSite({ '*': () => sleep(2, '') });
  const politeness = { delayMs: 0, concurrency: 1, robots: false };
  let openGate;
  site.routes['/gate'] = () => new Promise((resolve) => (openGate = resolve));
  await longline.submit({ urls: [`${site.origin}/gate`], politeness });
  await until('the gate', () => site.hits('/gate'));
  const ids = [];
  for (const [name, priority] of [
    ['a', 0],
    ['b', 0],
    ['c', 50],
  ]) {
    ids.push(await longline.submit({ urls: [`${site.origin}/${name}{1..400}`], priority, politeness }));
  }
  openGate('');
  for (const id of ids) await longline.finish(id);
  const turns = site
    .paths()
    .map((path) => path[1])
    .join('')
    .replace(/(.)\1+/g, '$1');
  expect(turns).toMatch(/^gc(?:ab){3}/);
});
