import { expect, test } from '@jest/globals';
import { output } from './output.js';

test('comments are found at any depth, trimmed, with their parent', async () => {
  expect(await output('comments', '<!-- top --><ul><li><!--\n deep --></ul><template><!--in--></template>')).toEqual([
    { text: 'top', parent: null },
    { text: 'deep', parent: 'li' },
    { text: 'in', parent: 'template' },
  ]);
});

test.each([
  ['{"id": 5}', { id: 5 }],
  ['item: {"id": 5, "note": "}"} end', { id: 5, note: '}' }],
  ['[cache] ids = [1, 2]', [1, 2]],
  ['price: 9.99', { price: '9.99' }],
  ['sku: A-1; in stock: 1,200, url: http://a.test/x', { sku: 'A-1', 'in stock': '1,200', url: 'http://a.test/x' }],
  ['build: 7\n  at: 10:30', { build: '7', at: '10:30' }],
  ['end of header', undefined],
  ['see https://a.test/', undefined],
  ['cached at 10:30', undefined],
  ['item: {"id": ', undefined],
  ['[if IE]><p style="color: red"><![endif]', undefined],
  ['<script>var a = [1]</script>', undefined],
])('the data in %j', async (text, json) => {
  expect(await output('comments', `<p><!-- ${text} -->`)).toEqual([{ text: text.trim(), parent: 'p', json }]);
});

test('a key called __proto__ is a key like any other', async () => {
  const [{ json }] = await output('comments', '<!-- __proto__: x -->');
  expect(JSON.stringify(json)).toBe('{"__proto__":"x"}');
});
