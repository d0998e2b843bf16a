import { expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { recordGrid, resultGrid, tableChunks } from '../../../packages/export/index.js';

const result = (data, more = {}) => ({
  url: 'https://a.example/',
  finalUrl: 'https://a.example/',
  outcome: 'succeeded',
  status: 200,
  fetchedAt: null,
  outputs: {},
  warnings: [],
  change: null,
  error: null,
  data,
  ...more,
});

async function text(chunks) {
  let all = '';
  for await (const chunk of chunks) all += chunk;
  return all;
}

async function* csvChunks(read, options = {}) {
  yield* tableChunks('csv', await resultGrid(read), options);
}

const rows = async (...results) => parse(await text(csvChunks(() => results)), { columns: true });
const records = async (...items) => text(tableChunks('csv', await recordGrid(() => items)));

test('a row for each item, with columns from the whole job', async () => {
  expect(await rows(result([{ a: 1 }, { a: 2 }]), result([]), result({ b: 'x' }))).toMatchObject([
    { a: '1', b: '' },
    { a: '2', b: '' },
    { a: '', b: 'x' },
  ]);
});

test('nested values are flattened, and their columns stay together', async () => {
  const csv = await records(
    { price: null, tags: ['a', 'b'], sizes: [] },
    { price: { amount: 2.5, currency: 'EUR' }, tags: [], sizes: [{ cm: 4 }] },
  );
  expect(csv).toBe('price.amount,price.currency,tags,sizes.0.cm\r\n,,"a; b",\r\n2.5,EUR,,4\r\n');
});

test('a failed page shows with its error', async () => {
  const error = { code: 'http_status', message: 'Not Found' };
  expect(await rows(result(null, { outcome: 'failed', status: 404, error }))).toMatchObject([
    { outcome: 'failed', status: '404', error: 'http_status: Not Found' },
  ]);
});

test('no field is lost to another of the same name', async () => {
  const [row] = await rows(result({ url: '/pen', Status: 'sold', 'a.b': 1, a: { b: 2 } }));
  expect(row).toMatchObject({ url: 'https://a.example/', 'data.url': '/pen', 'data.Status': 'sold', status: '200' });
  expect(row).toMatchObject({ 'a.b': '1', 'data.a.b': '2' });
});

test('formulas stay text, and negative numbers stay numbers', async () => {
  const cells = ['=1+1', ' @SUM(A1)', '+49 30', '-1+1', '\tx', -5, '-5.25', 'a\nb', 'say "x"', null];
  const csv = await records(...cells.map((cell) => ({ '=name': cell })));
  expect(parse(csv).flat()).toEqual(
    ["'=name", "'=1+1", "' @SUM(A1)", "'+49 30", "'-1+1", "'\tx"].concat('-5', '-5.25', 'a\nb', 'say "x"', ''),
  );
});

test('the byte-order mark is there on request, even with no rows', async () => {
  expect(await text(csvChunks(() => [], { bom: true }))).toMatch(/^\uFEFFurl,/);
  expect(await text(csvChunks(() => []))).toMatch(/^url,/);
});

test('fields past the column limit are kept as JSON', async () => {
  const all = await rows(...Array.from({ length: 1002 }, (_, nth) => result({ [`f${nth}`]: nth })));
  expect(all.at(-1).otherFields).toBe('{"data.f1001":1001}');
});

test('results that arrive between the passes are left out whole', async () => {
  const passes = [[result({ a: 1 })], [result({ a: 1 }), result({ b: 2 })]];
  expect(parse(await text(csvChunks(() => passes.shift())))).toHaveLength(2);
});
