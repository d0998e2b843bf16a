import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { pathOf, useLongline } from '../../support/product.js';
import { links, plainText, redirect, startSite } from '../../support/web.js';

const longline = useLongline();

const crawl = (url: string, follow: object = {}) =>
  longline.run({ urls: [url], follow, politeness: { delayMs: 0, concurrency: 4 } });
const outcomes = (results) =>
  Object.fromEntries(results.map((result) => [pathOf(result), result.error?.code ?? result.outcome]));

test('the page limit is exact, and the job says that it stopped there', async () => {
  const site = await startSite({ '*': ({ path }) => links(`${path}a`, `${path}b`, `${path}c`) });
  const { job, results } = await crawl(site.origin, { maxPages: 50 });
  expect([results.length, site.paths().length, job.limitsReached]).toEqual([50, 50, ['maxPages']]);
});

test('a site of exactly the limit is not said to have been cut short', async () => {
  const site = await startSite({ '*': links('/', '/a', '/b') });
  expect((await crawl(site.origin, { maxPages: 3, maxDepth: 1 })).job.limitsReached).toEqual([]);
});

test('pagination adds no depth', async () => {
  const page = (number: number) =>
    `<a class="item" href="/item${number}">x</a><a class="next" href="/page${number + 1}">x</a>`;
  const site = await startSite({
    '/page1': page(1),
    '/page2': page(2),
    '/page3': '',
    '*': '<a class="item" href="/deeper">x</a>',
  });
  const { job, results } = await crawl(`${site.origin}/page1`, { selector: '.item', next: '.next', maxDepth: 1 });
  expect(results.map((result) => `${pathOf(result)} ${result.depth}`)).toEqual([
    '/item1 1',
    '/item2 1',
    '/page1 0',
    '/page2 0',
    '/page3 0',
  ]);
  expect(job.limitsReached).toEqual(['maxDepth']);
});

test('under a depth limit, a slow short way to a page still counts', async () => {
  const { origin } = await startSite({
    '/': links('/a'),
    '/a': links('/b'),
    '/b': links('/target'),
    '/target': links('/beyond'),
    '/beyond': '',
  });
  const slow = await startSite({ '/': () => sleep(1500, links(`${origin}/target`)) });
  const { results } = await longline.run({ urls: [origin, slow.origin], follow: { maxDepth: 3 } });
  expect(results.map(pathOf)).toContain('/beyond');
});

test('scope and globs keep links out', async () => {
  const other = await startSite({ '*': '' });
  const site = await startSite({
    '/': links('/books/1', '/books/2.pdf', '/toys/1', `${other.origin}/books/9`),
    '*': '',
  });
  const follow = { include: ['/books/**'], exclude: ['*.pdf'] };
  expect((await crawl(site.origin, follow)).results.map(pathOf)).toEqual(['/', '/books/1']);
  expect(other.requests).toEqual([]);
  await crawl(site.origin, { ...follow, scope: 'any' });
  expect(other.paths()).toEqual(['/books/9']);
});

test('a link that redirects is judged where it lands', async () => {
  const other = await startSite({ '*': '' });
  const site = await startSite({
    '/robots.txt': plainText('User-agent: *\nDisallow: /staff'),
    '/': links('/old', '/new', '/away', '/door', '/loop'),
    '/old': redirect('/new', 301),
    '/new': '',
    '/away': redirect(other.origin),
    '/door': redirect('/staff'),
    '/loop': redirect('/loop'),
  });
  expect(outcomes((await crawl(site.origin)).results)).toEqual({
    '/': 'succeeded',
    '/new': 'succeeded',
    '/old': 'duplicate',
    '/away': 'out_of_scope',
    '/door': 'robots',
    '/loop': 'too_many_redirects',
  });
  expect([other.requests.length, site.hits('/staff')]).toEqual([0, 0]);
});

test("a seed that moves host obeys that host's robots.txt, and takes the scope along", async () => {
  const moved = await startSite({
    '/robots.txt': plainText('User-agent: *\nDisallow: /no'),
    '/': links('/yes', '/no'),
    '*': '',
  });
  const seed = await startSite({ '/': redirect(moved.origin, 308) });
  const { results } = await crawl(seed.origin);
  expect(results.find(({ depth }) => depth === 0)).toMatchObject({
    url: `${seed.origin}/`,
    finalUrl: `${moved.origin}/`,
    attempts: 1,
  });
  expect(moved.paths()).toEqual(['/', '/yes']);
});

test('two spellings of a URL are one page, and two queries are two', async () => {
  const site = await startSite({ '/': links('/~a', '/%7Ea', '/%7ea', '/q?a=1&b=2', '/q?b=2&a=1', '/Q'), '*': '' });
  await crawl(site.origin);
  expect(site.paths().sort()).toEqual(['/', '/Q', '/q?a=1&b=2', '/q?b=2&a=1', '/~a']);
});

test('a meta refresh that goes round in a circle ends', async () => {
  const refresh = (to: string) => `<meta http-equiv="refresh" content="0; url=${to}">`;
  const site = await startSite({ '/a': refresh('/b'), '/b': refresh('/a') });
  expect(outcomes((await crawl(`${site.origin}/a`)).results)).toEqual({ '/a': 'too_many_redirects' });
});

test("the job's method and body go to its seeds, and links get a plain GET", async () => {
  const site = await startSite({ '/1': links('/x'), '*': '' });
  await longline.run({
    urls: [`${site.origin}/{1..2}`],
    follow: {},
    request: { method: 'POST', body: 'q=1', userAgent: 'Probe/1' },
  });
  expect(
    site.requests.map(({ method, path, body, headers }) => `${method} ${path} ${body} ${headers['user-agent']}`).sort(),
  ).toEqual(['GET /robots.txt  Probe/1', 'GET /x  Probe/1', 'POST /1 q=1 Probe/1', 'POST /2 q=1 Probe/1']);
});
