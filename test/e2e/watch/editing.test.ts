import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { newFolder } from '../../support/files.js';
import { runCli, useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';
import { watch } from './support.js';

const longline = useLongline();
const patch = (id: string, changes: object) => longline.call('PATCH', `/api/schedules/${id}`, changes);

test('an edit keeps the runs and the last data, and a new field is read from a page that has not been modified', async () => {
  const page = { headers: { etag: '"1"', 'content-type': 'text/html' }, body: '<h1>Hook</h1><b>4</b>' };
  const site = await startSite({ '/': ({ headers }) => (headers['if-none-match'] ? { status: 304 } : page) });
  const { id, run } = await watch(longline, {
    name: 'hooks',
    urls: [site.origin],
    extract: { fields: { name: 'h1' } },
  });
  const first = await run();
  const edit = await runCli(['schedule', 'edit', 'hooks', '--field', 'price=b', '--every', '2h'], {
    LONGLINE_URL: longline.url,
  });
  expect([edit.stderr, edit.stdout]).toEqual(['', `${id} edited, and runs every 2h\n`]);
  expect(await longline.client.schedules.get(id)).toMatchObject({ state: 'paused', cron: null, runs: [first.job.id] });
  const [result] = (await run()).results;
  expect([result.data, Object.keys(result.change.fields)]).toEqual([{ name: 'Hook', price: '4' }, ['price']]);
  await run();
  expect(site.requests.at(-1)!.headers['if-none-match']).toBe('"1"');
});

test('--spec replaces the whole job, and keeps the runs', async () => {
  const site = await startSite({ '/': '<h1>Hook</h1>' });
  const { id, run } = await watch(longline, { urls: [site.origin], outputs: ['text'] });
  const first = await run();
  const file = join(newFolder(), 'job.yaml');
  writeFileSync(file, `urls: ['${site.origin}']\nextract: {fields: {name: h1}}`);
  expect((await runCli(['schedule', 'edit', id, '--spec', file], { LONGLINE_URL: longline.url })).stderr).toBe('');
  const { job, runs } = await longline.client.schedules.get(id);
  expect([job.outputs, job.extract, runs]).toEqual([undefined, { fields: { name: 'h1' } }, [first.job.id]]);
});

test('secrets and a long list come through an edit whole, but a secret does not go to a new site', async () => {
  const [site, other] = [await startSite({ '*': 'ok' }), await startSite()];
  const urls = Array.from({ length: 101 }, (_, nth) => `${site.origin}/${nth}`);
  const { id, run } = await watch(longline, { urls, request: { auth: { type: 'bearer', token: 'hush' } } });
  const { job } = await longline.client.schedules.get(id);
  const edited = await patch(id, { job: { ...job, request: { ...job.request, userAgent: 'edited' } } });
  expect([edited.status, edited.text.includes('hush')]).toEqual([200, false]);
  expect((await run()).job.counts.total).toBe(101);
  expect(site.requests.at(-1)!.headers).toMatchObject({ authorization: 'Bearer hush', 'user-agent': 'edited' });

  const refused = async (changes: object) => (await patch(id, changes)).json.error.issues[0];
  expect((await refused({ job: { urls: [other.origin] } })).message).toContain(`not given for ${other.origin}`);
  expect((await refused({ job: { request: { cookies: { a: '***' } } } })).path).toBe('job.request');
  expect((await refused({ job: { extract: { each: 'p[' } } })).path).toBe('job.extract.each');
  expect((await refused({ cron: 'often' })).path).toBe('cron');
  expect((await patch(id, { job: { urls: [other.origin], request: null } })).status).toBe(200);
});

test('a new interval is counted from the edit, and another edit leaves the next run where it is', async () => {
  const { schedules } = longline.client;
  const { id } = await schedules.create({ job: { urls: [(await startSite()).origin] }, cron: '0 0 29 2 *' });
  const { nextRunAt } = await schedules.update(id, { everyMs: 3_600_000 });
  expect(Math.round((Date.parse(nextRunAt!) - Date.now()) / 600_000)).toBe(6);
  expect(await schedules.update(id, { job: { name: 'b' }, everyMs: 3_600_000 })).toMatchObject({
    name: 'b',
    nextRunAt,
    runs: [],
  });
  await expect(schedules.update(id, { timezone: 'Europe/Paris' })).rejects.toThrow('runs at an interval');
});
