// Data stored by the release opens whole, and its unfinished work goes on. make-dump.js made the dump.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { Webhook } from 'standardwebhooks';
import { newInstallation, pathOf, sql, startLongline, until, type Longline } from '../../support/product.js';
import { ARCHIVE_PAGES, ORIGINS, SETTINGS, startSites, WEBHOOK_SECRET } from './dump-sites.js';

const read = (name: string) => readFileSync(new URL(name, import.meta.url), 'utf8');
const { ids, answers } = JSON.parse(read('dump-answers.json'));

/** These tell of the present, not of what is stored. */
const LIVE_KEYS = ['waitingOn', 'nextRunAt', 'nextAttemptAt', 'runs', 'attempts'];
const withoutLiveKeys = (value: unknown) =>
  JSON.parse(JSON.stringify(value), (key, inner) => (LIVE_KEYS.includes(key) ? undefined : inner));

let longline: Longline;
let sites: Awaited<ReturnType<typeof startSites>>;
let letSitesAnswer: (stage: number) => void;
const requestsTo = (name: string) => sites.requests.filter(({ site }) => site === name);

beforeAll(async () => {
  await sql(newInstallation(), read('dump.sql'));
  sites = await startSites(new Promise((resolve) => (letSitesAnswer = resolve)));
  longline = await startLongline(SETTINGS);
}, 120_000);
afterAll(() => sites.stop());

test('the API says of every job, result, body and schedule what the release said', async () => {
  for (const [route, answer] of Object.entries(answers)) {
    const { json, text } = await longline.call('GET', route);
    if (json === undefined) expect(text).toBe(answer);
    else expect({ [route]: json }).toMatchObject({ [route]: withoutLiveKeys(answer) });
  }
});

describe('once the sites answer', () => {
  beforeAll(() => letSitesAnswer(3));

  test('the half-done job completes, with each page once', async () => {
    const { job, results } = await longline.finish(ids.halfDone);
    const paths = ['/', '/last', ...Array.from({ length: ARCHIVE_PAGES }, (_, index) => `/${index + 1}`)].sort();
    expect(job).toMatchObject({ state: 'completed', counts: { total: paths.length, succeeded: paths.length } });
    expect(results.map(pathOf)).toEqual(paths);
    expect(results).toMatchObject(
      paths.map((path) => ({ data: { name: path }, depth: { '/': 0, '/last': 2 }[path] ?? 1 })),
    );
    const doneBefore = answers[`/api/jobs/${ids.halfDone}/results`].results.map(pathOf);
    expect(requestsTo('archive').filter(({ path }) => doneBefore.includes(path))).toEqual([]);
  });

  test("a job's credentials and cookies are sent", async () => {
    await longline.client.addUrls(ids.withCredentials, [`${ORIGINS.members}/first`, `${ORIGINS.members}/later`]);
    await longline.client.close(ids.withCredentials);
    expect((await longline.finish(ids.withCredentials)).job.counts).toMatchObject({ total: 2, succeeded: 2 });
    expect(requestsTo('members').find(({ path }) => path === '/later').headers).toMatchObject({
      authorization: `Basic ${btoa('ann:her password')}`,
      'x-api-key': 'her key',
      cookie: 'visit=kept',
    });
  });

  test('the webhook that was due is delivered, signed', async () => {
    const [before] = answers[`/api/jobs/${ids.withWebhook}`].webhooks;
    const { attempts } = await until('delivery', async () =>
      (await longline.client.get(ids.withWebhook)).webhooks.find(({ state }) => state === 'delivered'),
    );
    expect(attempts.slice(0, before.attempts.length)).toMatchObject(before.attempts);
    const { path, headers, body } = requestsTo('hooks').at(-1);
    expect([path, headers['webhook-id']]).toEqual(['/in?token=hidden', before.id]);
    expect(new Webhook(WEBHOOK_SECRET, { format: 'raw' }).verify(body, headers)).toMatchObject({
      type: 'job.finished',
      data: { jobId: ids.withWebhook, state: 'completed' },
    });
  });

  test("the schedule's next run compares with its stored pages", async () => {
    const runs = await until('a third run', async () => {
      const { runs } = await longline.client.schedules.get(ids.schedule);
      return runs.length > 2 ? runs : null;
    });
    expect(runs.slice(1)).toEqual([ids.secondRun, ids.firstRun]);
    const { results } = await longline.finish(runs[0]);
    expect(Object.fromEntries(results.map((result) => [pathOf(result), result]))).toMatchObject({
      '/': { change: { kind: 'same' } },
      '/buoy': { change: { kind: 'gone', fields: { name: { from: 'Buoy', to: null } } } },
      '/hook': { status: 304, data: { name: 'Hook' }, change: { kind: 'same' } },
      '/line': { change: { kind: 'changed', fields: { price: { from: { amount: 18 }, to: { amount: 17 } } } } },
      '/net': { change: { kind: 'new' } },
    });
  });

  test('kept bodies can be extracted from again', async () => {
    const { id } = await longline.client.reextract(ids.finished, { extract: { fields: { title: 'h1' } } });
    const { results } = await longline.finish(id);
    expect(results.map(({ data }) => data)).toEqual([{ title: 'Shop' }, { title: 'Pot' }, { title: 'Thé vert 緑茶' }]);
    expect(requestsTo('shop')).toEqual([]);
  });
});
