import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { pathOf, until, useLongline } from '../../support/product.js';
import { never, plainText, startSite } from '../../support/web.js';

const longline = useLongline();

const xml = (root: string, entry: string, urls: string[]) => ({
  headers: { 'content-type': 'application/xml' },
  body: `<${root}>${urls.map((url) => `<${entry}><loc>${url}</loc></${entry}>`).join('')}</${root}>`,
});

test("a site's root leads through robots.txt and an index to its pages; only a broken sitemap has a result", async () => {
  const site = await startSite({ '*': '<p>page</p>', '/gone.xml': { status: 404 } });
  const at = (...paths: string[]) => paths.map((path) => site.origin + path);
  Object.assign(site.routes, {
    '/robots.txt': plainText(`Sitemap: ${site.origin}/index.xml`),
    '/index.xml': xml('sitemapindex', 'sitemap', at('/one.xml.gz', '/two.txt', '/gone.xml', '/index.xml')),
    '/one.xml.gz': { body: gzipSync(xml('urlset', 'url', at('/', '/a')).body) },
    '/two.txt': plainText(at('/a', '/b').join('\r\n')),
  });
  const { job, results } = await longline.run({ sitemaps: [site.origin] });
  expect(results.map((result) => `${pathOf(result)} ${result.outcome}`)).toEqual([
    '/ succeeded',
    '/a succeeded',
    '/b succeeded',
    '/gone.xml failed',
  ]);
  expect(job.counts).toEqual({ total: 4, pending: 0, succeeded: 3, failed: 1, skipped: 0 });
});

test('with no robots.txt, /sitemap.xml is tried', async () => {
  const site = await startSite({ '/a': '' });
  site.routes['/sitemap.xml'] = xml('urlset', 'url', [`${site.origin}/a`]);
  expect((await longline.run({ sitemaps: [site.origin] })).results.map(pathOf)).toEqual(['/a']);
});

test('a sitemap of 50,000 entries is taken whole, and a cancel gives each its result', async () => {
  const site = await startSite({ '*': never });
  site.routes['/map.xml'] = xml(
    'urlset',
    'url',
    Array.from({ length: 50_000 }, (_, n) => `${site.origin}/${n}`),
  );
  const id = await longline.submit({ sitemaps: [`${site.origin}/map.xml`], request: { timeoutMs: 5000 } });
  await until('50,000 URLs', async () => (await longline.client.get(id)).counts.total === 50_000);
  expect((await longline.client.cancel(id)).state).toBe('cancelled');
  await until('the sweep', async () => (await longline.client.get(id)).counts.pending === 0);
  expect(new Set((await longline.results(id)).map(({ url }) => url)).size).toBe(50_000);
});

test('a sitemap that is cut off, in its text, its gzip or its download, gives its pages and fails', async () => {
  const site = await startSite({ '*': '' });
  const listing = (path: string) => xml('urlset', 'url', [site.origin + path, `${site.origin}/half`]).body;
  const cut = (path: string) => listing(path).split('alf')[0];
  const brokenDownload = (body: string) => ({ headers: { 'content-length': '9999', connection: 'close' }, body });
  Object.assign(site.routes, {
    '/text.xml': cut('/1'),
    '/packed.xml.gz': { body: gzipSync(listing('/2'), { level: 0 }).subarray(0, -35) },
    '/download.txt': brokenDownload(`${site.origin}/3\n${site.origin}/h`),
    '/once.xml': (_: unknown, nth: number) => (nth === 1 ? brokenDownload(cut('/4')) : listing('/4')),
  });
  const sitemaps = ['/text.xml', '/packed.xml.gz', '/download.txt', '/once.xml'].map((path) => site.origin + path);
  const { results } = await longline.run({ sitemaps });
  expect(results.map((result) => `${pathOf(result)} ${result.error?.code ?? 'ok'}`).sort()).toEqual([
    ...['/1 ok', '/2 ok', '/3 ok', '/4 ok', '/download.txt truncated', '/half ok'],
    ...['/packed.xml.gz truncated', '/text.xml truncated'],
  ]);
});
