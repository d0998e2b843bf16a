// The large inputs here would outlast the test's timeout if their cost were quadratic.
import { OUTPUT_NAMES } from '../../../../packages/contracts/extraction-spec.js';
import { parseHtml, parseHtmlFragment } from '../../../../packages/extract/html/parse.js';
import { extract } from '../../../../packages/extract/index.js';
import { elementsUnder } from '../../../../packages/extract/tree.js';

const numbered = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('');
const manyAttributes = (count) => numbered(count, (index) => ` a${index}`);
const pageError = (words) => expect.objectContaining({ code: 'parse', message: expect.stringContaining(words) });

test('5,000 elements may be open at once, and no more', () => {
  expect(elementsUnder(parseHtml('<div>'.repeat(4998)))).toHaveLength(5001);
  expect(() => parseHtml('<div>'.repeat(4999))).toThrow(pageError('nested more than 5000 levels'));
});

test('fields and every output read a page at that depth', async () => {
  const fields = { text: 'body', has: 'div:has(p) p', xpath: { xpath: '//p' }, html: { css: 'body', get: 'html' } };
  const html = `<body>${'<div>'.repeat(4997)}<p>deep`;
  const { data, outputs } = await extract(html, { extract: { fields }, outputs: [...OUTPUT_NAMES] });
  expect(data).toMatchObject({ text: 'deep', has: 'deep', xpath: 'deep', html: expect.stringContaining('deep') });
  expect(outputs).toMatchObject({ text: 'deep', markdown: 'deep', article: { text: 'deep' } });
});

test.each(['<span>', '<b>', '<table><td>', '<template>', '<svg>', '<ul><li>'])('endless %s is refused', (tags) => {
  expect(() => parseHtml(tags.repeat(500_000))).toThrow(pageError('nested more than'));
  expect(() => parseHtmlFragment(tags.repeat(500_000))).toThrow(pageError('nested more than'));
});

test.each([
  ['stray end tags deep down', () => '<span>'.repeat(4000) + '</x>'.repeat(500_000)],
  ['stray end tags under a long name', () => `<svg><${'x'.repeat(1e6)}>${'</y>'.repeat(250_000)}`],
  ['formatting tags that all differ', () => numbered(4000, (index) => `<b id=${index}${manyAttributes(50)}>`)],
  ['many attributes after a NUL', () => `<p \0${manyAttributes(200_000)}>`],
])('%s run out of steps', (_, write) => {
  expect(() => parseHtml(write())).toThrow(pageError('too many tags within deep nesting, or too many attributes'));
});

test('formatting that is copied into every paragraph runs out of nodes', () => {
  const html = `<p><b${manyAttributes(1000)}>${'<p>x'.repeat(100_000)}`;
  expect(() => parseHtml(html)).toThrow(pageError('its tree would be too large'));
});

test('a tag may have very many attributes', () => {
  const paragraph = elementsUnder(parseHtml(`<p${manyAttributes(200_000)}>`)).at(-1);
  expect(Object.keys(paragraph.attribs)).toHaveLength(200_000);
});

test.each([
  ['rows that each leave a tag open', '<div><p><a href=x>a</a> <span>b</span></p>'.repeat(3000), 12_003],
  ['content moved out of a table', `<table>${'x<br>'.repeat(200_000)}`, 200_004],
  ['content adopted by a formatting element', `<b><div>${'<br>'.repeat(300_000)}</b>`, 300_006],
  ['comments that end with a bang', '<!--a--!>'.repeat(200_000), 3],
  ['tags that never end', '<a '.repeat(10) + '"<a'.repeat(300_000), 3],
])('%s are read', (_, html, elements) => {
  expect(elementsUnder(parseHtml(html))).toHaveLength(elements);
});

test('where parse5 itself fails, the error is that of the page', () => {
  expect(() => parseHtml(`<p>&#${'9'.repeat(400)};`)).toThrow(pageError('the HTML parser failed'));
});
