import { expect, test } from '@jest/globals';
import { pathOf, until, useLongline } from '../../support/product.js';
import { links, never, startSite, type Reply } from '../../support/web.js';

const longline = useLongline();

const CUT_OFF = { headers: { 'content-length': '9000', connection: 'close' }, body: 'x'.repeat(5000) };
const numberOf = (path: string) => Number(path.slice(1));
const waitingOn = (id: string, words: string) =>
  until(`"${words}"`, async () => (await longline.client.get(id)).waitingOn?.match(`.*${words}.*`)?.[0]);

test('broken pages fail alone, with their own attempts, wherever they stand and however they fail', async () => {
  const cases: [isBroken: (page: number) => boolean, reply: () => Reply | Promise<Reply>][] = [
    [(page) => page <= 30, () => ({ status: 500 })],
    [(page) => page > 30, () => ({ status: 502 })],
    [(page) => page <= 20 || page > 40, () => ({ status: 500 })],
    [(page) => page % 4 !== 0, () => ({ status: 500 })],
    [(page) => page <= 12, () => ({ status: 503 })],
    [(page) => page % 6 === 0, () => ({ status: 503 })],
    [(page) => page > 10 && page <= 40, () => CUT_OFF],
    [(page) => page > 50, never],
  ];
  await Promise.all(
    cases.map(async ([isBroken, reply]) => {
      const site = await startSite({ '*': ({ path }) => (isBroken(numberOf(path)) ? reply() : '') });
      const { results } = await longline.run({
        urls: [`${site.origin}/{1..60}`],
        request: { retries: 1, backoffMs: 10, timeoutMs: reply === never ? 1500 : 30_000 },
        politeness: { delayMs: 0, concurrency: 8 },
      });
      const pages = results.map((result) => ({ ...result, isBroken: isBroken(numberOf(pathOf(result))) }));
      expect(pages.filter((page) => page.isBroken !== (page.outcome === 'failed'))).toEqual([]);
      expect(pages.filter((page) => page.isBroken && page.attempts !== 2)).toEqual([]);
    }),
  );
});

test('broken pages are no outage on a site that implements only POST', async () => {
  const site = await startSite({
    '/robots.txt': { status: 404 },
    '*': ({ method, path }) => ({ status: method === 'GET' ? 501 : numberOf(path) % 20 > 5 ? 500 : 200 }),
  });
  const { job } = await longline.run({
    urls: [`${site.origin}/{1..25}`],
    request: { method: 'POST', body: 'a=1', retries: 0, backoffMs: 10 },
  });
  expect(job.counts).toMatchObject({ succeeded: 11, failed: 14 });
});

test("an outage is waited out with no attempt used, and holds up no other job's pages there", async () => {
  let isDown = false;
  const site = await startSite({
    '/30': (_, nth) => {
      isDown ||= nth === 1;
      return isDown ? { status: 502 } : '';
    },
    '/other': '',
    '*': () => (isDown ? { status: 502 } : ''),
  });
  const id = await longline.submit({ urls: [`${site.origin}/{1..200}`], request: { retries: 0, backoffMs: 10 } });
  expect(await waitingOn(id, 'resting')).toMatch(/down since 20.*Z.*patienceMs/);
  await until('the host in the list', async () =>
    (await longline.client.hosts()).some(({ host, state }) => host === site.host && state === 'resting'),
  );
  expect((await longline.run({ urls: [`${site.origin}/other`] })).job.counts.succeeded).toBe(1);
  isDown = false;
  const { job, results } = await longline.finish(id);
  expect([job.counts.succeeded, new Set(results.map(({ attempts }) => attempts))]).toEqual([200, new Set([1])]);
});

test('an outage in which every body breaks off is waited out', async () => {
  let isDown = false;
  const site = await startSite({
    '*': ({ path }, nth) => {
      isDown ||= path === '/30' && nth === 1;
      return isDown ? CUT_OFF : '';
    },
  });
  const id = await longline.submit({ urls: [`${site.origin}/{1..200}`], request: { retries: 1, backoffMs: 10 } });
  await waitingOn(id, 'down since');
  isDown = false;
  expect((await longline.finish(id)).job.counts).toMatchObject({ succeeded: 200, failed: 0 });
});

test('a chain of pages, with one URL waiting, survives an outage too', async () => {
  let isDown = false;
  const site = await startSite({
    '*': ({ path }, nth) => {
      isDown ||= path === '/3' && nth === 1;
      return isDown ? { status: 503 } : links(`/${Math.min(numberOf(path) + 1, 5)}`);
    },
  });
  const id = await longline.submit({ urls: [`${site.origin}/1`], follow: {} });
  await waitingOn(id, 'down since');
  isDown = false;
  expect((await longline.finish(id)).job.counts).toMatchObject({ succeeded: 5, failed: 0 });
});

test('a host that stays down is given up when patience ends, and no POST is sent beyond its retries', async () => {
  const site = await startSite({ '*': () => (site.requests.length > 10 ? { status: 502 } : '') });
  const startedAt = performance.now();
  const { job, results } = await longline.run({
    urls: [`${site.origin}/{1..100}`],
    request: { method: 'POST', body: 'a=1', retries: 0, backoffMs: 10 },
    politeness: { delayMs: 0, concurrency: 1, patienceMs: 1000 },
  });
  expect(performance.now() - startedAt).toBeGreaterThan(1000);
  expect(job.counts).toMatchObject({ succeeded: 9, failed: 91 });
  expect(results.at(-1)!.error!.message).toContain('gave up');
  const posted = site.requests.filter(({ method }) => method === 'POST').map(({ path }) => path);
  expect(posted).toEqual([...new Set(posted)]);
  // The outage is seen at the end of a slice, whose size follows the host's latency, or at the eighth failure.
  expect(posted.length).toBeGreaterThan(9);
  expect(posted.length).toBeLessThanOrEqual(17);
});
