import { expect, test } from '@jest/globals';
import { jobSchema, resultSchema } from '../../packages/contracts/job.js';
import { pathOf, useLongline } from '../support/product.js';
import { links, startSite } from '../support/web.js';

const longline = useLongline();

test('a list page gives rows, in the documented shapes', async () => {
  const site = await startSite({ '/': '<ul><li><a href="/pen">Pen</a><li><a href="/ink"> Ink </a><li></ul>' });
  const extract = { each: 'li', fields: { name: 'a', link: 'a@href' } };
  const { job, results } = await longline.run({ name: 'list', urls: [`${site.origin}/#top`], extract });
  expect(jobSchema.strict().parse(job)).toMatchObject({
    name: 'list',
    state: 'completed',
    counts: { total: 1, pending: 0, succeeded: 1, failed: 0, skipped: 0 },
    fillRates: { name: 2 / 3, link: 2 / 3 },
    waitingOn: null,
  });
  expect(results.map((result) => resultSchema.strict().parse(result))).toMatchObject([
    {
      url: `${site.origin}/`,
      outcome: 'succeeded',
      status: 200,
      contentType: 'text/html',
      attempts: 1,
      data: [
        { name: 'Pen', link: '/pen' },
        { name: 'Ink', link: '/ink' },
        { name: null, link: null },
      ],
    },
  ]);
});

test('a crawl asks for each page once, and retries the one that fails', async () => {
  const site = await startSite({
    '*': ({ path }, nth) => {
      const number = Number(path.slice(1));
      if (number === 77 && nth === 1) return { status: 500 };
      return `<h1>${number}</h1>${links('/0', `/${(number * 2 + 1) % 300}`, `/${(number * 2 + 2) % 300}#x`)}`;
    },
  });
  const { results } = await longline.run({
    urls: [`${site.origin}/0`],
    follow: {},
    politeness: { delayMs: 0, concurrency: 16 },
    extract: { fields: { number: 'h1' } },
  });
  expect(new Set(results.map(pathOf)).size).toBe(300);
  expect(results.filter((result) => `/${(result.data as { number: string }).number}` !== pathOf(result))).toEqual([]);
  expect(site.paths()).toHaveLength(301);
  expect(site.hits('/robots.txt')).toBe(1);
});

test('NUL and a lone surrogate pass through the queue and the database', async () => {
  const site = await startSite({
    '/': { headers: { 'content-type': 'application/json' }, body: '{"a":"x\\u0000y\\ud800"}' },
  });
  const { job, results } = await longline.run({
    name: 'n\0',
    urls: [site.origin],
    extract: { fields: { 'a\0': { json: '$.a' } } },
  });
  expect(job.name).toBe('n\0');
  expect(results[0].data).toEqual({ 'a\0': 'x\0y\ud800' });
});

test('/api/scrape waits for its one result', async () => {
  const site = await startSite({ '/a': '<title>A</title>' });
  const scrape = (path: string) =>
    longline.call('POST', '/api/scrape', { url: site.origin + path, extract: { fields: { title: 'title' } } });
  expect(await scrape('/a')).toMatchObject({ status: 200, json: { outcome: 'succeeded', data: { title: 'A' } } });
  expect(await scrape('/b')).toMatchObject({
    status: 200,
    json: { outcome: 'failed', status: 404, error: { code: 'http_status' } },
  });
});
