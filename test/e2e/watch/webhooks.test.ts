import { expect, test } from '@jest/globals';
import { Webhook } from 'standardwebhooks';
import { runCli, sql, startLongline, until, useLongline } from '../../support/product.js';
import { never, redirect, startSite, type Hit } from '../../support/web.js';
import { watch } from './support.js';

// The sites' own range, so that 127.0.0.1 stands for an address that is not allowed.
const longline = useLongline({ LONGLINE_ALLOW_PRIVATE: '127.20.0.0/16' });
const KEY = `whsec_${Buffer.from('a key of at least 24 bytes').toString('base64')}`;

const eventsIn = ({ requests }: { requests: Hit[] }, jobId: string) =>
  requests.map(({ body }) => JSON.parse(body)).filter(({ data }) => data.jobId === jobId);

const settled = (id: string) =>
  until('the deliveries', async () => {
    const { webhooks } = await longline.client.get(id);
    return webhooks.length > 0 && webhooks.every(({ state }) => state !== 'pending') ? webhooks : null;
  });

test.each([
  [KEY, new Webhook(KEY)],
  ['plain wörds', new Webhook(new TextEncoder().encode('plain wörds'), { format: 'raw' })],
])('a finished job is announced, signed with %s', async (secret, verifier) => {
  const [site, receiver] = [await startSite({ '/': '' }), await startSite({ '*': { status: 204 } })];
  const id = await longline.submit({ name: 'café', urls: [site.origin], webhook: { url: receiver.origin, secret } });
  const [delivery] = await settled(id);
  const [{ body, headers }] = receiver.requests;
  expect(verifier.verify(body, headers as Record<string, string>)).toMatchObject({
    type: 'job.finished',
    data: { jobId: id, name: 'café', state: 'completed', counts: { succeeded: 1, pending: 0 } },
  });
  expect(delivery).toMatchObject({
    id: headers['webhook-id'],
    state: 'delivered',
    attempts: [{ status: 204, error: null }],
  });
});

test('a refused event is sent again under the same id, and the attempts show in status', async () => {
  const receiver = await startSite({ '/in': (_, nth) => (nth === 1 ? redirect('/elsewhere') : '') });
  const id = await longline.submit({ open: true, webhook: { url: `${receiver.origin}/in` } });
  await longline.client.cancel(id);
  const [{ attempts }] = await settled(id);
  const [first, second] = receiver.requests;
  expect([attempts.map(({ status }) => status), receiver.paths()]).toEqual([
    [302, 200],
    ['/in', '/in'],
  ]);
  expect([second.headers['webhook-id'], second.body]).toEqual([first.headers['webhook-id'], first.body]);
  expect(second.at - first.at).toBeGreaterThan(990);
  expect(JSON.parse(first.body).data.state).toBe('cancelled');
  const { stdout } = await runCli(['status', id], { LONGLINE_URL: longline.url });
  expect(stdout).toMatch(/job.finished delivered\n.*answered 302.*\n.*answered 200/);
});

test('a private address that is not allowed gets no request', async () => {
  const id = await longline.submit({ open: true, webhook: { url: `${longline.url}/healthz` } });
  await longline.client.close(id);
  expect(await settled(id)).toMatchObject([
    { state: 'failed', attempts: [{ status: null, error: expect.stringContaining('blocked_address') }] },
  ]);
});

test('secrets in the URL are used, but are in no answer, table or log', async () => {
  const receiver = await startSite({ '*': '' });
  const url = `${receiver.origin.replace('//', '//me:hush1@')}/in/hush2?token=hush3`;
  const id = await longline.submit({ open: true, webhook: { url } });
  await longline.client.close(id);
  await settled(id);
  expect(receiver.requests).toMatchObject([
    { path: '/in/hush2?token=hush3', headers: { authorization: `Basic ${btoa('me:hush1')}` } },
  ]);
  const stored = await sql(longline.env, 'SELECT j::text, d::text FROM jobs j, deliveries d');
  expect(JSON.stringify([stored, longline.logs, await longline.client.get(id)])).not.toContain('hush');
});

test('a receiver that never answers holds up no other', async () => {
  const receiver = await startSite({ '/slow': never, '/quick': '' });
  const announceTo = async (path: string) =>
    (await longline.client.close(await longline.submit({ open: true, webhook: { url: receiver.origin + path } }))).id;
  const slow = [];
  for (let count = 0; count < 6; count++) slow.push(await announceTo('/slow'));
  await settled(await announceTo('/quick'));
  await until('the slow requests', () => receiver.hits('/slow') >= 4);
  expect([receiver.hits('/slow'), (await longline.client.get(slow[0])).webhooks[0].attempts]).toEqual([4, []]);
});

test('changes and a collapsed field are announced, and a first or quiet run only finishes', async () => {
  const [site, receiver] = [await startSite({ '/': '<h1>Cup</h1><b>4</b>' }), await startSite({ '*': '' })];
  const extract = { fields: { name: 'h1', price: 'b' } };
  const schedule = await watch(longline, { urls: [site.origin], extract, webhook: { url: receiver.origin } });
  async function eventsOfRun() {
    const { job } = await schedule.run();
    await settled(job.id);
    return eventsIn(receiver, job.id).sort((a, b) => (a.type < b.type ? -1 : 1));
  }
  expect([await eventsOfRun(), await eventsOfRun()]).toMatchObject([
    [{ type: 'job.finished' }],
    [{ type: 'job.finished' }],
  ]);
  site.routes['/'] = '<h1>Cup</h1><i>4</i>';
  const pages = [{ url: `${site.origin}/`, change: { kind: 'changed', fields: { price: { from: '4', to: null } } } }];
  expect(await eventsOfRun()).toMatchObject([
    { type: 'changes.found', data: { scheduleId: schedule.id, changes: { changed: 1 }, pages } },
    { type: 'health.alert', data: { alert: 'fill_rate', fields: { price: { from: 1, to: 0 } } } },
    { type: 'job.finished' },
  ]);
});

test('a falling success rate is announced while the job runs, and only once', async () => {
  const [site, receiver] = [await startSite({ '*': { status: 404 } }), await startSite({ '*': '' })];
  const id = await longline.submit({ urls: [`${site.origin}/{1..60}`], open: true, webhook: { url: receiver.origin } });
  await settled(id);
  expect(eventsIn(receiver, id)).toMatchObject([
    { type: 'health.alert', data: { alert: 'success_rate', to: 0, state: 'running' } },
  ]);
  await longline.client.close(id);
  await longline.finish(id);
  expect((await settled(id)).map(({ type }) => type)).toEqual(['health.alert', 'job.finished']);
});

test('two coordinators send each event once, and one takes over from the other', async () => {
  const first = await startLongline({ LONGLINE_DRAIN_MS: 0 });
  const receiver = await startSite({ '/held': (_, nth) => (nth === 1 ? never() : ''), '/in': '' });
  const announceTo = async (path: string) =>
    (await first.client.close(await first.submit({ open: true, webhook: { url: receiver.origin + path } }))).id;
  const second = await startLongline(first.env);
  for (let count = 0; count < 20; count++) await announceTo('/in');
  await until(
    'the deliveries',
    async () => (await sql(first.env, "SELECT FROM deliveries WHERE state = 'delivered'")).length === 20,
  );
  expect(receiver.hits('/in')).toBe(20);
  await second.stop();

  // Not even deleting the job takes back what has been announced.
  await first.client.delete(await announceTo('/held'));
  await until('the first attempt', () => receiver.hits('/held'));
  await first.stop();
  const successor = await startLongline(first.env);
  await until('the second attempt', () => receiver.hits('/held') === 2);
  await successor.stop();
});

test('a watch that asks only for changes is quiet until a long page changes, and then shows the difference', async () => {
  const clauses = Array.from({ length: 3000 }, (_, n) => `<p>Clause ${n} stands as it was agreed.`);
  const site = await startSite({
    '/': (_, nth) => clauses.with(7, `<p>Refunds take ${nth < 3 ? 30 : 14} days`).join(''),
  });
  const receiver = await startSite({ '*': '' });
  const webhook = { url: receiver.origin, events: ['changes.found'] };
  const { run } = await watch(longline, { urls: [site.origin], outputs: ['text'], webhook });
  expect([(await run()).job.webhooks, (await run()).job.webhooks]).toEqual([[], []]);
  const { job, results } = await run();
  await settled(job.id);
  const [{ text, data }, ...others] = eventsIn(receiver, job.id);
  expect([others, job.spec.webhook]).toEqual([[], webhook]);
  expect(text).toContain(`${site.origin}/\n  text:\n  − Refunds take 30 days\n  + Refunds take 14 days`);
  expect(data.pages[0].change.fields).toEqual({
    'outputs.text': { diff: results[0].change?.fields['outputs.text'].diff },
  });
});
