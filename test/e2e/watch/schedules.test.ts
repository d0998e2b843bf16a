import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { QUICK, sql, startLongline, until, useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';
import { runsOf, watch } from './support.js';

const longline = useLongline();
const job = { urls: ['http://127.0.0.1:9/'] };

test.each([
  ['cron', { job }],
  ['cron', { job, cron: '@daily', everyMs: 1000 }],
  ['cron', { job, cron: '61 * * * *' }],
  ['cron', { job, cron: '0 7' }],
  ['cron', { job, cron: '0 0 30 2 *' }],
  ['timezone', { job, cron: '@daily', timezone: 'Mars/Olympus' }],
  ['everyMs', { job, everyMs: 0 }],
  ['job.open', { job: { open: true }, everyMs: 1000 }],
  ['job.urls.0', { job: { urls: ['ftp://a.example/'] }, everyMs: 1000 }],
  ['job.extract.fields.a', { job: { ...job, extract: { fields: { a: 'b[' } } }, everyMs: 1000 }],
])('a bad %s gets a 400 that names it', async (path, spec) => {
  const { status, json } = await longline.call('POST', '/api/schedules', spec);
  expect([status, json.error.issues[0].path]).toEqual([400, path]);
  expect((await longline.client.schedules.list()).schedules).toEqual([]);
});

test('cron is read in its time zone, and a paused schedule has no next run', async () => {
  const { schedules } = longline.client;
  const { id, nextRunAt } = await schedules.create({ job, cron: '0 9 29 2 *', timezone: 'Asia/Kolkata' });
  expect(nextRunAt).toMatch(/-02-29T03:30:00/);
  expect(await schedules.pause(id)).toMatchObject({ state: 'paused', nextRunAt: null });
  expect(await schedules.resume(id)).toMatchObject({ state: 'active', nextRunAt, runs: [] });
});

test('secrets reach the site, and are in neither the answers nor the tables', async () => {
  const site = await startSite({ '*': '' });
  const request = { auth: { type: 'bearer', token: 'hush-hush' } };
  const { id, run } = await watch(longline, { urls: [`${site.origin}/{1..3}`], request });
  expect((await run()).results).toHaveLength(3);
  expect(site.requests.at(-1)!.headers.authorization).toBe('Bearer hush-hush');
  const stored = await sql(longline.env, 'SELECT s::text, j::text FROM schedules s, jobs j');
  expect(JSON.stringify([stored, await longline.client.schedules.get(id)])).not.toContain('hush');
});

test('ticks are skipped while a run lasts, and a deleted schedule leaves only its runs', async () => {
  const { schedules } = longline.client;
  let answer = (_: string) => {};
  const held = new Promise<string>((resolve) => (answer = resolve));
  const site = await startSite({ '/': () => held });
  const { id } = await schedules.create({ job: { ...QUICK, urls: [site.origin] }, everyMs: 100 });
  await until('skipped ticks', async () => (await schedules.get(id)).skippedTicks >= 3);
  const { runs } = await schedules.get(id);
  expect(runs).toHaveLength(1);
  expect((await longline.call('POST', `/api/schedules/${id}/run`)).status).toBe(409);
  answer('');
  expect((await runsOf(longline, id, 2)).at(-1)).toBe(runs[0]);

  await schedules.delete(id);
  expect((await longline.call('GET', `/api/schedules/${id}`)).status).toBe(404);
  const left = 'SELECT FROM schedules WHERE id = $1 UNION ALL SELECT FROM watched WHERE schedule_id = $1';
  await until('the purge', async () => (await sql(longline.env, left, [id])).length === 0);
  expect(await longline.client.get(runs[0])).toMatchObject({ state: 'completed', scheduleId: id });
});

test('with two coordinators, a week of missed ticks makes one run', async () => {
  const second = await startLongline(longline.env);
  const site = await startSite({ '/': '' });
  const spec = { job: { ...QUICK, urls: [site.origin] }, everyMs: 3_600_000 };
  const made = await Promise.all(Array.from({ length: 8 }, () => longline.client.schedules.create(spec)));
  const ids = made.map(({ id }) => id);
  for (const id of ids) await longline.finish((await runsOf(longline, id, 1))[0]);
  await sql(longline.env, "UPDATE schedules SET next_run_at = now() - interval '7 days' WHERE id = ANY ($1)", [ids]);
  await sql(longline.env, `NOTIFY ${longline.env.LONGLINE_NAMESPACE}, 'schedule'`);
  for (const id of ids) await longline.finish((await runsOf(longline, id, 2))[0]);
  await sleep(300);
  for (const id of ids) {
    const { runs, skippedTicks, nextRunAt } = await longline.client.schedules.get(id);
    expect([runs.length, skippedTicks, Date.parse(nextRunAt!) > Date.now() + 3_000_000]).toEqual([2, 0, true]);
  }
  expect(site.hits('/')).toBe(16);
  await second.stop();
});

test('a schedule whose secrets cannot be opened says so, and holds up no other', async () => {
  const site = await startSite({ '/': '' });
  const { id } = await watch(longline, { urls: [site.origin], request: { cookies: { a: 'b' } } });
  await sql(
    longline.env,
    "UPDATE schedules SET secrets = 'v1:AAAA', state = 'active', next_run_at = now() WHERE id = $1",
    [id],
  );
  const other = await longline.client.schedules.create({ job: { ...QUICK, urls: [site.origin] }, everyMs: 3_600_000 });
  await longline.finish((await runsOf(longline, other.id, 1))[0]);
  expect(await longline.client.schedules.get(id)).toMatchObject({
    runs: [],
    problem: expect.stringContaining('LONGLINE_SECRET_KEY'),
  });
});
