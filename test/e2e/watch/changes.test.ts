import { expect, test } from '@jest/globals';
import { pathOf, sql, until, useLongline } from '../../support/product.js';
import { links, plainText, redirect, startSite, type Hit } from '../../support/web.js';
import { watch } from './support.js';

const longline = useLongline();
const extract = { fields: { price: 'b' } };
const LONG_AGO = 'Wed, 01 Jan 2025 00:00:00 GMT';

const tagged = (etag: string, body: string) => (hit: Hit) =>
  hit.headers['if-none-match'] === etag ? { status: 304 } : { headers: { etag }, body };

test('each result says how it differs, and ?changed=true lists only those that do', async () => {
  const site = await startSite({
    '/': links('/advert', '/price', '/removed', '/unlinked'),
    '/advert': (_, nth) => `<b>1</b><aside>advert ${nth}</aside>`,
    '*': '<b>2</b>',
  });
  const { id, run } = await watch(longline, { urls: [site.origin], follow: {}, extract, outputs: ['text'] });
  expect((await run()).job).toMatchObject({ scheduleId: id, changes: { new: 5, changed: 0, same: 0, gone: 0 } });

  Object.assign(site.routes, {
    '/': links('/advert', '/price', '/removed', '/added'),
    '/price': '<b>3</b>',
    '/removed': { status: 410 },
  });
  const { job, byPath, kinds } = await run();
  expect(kinds).toEqual({
    '/': 'same',
    '/advert': 'same',
    '/added': 'new',
    '/price': 'changed',
    '/removed': 'gone',
    '/unlinked': 'gone',
  });
  expect(byPath['/price'].change!.fields).toEqual({ price: { from: '2', to: '3' } });
  expect(byPath['/unlinked']).toMatchObject({
    outcome: 'skipped',
    error: { code: 'gone' },
    change: { fields: { price: { from: '2', to: null } } },
  });
  expect([job.changes, job.counts]).toEqual([
    { new: 1, changed: 1, same: 2, gone: 2 },
    { total: 6, pending: 0, succeeded: 4, failed: 1, skipped: 1 },
  ]);

  const changed = (rest: string) => longline.call('GET', `/api/jobs/${job.id}/results?changed=true${rest}`);
  const differing = ['/added', '/price', '/removed', '/unlinked'];
  expect((await changed('')).json.results.map(pathOf).sort()).toEqual(differing);
  expect((await changed('&outcome=failed')).json.results.map(pathOf)).toEqual(['/removed']);
  expect((await changed('&format=ndjson')).text.trim().split('\n')).toHaveLength(4);
  const csv = (await changed('&format=csv')).text.trim().split('\r\n');
  expect(csv).toHaveLength(5);
  expect(csv.find((row) => row.includes('/price'))).toContain('changed,"price: ""2"" -> ""3"""');

  expect((await run()).kinds).toEqual({
    '/': 'same',
    '/advert': 'same',
    '/added': 'same',
    '/price': 'same',
    '/removed': null,
  });
  site.routes['/removed'] = '<b>2</b>';
  expect((await run()).kinds['/removed']).toBe('new');
});

test('a page that fails is not gone, nor are those behind it, and all are compared with their last good data', async () => {
  const site = await startSite({
    '/': links('/list'),
    '/list': `<b>1</b>${links('/a')}`,
    '/a': links('/b'),
    '/b': '<b>1</b>',
  });
  const { run } = await watch(longline, { urls: [site.origin], follow: {}, extract });
  await run();
  site.routes['/list'] = { status: 403 };
  expect((await run()).kinds).toEqual({ '/': 'same', '/list': null });
  site.routes['/list'] = `<b>2</b>${links('/a')}`;
  expect((await run()).kinds).toEqual({ '/': 'same', '/list': 'changed', '/a': 'same', '/b': 'same' });
});

test('a run that lost its sitemap, or stopped at its page limit, calls nothing gone', async () => {
  const site = await startSite({ '*': '' });
  const list = (...paths: string[]) =>
    (site.routes['/map.txt'] = plainText(paths.map((path) => site.origin + path).join('\n')));
  const { run } = await watch(longline, { sitemaps: [`${site.origin}/map.txt`], follow: { maxPages: 2 } });
  list('/a', '/b');
  await run();
  site.routes['/map.txt'] = { status: 403 };
  expect((await run()).kinds).toEqual({ '/map.txt': null });
  site.routes['/map.txt'] = `<urlset><url><loc>${site.origin}/a</loc></url><url>`;
  expect((await run()).kinds).toEqual({ '/map.txt': null, '/a': 'same' });
  list('/c', '/a', '/b');
  expect((await run()).kinds).toEqual({ '/c': 'new', '/a': 'same' });
  list('/a');
  expect((await run()).kinds).toEqual({ '/a': 'same', '/b': 'gone', '/c': 'gone' });
});

test('more pages can go than one transaction reports', async () => {
  const site = await startSite({ '/': '' });
  const { id, run } = await watch(longline, { urls: [site.origin] });
  await run();
  await sql(
    longline.env,
    `INSERT INTO watched (schedule_id, key, run_no, read_in, facts, data, outputs)
     SELECT schedule_id, gen_random_uuid(), run_no, read_in, replace(facts, '/"', '/' || n || '"'), data, outputs
     FROM watched, generate_series(1, 4500) n WHERE schedule_id = $1`,
    [id],
  );
  const { job, kinds } = await run();
  expect([job.changes!.gone, job.counts.total, Object.keys(kinds).length]).toEqual([4500, 4501, 4501]);
});

test('a 304 carries data, outputs, fill counts, the kept body and links forward', async () => {
  const home = `<title>Shop</title><b>1</b>${links('/dated')}`;
  const site = await startSite({
    '/': tagged('"v1"', home),
    '/dated': ({ headers }) =>
      headers['if-modified-since'] === LONG_AGO
        ? { status: 304 }
        : { headers: { 'last-modified': LONG_AGO }, body: '<b>2</b>' },
  });
  const required = { fields: { price: { css: 'b', required: true }, title: 'title' } };
  const spec = { urls: [site.origin], follow: {}, extract: required, outputs: ['metadata'], keepBody: true };
  const { run } = await watch(longline, spec);
  const first = await run();
  const second = await run();
  await longline.client.delete(first.job.id);
  const third = await run();
  for (const { job, results } of [second, third]) {
    expect(results).toMatchObject(
      first.results.map(({ url, data, outputs, contentType }) => ({
        url,
        data,
        outputs,
        contentType,
        status: 304,
        change: { kind: 'same' },
      })),
    );
    expect(job.fillRates).toEqual({ price: 1, title: 0.5 });
    expect(`${await longline.client.body(job.id, site.origin)}`).toBe(home);
  }

  await longline.client.delete(third.job.id);
  await until(
    'the purge',
    async () => (await sql(longline.env, 'SELECT FROM jobs WHERE id = $1', [third.job.id])).length === 0,
  );
  site.routes['/dated'] = '<b>3</b>';
  const fourth = await run();
  expect([fourth.byPath['/'].status, fourth.kinds]).toEqual([200, { '/': 'same', '/dated': 'changed' }]);
  const warc = await longline.call('GET', `/api/jobs/${fourth.job.id}/results?format=warc&changed=true`);
  expect(warc.text.match(/<b>\d/g)).toEqual(['<b>3']);
});

test('a 304 from where a page now redirects is not taken for the old page', async () => {
  const site = await startSite({
    '/': redirect('/a'),
    '/a': tagged('"1"', '<b>1</b>'),
    '/b': tagged('"1"', '<b>2</b>'),
  });
  const { run } = await watch(longline, { urls: [site.origin], extract });
  await run();
  site.routes['/'] = redirect('/b');
  expect((await run()).byPath['/']).toMatchObject({
    status: 200,
    change: { fields: { price: { from: '1', to: '2' } } },
  });
});

test('the latest run can be retried, and counts each page once', async () => {
  const site = await startSite({ '/': (_, nth) => (nth === 2 ? { status: 404 } : `<b>${nth}</b>`) });
  const { run } = await watch(longline, { urls: [site.origin], extract });
  const [first, second] = [await run(), await run()];
  expect(second.kinds).toEqual({ '/': 'gone' });
  expect((await longline.call('POST', `/api/jobs/${first.job.id}/retry`)).status).toBe(409);
  await longline.client.retry(second.job.id);
  const { job, results } = await longline.finish(second.job.id);
  expect([job.changes, results[0].change!.fields]).toEqual([
    { new: 0, changed: 1, same: 0, gone: 0 },
    { price: { from: '1', to: '3' } },
  ]);
});
