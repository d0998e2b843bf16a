import { describe, expect, test } from '@jest/globals';
import type { ExtractionSpec, RuleSpec } from '../../../packages/contracts/extraction-spec.js';
import { field, read } from './support.js';

const data = async (body: string, extract: ExtractionSpec['extract']) => (await read(body, { extract })).data;

describe('required', () => {
  const name = { css: 'b', required: 'drop' } as const;

  test('"drop" leaves out records, in one warning, before another field can fail the page', async () => {
    const body = '<li><b>Pen</b><i>2</i><li>advert<li>advert';
    const found = await read(body, { extract: { each: 'li', fields: { count: { css: 'i', required: true }, name } } });
    expect(JSON.stringify(found.data)).toBe('[{"count":"2","name":"Pen"}]');
    expect(found.warnings).toEqual(['name: no value, so 2 records were left out']);
  });

  test('"drop" leaves out the innermost record', async () => {
    const items = { css: 'li', pick: 'all', fields: { name } } as const;
    expect(await field('<li><b>Pen</b><li>advert', items)).toEqual([{ name: 'Pen' }]);
    expect(await data('<p>x', { fields: { name } })).toBeNull();
  });

  const fields = { id: { json: 'id', required: true } };
  test.each([
    ['<p>One moment', 'li'],
    ['{"error":"busy"}', '$.items'],
    ['{"items":null}', '$.items[*]'],
    ['{"items":[{"a":1}]}', '$.items[*].node'],
  ])('true fails %s, where %s matches nothing', async (body, each) => {
    await expect(data(body, { each, fields })).rejects.toMatchObject({ code: 'required_field' });
  });

  test.each(['$.items', '$.items[*]', '$.items[*].node', '$..items[*]', 'items', '$.full[?@.id > 1]'])(
    'true accepts the empty list at %s',
    async (each) => expect(await data('{"items":[],"full":[{"id":1}]}', { each, fields })).toEqual([]),
  );
});

test('each with no fields gives whole items', async () => {
  expect(await data('{"items":[{"id":1},[2],null]}', { each: '$.items' })).toEqual([{ id: 1 }, [2], null]);
  expect(await data('<li>a <b>b</b><li>c', { each: 'li' })).toEqual(['a b', 'c']);
  expect(await data('<a href=/a>a</a><a>b</a>', { each: 'a@href' })).toEqual(['/a']);
  await expect(data('<p>', {})).rejects.toThrow('extract.fields: name at least one field, or give "each"');
});

describe('each: {table}', () => {
  const body = `<div id=t><table><tr><th>Town<th>People (2020)<th>Fee
    <tr><td><a href=/ash>Ash</a><td>1,412<td>$19<sup>99</sup><tr><td>Elm<td>9<td></table></div>`;
  const rows = (fields?: RuleSpec['fields']) => read(body, { extract: { each: { table: '#t' }, fields } });

  test('gives the rows as get: table does', async () => {
    expect((await rows()).data).toEqual(await field(body, { css: '#t', get: 'table' }));
  });

  test('fields pick and convert columns, or search the row', async () => {
    const found = await rows({
      town: 'town',
      link: 'Town@href',
      anchor: 'a@href',
      people: { json: 'People (2020)', type: 'integer' },
      Fee: { type: 'price' },
      quoted: '$["People (2020)"]',
    });
    const fee = { amount: 19.99, currency: 'USD' };
    expect(found).toMatchObject({ warnings: [] });
    expect(found.data).toEqual([
      { town: 'Ash', link: '/ash', anchor: '/ash', people: 1412, Fee: fee, quoted: '1,412' },
      { town: 'Elm', link: null, anchor: null, people: 9, Fee: null, quoted: '9' },
    ]);
  });

  test('a column that is not there is warned of', async () => {
    expect((await rows({ area: 'Area (km²)' })).warnings).toEqual([
      'the table has no column "Area (km²)"; it has "Town", "People (2020)", "Fee"',
    ]);
  });
});

test('a bare name on JSON is a key', async () => {
  const body = '{"items":[{"id":7,"by":{"name":"Ada"},"tags":["a"],"first name":"A","a.b":1}]}';
  const fields = {
    id: 'id',
    by: 'by.name',
    tags: 'tags',
    tag: 'tags[0]',
    first: 'first name',
    ab: 'a.b',
    no: 'length',
  };
  expect(await read(body, { extract: { each: 'items', fields } })).toMatchObject({
    data: [{ id: 7, by: 'Ada', tags: ['a'], tag: 'a', first: 'A', ab: 1, no: null }],
    warnings: [],
  });
});

describe('JSON inside a page', () => {
  const fields = { sku: 'sku' };

  test.each([
    [{ css: 'p', attr: 'data-item', fields }],
    [{ css: 'p@data-item', fields }],
    [{ xpath: '//p/@data-item', fields: { sku: '$.sku' } }],
    [{ css: 'script', regex: '(?s)item = (.*);', fields }],
    [{ css: 'script:containsData(item)', fields }],
  ])('%j', async (spec) => {
    const body = `<p data-item='{"sku":"A  1"}'></p><script>go()</script><script>var item = {\nsku: 'A  1',\n};</script>`;
    expect(await field(body, spec)).toEqual({ sku: 'A  1' });
  });

  test.each([
    [
      "{a: undefined, b: !0, c: .5, d: '\\x41', größe: void 0, /* e */}",
      { a: null, b: true, c: 0.5, d: 'A', größe: null },
    ],
    ['{id: 12345678901234567890}', { id: '12345678901234567890' }],
    ['window.s = window.s || {}; window["t"] = {a: 1};', { a: 1 }],
    ['s = JSON.parse("{\\"a\\":1}")', { a: 1 }],
    ['{\\"a\\":1}', { a: 1 }],
    ['{&quot;a&quot;:1}', { a: 1 }],
    ['%7B%22a%22%3A1%7D', { a: 1 }],
    ['a = {a: 1}; b = {b: 2}', null],
    ['{a: f({b: 1})}', null],
    ['{a: `${b}`}', null],
    ['see [1] below', null],
  ])('type: json reads %s', async (text, value) => {
    const found = await read(`<script>${text}</script>`, {
      extract: { fields: { v: { css: 'script', type: 'json' } } },
    });
    expect([found.data, found.warnings.length]).toEqual([{ v: value }, value ? 0 : 1]);
  });

  test('text that is not JSON is null, with a warning', async () => {
    const found = await read('<p title=soon>', { extract: { fields: { v: { css: 'p', attr: 'title', fields } } } });
    expect(found).toMatchObject({ data: { v: null }, warnings: ['v: "soon" is not JSON'] });
  });
});
