import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { maskWebhook } from '../../../packages/contracts/webhook.js';
import { nextTickMs } from '../../../packages/db/jobs/cadence.js';
import { conditionsOf } from '../../../packages/web/conditional-requests.js';
import { differences } from '../../../packages/db/changes/differences.js';
import { judgeFill, judgeSuccess } from '../../../packages/db/webhooks/alerts.js';

const version = (data: unknown, outputs = {}) => ({
  dataJson: JSON.stringify(data),
  outputsJson: JSON.stringify(outputs),
});
const diff = (from: unknown, to: unknown) => differences(version(from), version(to));

describe('differences', () => {
  const [cup, jug, pot] = ['Cup', 'Jug', 'Pot'].map((name, price) => ({ price, name }));

  test.each([
    ['keys in another order', { a: 1, b: { c: 2, d: 3 } }, { b: { d: 3, c: 2 }, a: 1 }, {}],
    ['a field, whole', { a: 1, b: { c: 2 } }, { a: 1, b: { c: 3 } }, { b: { from: { c: 2 }, to: { c: 3 } } }],
    ['an item, by its name', [cup, jug], [cup, { ...jug, price: 9 }], { '[Jug].price': { from: 1, to: 9 } }],
    [
      'items that come and go',
      [cup, jug],
      [pot, cup],
      { '[Pot]': { from: null, to: pot }, '[Jug]': { from: jug, to: null } },
    ],
    ['a new order', [cup, jug], [jug, cup], { order: { from: ['Cup', 'Jug'], to: ['Jug', 'Cup'] } }],
    [
      'items with no name',
      [{ n: 1 }, { n: 1 }],
      [{ n: 2 }, { n: 1 }, { n: 1 }],
      { '[0]': { from: null, to: { n: 2 } } },
    ],
    ['the only item', [{ n: 1 }], [{ n: 2 }], { '[0].n': { from: 1, to: 2 } }],
    ['a field called constructor', {}, { constructor: 1 }, { constructor: { from: null, to: 1 } }],
  ])('%s', (_, from, to, fields) => {
    expect(Object.entries(diff(from, to))).toEqual(Object.entries(fields));
  });

  test('outputs count only where there is no data, and a screenshot never', () => {
    expect(differences(version({ a: 1 }, { text: 'x' }), version({ a: 1 }, { text: 'y' }))).toEqual({});
    expect(
      differences(version(null, { text: 'x', screenshot: '1' }), version(null, { text: 'y', screenshot: '2' })),
    ).toEqual({
      'outputs.text': { from: 'x', to: 'y' },
    });
  });

  test('two lists differ exactly when they are not equal', () => {
    const list = fc.array(fc.record({ a: fc.constantFrom('x', 'y', '1', 1, null), b: fc.nat(2) }), { maxLength: 3 });
    fc.assert(
      fc.property(list, list, (from, to) => {
        const turned = from.map(({ a, b }) => ({ b, a }));
        expect(diff(from, turned)).toEqual({});
        expect(Object.keys(diff(from, to)).length > 0).toBe(JSON.stringify(from) !== JSON.stringify(to));
      }),
      { seed: 8, numRuns: 1000 },
    );
  });
});

describe('ticks', () => {
  async function ticks(cron: string, timezone: string, from: string, count: number) {
    const found = [];
    for (let nowMs = Date.parse(from); found.length < count; nowMs += 7) {
      nowMs = await nextTickMs({ cron, timezone, everyMs: null }, { id: '', nowMs });
      found.push(new Date(nowMs).toISOString().slice(5, 16));
    }
    return found;
  }

  test('a daily run comes once on the days when the clocks change', async () => {
    expect(await ticks('30 2 * * *', 'Europe/Paris', '2025-03-29T00:00Z', 3)).toEqual([
      '03-29T01:30',
      '03-30T01:30',
      '03-31T00:30',
    ]);
    expect(await ticks('30 2 * * *', 'Europe/Paris', '2025-10-25T00:00Z', 3)).toEqual([
      '10-25T00:30',
      '10-26T00:30',
      '10-27T01:30',
    ]);
  });

  test('an interval does not drift, and starts afresh after downtime', async () => {
    const next = (nowMs: number) =>
      nextTickMs({ cron: null, timezone: null, everyMs: 1000 }, { id: '', nowMs, dueAtMs: 5000 });
    expect([await next(5020), await next(60_990)]).toEqual([6000, 61_990]);
  });
});

test('a Last-Modified as new as its response, or a validator that cannot be sent, is not used', () => {
  const [earlier, date] = ['Wed, 01 Jan 2025 00:00:00 GMT', 'Wed, 01 Jan 2025 00:00:01 GMT'];
  expect(conditionsOf({ date, 'last-modified': earlier })).toEqual({ 'if-modified-since': earlier });
  expect(conditionsOf({ date, 'last-modified': date, etag: '"a"\r\nHost: b' })).toBeNull();
});

test('alerts are for falls, not for what was always so', () => {
  const last = { successRate: 0.7, fillRates: { price: 1, badge: 0.1, stock: 0.9 } };
  expect(judgeSuccess({ succeeded: 6, failed: 4 }, last)).toBeNull();
  expect(judgeSuccess({ succeeded: 5, failed: 5 }, last)).toMatchObject({ from: 0.7, to: 0.5 });
  expect(judgeSuccess({ succeeded: 1, failed: 1 }, undefined)).toBeNull();
  expect(judgeSuccess({ succeeded: 8, failed: 2 }, undefined)).toMatchObject({ from: null, to: 0.8 });
  expect(judgeFill({ price: 0.5, badge: 0, stock: 0.6 }, last)?.message).toBe(
    'fill rates fell: price from 100% to 50%',
  );
});

test.each([
  ['https://a.example/v1/hooks/in', 'https://a.example/v1/hooks/in'],
  ['https://a.example/services/T01/B02/xyz', 'https://a.example/services/***'],
  ['https://me:pw@a.example:8443/in?token=1#x', 'https://***@a.example:8443/in?***'],
])('the webhook %s is shown as %s', (url, shown) => {
  expect(maskWebhook({ url })).toEqual({ url: shown });
});
