import { expect, test } from '@jest/globals';
import { pathOf, sql, until, useLongline } from '../../support/product.js';
import { never, redirect, startSite } from '../../support/web.js';

const longline = useLongline({ LONGLINE_ALLOW_PRIVATE: '127.20.0.0/16', LONGLINE_PARSE_TIMEOUT_MS: 2000 });

test('timeouts, 408, 429 and 5xx are retried, and other 4xx are final', async () => {
  const site = await startSite({ '/slow': never, '*': ({ path }) => ({ status: Number(path.slice(1)) }) });
  const urls = ['400', '403', '404', '408', '429', '500', '502', 'slow'].map((path) => `${site.origin}/${path}`);
  const { job, results } = await longline.run({ urls, request: { retries: 1, backoffMs: 10, timeoutMs: 1500 } });
  expect(results.map(({ attempts }) => attempts)).toEqual([1, 1, 1, 2, 2, 2, 2, 2]);
  expect(results.map((result) => site.hits(pathOf(result)))).toEqual([1, 1, 1, 2, 2, 2, 2, 2]);
  expect(job.errors).toEqual({ http_status: 7, timeout: 1 });
});

test('Retry-After holds the whole host, and the job says so', async () => {
  const site = await startSite({
    '/0': (_, nth) => (nth === 1 ? { status: 429, headers: { 'retry-after': '3' } } : ''),
    '*': '',
  });
  const id = await longline.submit({ urls: [`${site.origin}/{0..2}`], politeness: { delayMs: 0, concurrency: 1 } });
  await until('the reason', async () => (await longline.client.get(id)).waitingOn?.includes('Retry-After'));
  expect((await longline.finish(id)).job.counts.succeeded).toBe(3);
  const [, refused, next] = site.requests;
  expect(next.at - refused.at).toBeGreaterThanOrEqual(3000);
});

test('a host that keeps failing is rested, then given up without a request for each URL', async () => {
  const site = await startSite({ '*': { status: 500 } });
  const { job, results } = await longline.run({ urls: [`${site.origin}/{1..2000}`] });
  expect(job.counts).toMatchObject({ failed: 2000, pending: 0 });
  expect(results.at(-1)!.error).toMatchObject({
    code: 'http_status',
    message: expect.stringContaining('kept failing'),
  });
  expect(site.requests.length).toBeLessThan(50);
});

test('a host that hangs holds up no other', async () => {
  const [stuck, quick] = [await startSite({ '*': never }), await startSite({ '*': '' })];
  const id = await longline.submit({
    urls: [`${stuck.origin}/{1..50}`, `${quick.origin}/{1..50}`],
    request: { timeoutMs: 120_000 },
  });
  await until('the quick host', async () => (await longline.client.get(id)).counts.succeeded === 50);
  expect(stuck.paths()).toHaveLength(2);
});

test('a private address is refused, at a redirect too, with the setting named', async () => {
  const site = await startSite({ '/': redirect(`${longline.url}/healthz`) });
  const { results } = await longline.run({ urls: [site.origin, `${longline.url}/readyz`] });
  const refused = { code: 'blocked_address', message: expect.stringContaining('LONGLINE_ALLOW_PRIVATE') };
  expect(results.map(({ error }) => error)).toEqual([refused, refused]);
});

test('a page that hangs the parser fails alone', async () => {
  const site = await startSite({ '/13': `<p>${'a'.repeat(60)}!</p>`, '*': '<p>aaa</p>' });
  const extract = { fields: { p: { css: 'p', regex: '^(a+)+$' } } };
  const { job, results } = await longline.run({ urls: [`${site.origin}/{1..30}`], extract });
  expect(job.counts).toMatchObject({ succeeded: 29, failed: 1 });
  expect(results.find(({ error }) => error)).toMatchObject({
    url: `${site.origin}/13`,
    error: { code: 'parse', message: expect.stringContaining('LONGLINE_PARSE_TIMEOUT_MS') },
  });
});

test('credentials reach their own origin, and no other, no answer, no log and no table', async () => {
  const other = await startSite({ '*': '' });
  const site = await startSite({ '/': redirect(other.origin) });
  const request = {
    auth: { type: 'bearer', token: 'hush-token' },
    headers: { 'X-Api-Key': 'hush-key' },
    cookies: { id: 'hush-cookie' },
  };
  const { job, results } = await longline.run({ urls: [site.origin], request });
  expect(site.requests.at(-1)!.headers).toMatchObject({
    authorization: 'Bearer hush-token',
    'x-api-key': 'hush-key',
    cookie: 'id=hush-cookie',
  });
  expect(other.paths()).toEqual(['/']);
  const stored = await sql(longline.env, 'SELECT * FROM jobs');
  expect(JSON.stringify([other.requests, job, results, longline.logs, stored])).not.toContain('hush');
});

test("a job's cookies last from one batch to the next, and stay out of other jobs", async () => {
  const site = await startSite({
    '/': { headers: { 'set-cookie': 'visit=1' }, body: '<a href="/next">x</a>' },
    '*': '',
  });
  await longline.run({ urls: [site.origin], follow: {} });
  await longline.run({ urls: [`${site.origin}/other`] });
  expect(site.requests.slice(-2).map(({ path, headers }) => [path, headers.cookie])).toEqual([
    ['/next', 'visit=1'],
    ['/other', undefined],
  ]);
});
