import { buffer } from 'node:stream/consumers';
import { expect, test } from '@jest/globals';
import { recordGrid, tableChunks } from '../../../packages/export/index.js';
import { xlsxChunks } from '../../../packages/export/xlsx.js';
import { describeWithReaders, readParquet, readXlsx, readZip, zipOf } from '../../support/files.js';

const RECORDS = [
  { code: '0042', price: { amount: 1.5 }, count: 3, sold: true, day: '2024-02-29', at: '2024-03-05T10:15:00+01:00' },
  { code: '=1+1', price: { amount: 2 }, count: -4, sold: false, day: null, at: '2024-03-06T00:00:00Z', mixed: 7 },
  { code: ' <a&b>\n語😀 ', day: '1850-01-02', mixed: '2024-02-30' },
];

const fileOf = async (format: 'xlsx' | 'parquet', records: unknown[], options = {}) =>
  buffer(tableChunks(format, await recordGrid(() => records), options));

describeWithReaders('tables, as other programs read them', () => {
  test('a spreadsheet has numbers, booleans and dates, and text stays text', async () => {
    const [day, at] = ['datetime.datetime(2024, 2, 29, 0, 0)', 'datetime.datetime(2024, 3, 5, 9, 15)'];
    expect(readXlsx(await fileOf('xlsx', RECORDS))).toEqual({
      Results: [
        ['code', 'price.amount', 'count', 'sold', 'day', 'at', 'mixed'],
        ['0042', 1.5, 3, true, day, at, null],
        ['=1+1', 2, -4, false, null, 'datetime.datetime(2024, 3, 6, 0, 0)', 7],
        [' <a&b>\n語😀 ', null, null, null, '1850-01-02', null, '2024-02-30'],
      ],
    });
  });

  test('rows go on in another sheet, and cut cells are counted', async () => {
    const records = [1234567890123456, 'a\x01b', '😀'.repeat(20_000), 'x'.repeat(32_767)].map((value) => ({ value }));
    const warnings: string[] = [];
    const options = { maxSheetRows: 3, warn: (message: string) => warnings.push(message) };
    expect(readXlsx(await buffer(xlsxChunks(await recordGrid(() => records), options)))).toEqual({
      Results: [['value'], ['1234567890123456'], ['a_x0001_b']],
      'Results 2': [['value'], [`${'😀'.repeat(16_383)}…`], ['x'.repeat(32_767)]],
      Notes: [warnings],
    });
    expect(warnings).toEqual([expect.stringMatching(/^1 cell was cut/)]);
  });

  test('a column of Parquet has the narrowest type that holds all of it', async () => {
    expect(readParquet(await fileOf('parquet', RECORDS))).toEqual({
      types: {
        code: 'VARCHAR',
        'price.amount': 'DOUBLE',
        count: 'BIGINT',
        sold: 'BOOLEAN',
        day: 'DATE',
        at: 'TIMESTAMP WITH TIME ZONE',
        mixed: 'VARCHAR',
      },
      rows: [
        ['0042', '1.5', '3', 'true', '2024-02-29', '2024-03-05 09:15:00+00', null],
        ['=1+1', '2.0', '-4', 'false', null, '2024-03-06 00:00:00+00', '7'],
        [' <a&b>\n語😀 ', null, null, null, '1850-01-02', null, '2024-02-30'],
      ],
    });
  });

  test('Parquet of several row groups, with odd names, is whole', async () => {
    const text = (at: number) => `${at}`.padEnd(9000, '.');
    const records = Array.from({ length: 2000 }, (_, at) => ({
      constructor: at,
      'a.b': text(at),
      a: at > 1500 ? 0.5 : 0,
    }));
    const { rows } = readParquet(await fileOf('parquet', records));
    expect(rows.map((row) => row.join()).join()).toBe(
      records.map((row, at) => [at, text(at), row.a.toFixed(1)]).join(),
    );
  });

  test('files with no rows open', async () => {
    expect(readParquet(await fileOf('parquet', [])).rows).toEqual([]);
    expect(Object.keys(readXlsx(await fileOf('xlsx', [])))).toEqual(['Results']);
    expect(readZip(await zipOf({}))).toEqual({});
  });
});
