import { hash } from 'node:crypto';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { WARCParser } from 'warcio';
import { pathOf, sql, until, useLongline } from '../../support/product.js';
import { links, redirect, startSite } from '../../support/web.js';

const longline = useLongline();
const title = { fields: { title: 'h1' } };

const bodyOf = (id: string, url: string) => longline.call('GET', `/api/jobs/${id}/body?url=${encodeURIComponent(url)}`);
const copiesOf = (text: string) => sql(longline.env, 'SELECT * FROM contents WHERE hash = $1', [hash('sha256', text)]);
const reextract = (id: string, spec: object) => longline.call('POST', `/api/jobs/${id}/reextract`, spec);

async function purge(id: string) {
  await longline.client.delete(id);
  await until('the purge', async () => (await sql(longline.env, 'SELECT FROM jobs WHERE id = $1', [id])).length === 0);
}

test('one content is stored once and compressed, however it was sent', async () => {
  const page = `<h1>Same</h1>${'<p>words</p>'.repeat(500)}`;
  const site = await startSite({
    '/1': page,
    '/2': { headers: { 'content-encoding': 'gzip' }, body: gzipSync(page) },
    '/3': { headers: { 'content-encoding': 'br' }, body: brotliCompressSync(page) },
    '/4': '',
  });
  const { job } = await longline.run({ urls: [`${site.origin}/{1..4}`], keepBody: true });
  const copies = await copiesOf(page);
  expect(copies).toHaveLength(1);
  expect(copies[0].packed.length).toBeLessThan(page.length / 10);
  for (const nth of [1, 2, 3]) expect((await bodyOf(job.id, `${site.origin}/${nth}#top`)).text).toBe(page);
  expect(await bodyOf(job.id, `${site.origin}/4`)).toMatchObject({ status: 200, text: '' });
});

test('a body comes byte for byte, as a download that cannot run', async () => {
  const bytes = Buffer.from('<script>alert(1)</script>\xe9\0', 'latin1');
  const site = await startSite({ '/': { body: bytes } });
  const { job } = await longline.run({ urls: [site.origin], keepBody: true });
  const answer = await bodyOf(job.id, site.origin);
  expect(answer.bytes).toEqual(bytes);
  expect(Object.fromEntries(answer.headers)).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': expect.stringMatching(/^attachment/),
    'content-security-policy': expect.stringContaining('sandbox'),
    'x-content-type-options': 'nosniff',
  });
  expect((await bodyOf(job.id, `${site.origin}/other`)).status).toBe(404);
  expect((await bodyOf(job.id, 'not a url')).status).toBe(400);
});

test('a job that kept nothing says so', async () => {
  const site = await startSite({ '/': '<h1>Not kept</h1>' });
  const { job } = await longline.run({ urls: [site.origin] });
  expect(await copiesOf('<h1>Not kept</h1>')).toEqual([]);
  for (const { status, json } of [
    await reextract(job.id, { extract: title }),
    await longline.call('GET', `/api/jobs/${job.id}/results?format=warc`),
  ]) {
    expect([status, json.error.message]).toEqual([409, expect.stringContaining('keepBody')]);
  }
  expect((await longline.client.list({ limit: 1 })).jobs[0].id).toBe(job.id);
});

test('a broken selector is mended without a request, also for the pages that it failed', async () => {
  const site = await startSite({
    '/': `<h1>Home<i>ad</i></h1><b>1</b>${links('/old', '/missing')}`,
    '/old': redirect('/shop/new'),
    '/shop/new': `<h1>New</h1>${links('next')}`,
  });
  const source = await longline.run({
    urls: [site.origin],
    follow: {},
    keepBody: true,
    prepare: [{ remove: 'i' }],
    extract: { fields: { count: { css: 'b', required: true } } },
  });
  expect(source.job.errors).toEqual({ required_field: 1, http_status: 1 });
  const asked = site.requests.length;
  expect((await reextract(source.job.id, { extract: { fields: { title: 'h1[' } } })).status).toBe(400);

  const made = await reextract(source.job.id, { extract: { fields: { title: 'h1', link: 'a@href' } } });
  expect([made.status, made.json.sourceId]).toEqual([202, source.job.id]);
  const { results } = await longline.finish(made.json.id);
  expect(results).toMatchObject([
    { url: `${site.origin}/`, depth: 0, data: { title: 'Home' }, fetchedAt: source.results[0].fetchedAt },
    { url: `${site.origin}/old`, finalUrl: `${site.origin}/shop/new`, depth: 1, data: { title: 'New' } },
  ]);
  expect(site.requests).toHaveLength(asked);
});

test('a retried page keeps only its latest body', async () => {
  const site = await startSite({ '/': (_, nth) => (nth === 1 ? '<p>too early</p>' : '<h1>Ready</h1>') });
  const extract = { fields: { title: { css: 'h1', required: true } } };
  const { job } = await longline.run({ urls: [site.origin], keepBody: true, extract });
  await longline.client.retry(job.id);
  await longline.finish(job.id);
  expect((await bodyOf(job.id, site.origin)).text).toBe('<h1>Ready</h1>');
  expect(await copiesOf('<p>too early</p>')).toEqual([]);
});

test('WARC opens in another reader, with each body decoded and described as such', async () => {
  const page = '<h1>Caf\u00e9</h1>\r\n\r\nWARC/1.1\r\n';
  const site = await startSite({
    '/1': { headers: { 'content-encoding': 'gzip', 'x-shop': 'open' }, body: gzipSync(page) },
    '/2': redirect('/moved'),
    '/moved': 'moved',
  });
  const { job } = await longline.run({ urls: [`${site.origin}/{1..3}`], keepBody: true });
  const { bytes } = await longline.call('GET', `/api/jobs/${job.id}/results?format=warc`);
  const records: Record<string, object> = {};
  for await (const record of new WARCParser([bytes])) {
    records[record.warcTargetURI ? pathOf({ url: record.warcTargetURI }) : 'about'] = {
      version: record.warcHeaders.statusline,
      type: record.warcType,
      digest: record.warcPayloadDigest,
      status: record.httpHeaders?.statusCode,
      headers: Object.fromEntries(record.httpHeaders?.headers ?? []),
      text: await record.contentText(),
    };
  }
  expect(records).toEqual({
    about: expect.objectContaining({ version: 'WARC/1.1', type: 'warcinfo' }),
    '/1': {
      version: 'WARC/1.1',
      type: 'response',
      digest: `sha256:${hash('sha256', page)}`,
      status: 200,
      headers: expect.objectContaining({ 'x-shop': 'open', 'content-length': `${Buffer.byteLength(page)}` }),
      text: page,
    },
    '/moved': expect.objectContaining({ text: 'moved' }),
  });
  expect(`${bytes}`).not.toMatch(/(content|transfer)-encoding/);
});

test('deleting a job frees what only it used', async () => {
  const site = await startSite({ '/1': '<h1>Own</h1>', '/2': '<h1>Shared</h1>' });
  const first = await longline.run({ urls: [`${site.origin}/{1..2}`], keepBody: true });
  const second = await longline.run({ urls: [`${site.origin}/2`], keepBody: true });
  const { json: third } = await reextract(second.job.id, { extract: title });
  await purge(first.job.id);
  await purge(second.job.id);
  expect(await copiesOf('<h1>Own</h1>')).toEqual([]);
  expect((await longline.finish(third.id)).results[0].data).toEqual({ title: 'Shared' });
  await purge(third.id);
  expect(await copiesOf('<h1>Shared</h1>')).toEqual([]);
});

test('a job keeps its bodies while another with the same contents is being deleted', async () => {
  const site = await startSite({ '*': ({ path }) => `<h1>Contested ${path}</h1>` });
  const spec = { urls: [`${site.origin}/{1..40}`], keepBody: true, politeness: { delayMs: 0, concurrency: 8 } };
  let { job } = await longline.run(spec);
  for (let round = 0; round < 5; round++) {
    [{ job }] = await Promise.all([longline.run(spec), purge(job.id)]);
    const { text } = await longline.call('GET', `/api/jobs/${job.id}/results?format=warc`);
    expect(new Set(text.match(/Contested \/\d+/g)).size).toBe(40);
  }
  await purge(job.id);
  const orphans = 'SELECT FROM contents WHERE hash NOT IN (SELECT hash FROM kept)';
  expect(await sql(longline.env, orphans)).toEqual([]);
});
