import { expect, test } from '@jest/globals';
import { field, read } from './support.js';

const PAGE = `<html lang=en><h1>Shop</h1><h2 class="a b"> Tea <b>hot</b> cup</h2><div lang=de-Latn-CH><p>hallo</p>
  <a href=/A.pdf title="x, y">Report</a><img src=/i.png></div><dl><dt>Size</dt><dd>Big</dd></dl><p class=a>hello</p>`;

test.each([
  ['h2::text', ['Tea', 'cup']],
  ['h2 ::text', ['Tea', 'hot', 'cup']],
  ['h2 *::text', ['Tea', 'hot', 'cup']],
  ['h2 > *::text', ['hot']],
  ['b::text, h1::text', ['Shop', 'hot']],
  ['img::attr(src), a[title="x, y"]::attr(href)', ['/A.pdf', '/i.png']],
  ['div ::attr(href)', ['/A.pdf']],
  ['//*[has-class("a")]', ['Tea hot cup', 'hello']],
  ['//*[has-class("b", "a")]/b', ['hot']],
  ['//a[re:test(@href, "\\A/a\\.\\w+$", "i")]', ['Report']],
  ['re:replace(//h1, "(h)(o)", "g", "\\2\\1")', ['Sohp']],
  ['set:difference(//p, //div/p)', ['hello']],
  ['//a[ends-with(lower-case(@href), "a.pdf")]', ['Report']],
  ['p:lang(de)', ['hallo']],
  ['p:lang(de-ch)', ['hallo']],
  ['p:lang("*-CH", en)', ['hallo', 'hello']],
  ['p:not(:lang(de))', ['hello']],
])('%s', async (selector, values) => {
  const source = /^\/|^\w+:\w+\(\//.test(selector) ? { xpath: selector } : { css: selector };
  expect(await field(PAGE, { ...source, pick: 'all' })).toEqual(values);
  expect(await field(PAGE, selector)).toBe(values[0]);
});

test('under each, the match itself and its siblings are within reach', async () => {
  const links = await read(PAGE, { extract: { each: 'a', fields: { a: '::text', b: 'a::text', c: 'a::attr(href)' } } });
  expect(links.data).toEqual([{ a: 'Report', b: 'Report', c: '/A.pdf' }]);
  expect((await read(PAGE, { extract: { each: 'dt', fields: { a: '+ dd::text' } } })).data).toEqual([{ a: 'Big' }]);
});

test('a bad pattern is refused with the spec', async () => {
  await expect(field(PAGE, '//a[re:test(., "(")]')).rejects.toThrow('extract.fields.value: not a valid XPath');
});
