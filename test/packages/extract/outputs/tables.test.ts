import { expect, test } from '@jest/globals';
import { parseHtml } from '../../../../packages/extract/html/parse.js';
import { readTable } from '../../../../packages/extract/outputs/tables.js';
import { output, outputWithWarnings } from './output.js';

test.each([
  [
    'a row span',
    '<tr><th>A<th>B<tr><td rowspan=2>x<td>1<tr><td>2',
    [
      { A: 'x', B: '1' },
      { A: 'x', B: '2' },
    ],
  ],
  ['an icon alone', '<tr><th>A<th>B<tr><td><img alt=flag>x<td><img alt=True>', [{ A: 'x', B: 'True' }]],
  ['a column span', '<tr><th>A<th>B<th>C<tr><td colspan=2>x<td>1', [{ A: 'x', B: 'x', C: '1' }]],
  [
    'a span ends with its group',
    '<thead><tr><th rowspan=9>A<th>B<tbody><tr><td rowspan=0>x<td>1<tr><td>2',
    [
      { A: 'x', B: '1' },
      { A: 'x', B: '2' },
    ],
  ],
  ['nonsense spans', '<tr><th>A<th>B<tr><td colspan=0 rowspan=-1>x<td colspan=wide>1', [{ A: 'x', B: '1' }]],
  [
    'no header',
    '<tr><td>a<td>b<tr><td>c',
    [
      { column1: 'a', column2: 'b' },
      { column1: 'c', column2: '' },
    ],
  ],
  [
    'row headers',
    '<tr><th>Size<td>9<tr><th>Colour<td>red',
    [
      { column1: 'Size', column2: '9' },
      { column1: 'Colour', column2: 'red' },
    ],
  ],
  ['an empty corner', '<tr><td><th>Mon<tr><th>Ash<td>1', [{ column1: 'Ash', Mon: '1' }]],
  ['repeated names', '<tr><th>A<th>A<th>A_2<tr><td>1<td>2<td>3', [{ A: '1', A_2: '2', A_2_2: '3' }]],
  [
    'two header rows',
    '<tr><th rowspan=2>Town<th colspan=2>Rain<tr><th>May<th>June<tr><td>Ash<td>1<td>2',
    [{ Town: 'Ash', 'Rain May': '1', 'Rain June': '2' }],
  ],
  [
    'a header that comes again',
    '<tr><th>A<th>B<tr><td>1<td>2<tr><th>A<th>B<tr><td>3<td>4',
    [
      { A: '1', B: '2' },
      { A: '3', B: '4' },
    ],
  ],
  [
    'a title and empty rows',
    '<tr><td colspan=2>Stock<tr><td><td><tr><th>A<th>B<tr><tr><td>1<td>2',
    [{ A: '1', B: '2' }],
  ],
  ['a bold first row', '<tr><td><b>A</b><td><b>B</b><tr><td>1<td>2', [{ A: '1', B: '2' }]],
  ['a footer written first', '<thead><tr><td>A<tfoot><tr><td>sum<tbody><tr><td>1', [{ A: '1' }, { A: 'sum' }]],
  ['a header alone', '<tr><th>A<th>B', []],
])('%s', async (_, rows, expected) => {
  expect(await output('tables', `<table>${rows}</table>`)).toEqual([expected]);
});

test('a nested table keeps its rows to itself', async () => {
  const html = '<table><tr><th>A<tr><td>x<table><tr><th>B<tr><td>y</table></table>';
  expect(await output('tables', html)).toEqual([[{ A: 'x B y' }], [{ B: 'y' }]]);
});

test('a header called __proto__ is a key like any other', async () => {
  const tables = await output('tables', '<table><tr><th>__proto__<th>constructor<tr><td>a<td>b</table>');
  expect(JSON.stringify(tables)).toBe('[[{"__proto__":"a","constructor":"b"}]]');
});

test('a column span counts for at most 1,000', async () => {
  const [[row]] = await output('tables', '<table><tr><td colspan=99999999 rowspan=99999999>x</table>');
  expect(Object.keys(row)).toHaveLength(1000);
});

test.each([
  ['2,000,000 cells', `<tr>${'<td colspan=1000 rowspan=0>x'.repeat(100)}${'<tr>'.repeat(100)}`],
  ['50,000,000 characters', `<tr><td colspan=1000>${'x'.repeat(60_000)}`],
])('tables past %s are refused with a warning', async (limit, rows) => {
  expect(await outputWithWarnings('tables', `<table>${rows}</table>`)).toEqual({
    value: null,
    warnings: [`tables: the tables would take more than ${limit}`],
  });
});

test('readTable finds the table inside a wrapper', () => {
  expect(readTable(parseHtml('<div><table><tr><th>A<tr><td>1</table></div>'))).toEqual([{ A: '1' }]);
  expect(readTable(parseHtml('<p>none'))).toEqual([]);
});
