import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { pathOf, QUICK, sql, until, useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';

const longline = useLongline();
const urls = ['http://127.0.0.1:9/'];

test.each([
  ['urls', {}],
  ['urls.1', { urls: [...urls, 'ftp://a.example/'] }],
  ['urls', { urls: ['http://127.0.0.1:9/{1..2000}/{1..2000}'] }],
  ['sitemaps.0', { sitemaps: ['not a url'] }],
  ['depht', { urls, depht: 2 }],
  ['priority', { urls, priority: 101 }],
  ['politeness.delayMs', { urls, politeness: { delayMs: '5' } }],
  ['follow.next', { urls, follow: { next: 'a[' } }],
  ['extract.fields.price', { urls, extract: { fields: { price: 'div[' } } }],
  ['extract.fields.id.regex', { urls, extract: { fields: { id: { css: 'a', regex: '(' } } } }],
])('a bad %s gets a 400 that names it, and no job', async (path, spec) => {
  const before = await longline.client.list();
  const { status, json } = await longline.call('POST', '/api/jobs', spec);
  expect([status, json.error.code, json.error.issues[0].path]).toEqual([400, 'invalid_input', path]);
  expect((await longline.client.list()).jobs).toHaveLength(before.jobs.length);
});

test('broken JSON is refused without being quoted', async () => {
  const post = (body: string) => longline.call('POST', '/api/jobs', body, { 'content-type': 'application/json' });
  expect((await post('{"password": hush}')).json.error.message).toBe('the body is not valid JSON');
  expect((await post('['.repeat(5000) + ']'.repeat(5000))).json.error.message).toContain('nested more than');
  expect((await post('\uFEFF{"open": true}')).status).toBe(202);
});

test('an Idempotency-Key makes one job, however many send it at once', async () => {
  const post = (spec: object) => longline.call('POST', '/api/jobs', spec, { 'idempotency-key': 'once' });
  const answers = await Promise.all(Array.from({ length: 6 }, () => post({ open: true })));
  expect(new Set(answers.map(({ status, json }) => `${status} ${json.id}`)).size).toBe(1);
  expect((await post({ open: true, name: 'another' })).status).toBe(409);
});

test('jobs are listed newest first, a page at a time', async () => {
  const ids = [];
  for (let made = 0; made < 3; made++) ids.unshift(await longline.submit({ open: true }));
  const first = await longline.client.list({ limit: 2 });
  const second = await longline.client.list({ limit: 1, cursor: first.nextCursor! });
  expect([...first.jobs, ...second.jobs].map(({ id }) => id)).toEqual(ids);
});

test.each(['nonsense', '00000000-0000-0000-0000-000000000000', '%00'])('job %s is a 404 everywhere', async (id) => {
  for (const [method, rest] of [
    ['GET', ''],
    ['DELETE', ''],
    ['POST', '/pause'],
    ['POST', '/urls'],
    ['GET', '/results'],
    ['GET', '/events'],
  ]) {
    expect((await longline.call(method, `/api/jobs/${id}${rest}`)).json.error.code).toBe('not_found');
  }
});

test('a paused job stops asking, and a resumed one finishes', async () => {
  const site = await startSite({ '*': () => sleep(20, '') });
  const id = await longline.submit({ urls: [`${site.origin}/{1..150}`] });
  await until('a start', () => site.paths().length > 5);
  expect(await longline.client.pause(id)).toMatchObject({ state: 'paused', waitingOn: 'the job is paused' });
  await until('the pages in hand', async () => (await sql(longline.env, 'SELECT FROM leases')).length === 0);
  const asked = site.paths().length;
  await sleep(300);
  expect([site.paths().length, (await longline.client.get(id)).counts.succeeded]).toEqual([asked, asked]);
  expect(asked).toBeLessThan(150);
  await longline.client.resume(id);
  expect((await longline.finish(id)).results.filter(({ attempts }) => attempts === 1)).toHaveLength(150);
  expect(site.paths()).toHaveLength(150);
});

test('a cancelled job keeps what it has, skips the rest, and cannot go on', async () => {
  const site = await startSite({ '*': '' });
  const id = await longline.submit({ urls: [`${site.origin}/{1..500}`], politeness: { delayMs: 50 } });
  await until('a result', async () => (await longline.client.get(id)).counts.succeeded > 0);
  const { counts } = await longline.client.cancel(id);
  expect([counts.pending, counts.succeeded + counts.skipped]).toEqual([0, 500]);
  expect((await longline.results(id)).filter(({ error }) => error?.code === 'cancelled')).toHaveLength(counts.skipped);
  for (const action of ['resume', 'pause', 'retry'])
    expect((await longline.call('POST', `/api/jobs/${id}/${action}`)).status).toBe(409);
});

test('retry replaces the failures and leaves the rest alone', async () => {
  const site = await startSite({ '/1': '', '/2': (_, nth) => (nth === 1 ? { status: 404 } : '') });
  const { job } = await longline.run({ urls: [`${site.origin}/{1..2}`] });
  expect(await longline.client.retry(job.id)).toMatchObject({ errors: {} });
  const again = await longline.finish(job.id);
  expect(again.job.counts).toEqual({ total: 2, pending: 0, succeeded: 2, failed: 0, skipped: 0 });
  expect([again.results.map(pathOf), site.hits('/1')]).toEqual([['/1', '/2'], 1]);
});

test('a deleted job leaves no row behind', async () => {
  const site = await startSite({ '*': '' });
  const id = await longline.submit({ urls: [`${site.origin}/{1..3000}`], follow: {} });
  await until('a result', async () => (await longline.client.get(id)).counts.succeeded > 0);
  const [{ no }] = await sql(longline.env, 'SELECT no FROM jobs WHERE id = $1', [id]);
  expect((await longline.call('DELETE', `/api/jobs/${id}`)).status).toBe(204);
  expect((await longline.call('GET', `/api/jobs/${id}`)).status).toBe(404);
  await until('the purge', async () => (await sql(longline.env, 'SELECT FROM jobs WHERE id = $1', [id])).length === 0);
  for (const table of ['frontier', 'queues', 'leases', 'results', 'seen', 'scopes']) {
    expect(await sql(longline.env, `SELECT FROM ${table} WHERE job_no = $1`, [no])).toEqual([]);
  }
});

test('an open job takes lists until it is closed, and reports bad rows by line', async () => {
  const site = await startSite({ '*': '' });
  const { json: job } = await longline.call('POST', '/api/jobs', { ...QUICK, open: true });
  const add = (body: string | Buffer, headers = {}) => longline.call('POST', `/api/jobs/${job.id}/urls`, body, headers);
  const sheet = `My pages\r\nName;URL\r\nOne;${site.origin}/1\r\nBad;mailto:a@b.example\r\nAgain;${site.origin}/1#x\r\n`;
  expect((await add(Buffer.from(`\uFEFF${sheet}`, 'utf16le'), { 'content-type': 'text/csv' })).json).toMatchObject({
    added: 1,
    duplicates: 1,
    rejected: [{ line: 4, reason: expect.stringContaining('mailto') }],
  });
  expect((await add(gzipSync(`${site.origin}/2\n`), { 'content-encoding': 'gzip' })).json.added).toBe(1);
  expect(
    (await add(JSON.stringify({ urls: [`${site.origin}/3`] }, null, 2), { 'content-type': 'application/json' })).json,
  ).toMatchObject({ added: 1, rejected: [] });
  await until('the reason', async () => (await longline.client.get(job.id)).waitingOn?.includes('open'));
  await longline.client.close(job.id);
  expect((await longline.finish(job.id)).results.map(pathOf)).toEqual(['/1', '/2', '/3']);
  expect((await add(`${site.origin}/4`)).status).toBe(409);
});
