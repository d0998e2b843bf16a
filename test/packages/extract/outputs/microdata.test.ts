import { expect, test } from '@jest/globals';
import { output, outputWithWarnings } from './output.js';

test('items nest, and each element gives its own kind of value', async () => {
  const html = `<div itemscope itemtype="https://schema.org/Product" itemid="#p">
    <h1 itemprop="name title">Green <b>tea</b></h1><img itemprop="image" src="a.png"><img itemprop="image" src="b.png">
    <div itemprop="offers" itemscope><span itemprop="price" content="4.50">£4.50</span>
      <time itemprop="until" datetime="2030-01-02">soon</time><data itemprop="sku" value="7">seven</data></div></div>`;
  expect(await output('microdata', html)).toEqual([
    {
      '@type': 'https://schema.org/Product',
      '@id': 'https://site.test/dir/page#p',
      name: 'Green tea',
      title: 'Green tea',
      image: ['https://site.test/dir/a.png', 'https://site.test/dir/b.png'],
      offers: { price: '4.50', until: '2030-01-02', sku: '7' },
    },
  ]);
});

test('itemref adds properties in document order, each once', async () => {
  const html = '<p id=a itemprop=n>1</p><div itemscope itemref="b a a gone"><p id=b itemprop=n>2</div>';
  expect(await output('microdata', html)).toEqual([{ n: ['1', '2'] }]);
});

test('a cycle ends in null', async () => {
  const html = `<p itemscope itemref=a></p><p id=a itemprop=friend itemscope itemref=b></p>
    <p id=b itemprop=friend itemscope itemref=a></p>`;
  expect(await output('microdata', html)).toEqual([{ friend: { friend: { friend: null } } }]);
});

test('an item that is a property of nothing is kept', async () => {
  expect(await output('microdata', '<p itemprop=mainEntity itemscope><b itemprop=n>1</b>')).toEqual([{ n: '1' }]);
});

test('a property called __proto__ is a key like any other', async () => {
  const items = await output('microdata', '<p itemscope><b itemprop=__proto__ itemscope><i itemprop=x>1');
  expect(JSON.stringify(items)).toBe('[{"__proto__":{"x":"1"}}]');
});

test('references that double at each level are refused', async () => {
  const levels = Array.from({ length: 40 }, (_, n) => `<p id=n${n} itemprop="a b" itemscope itemref=n${n + 1}></p>`);
  const { value, warnings } = await outputWithWarnings('microdata', `<p itemscope itemref=n0></p>${levels.join('')}`);
  expect(value).toBeNull();
  expect(warnings).toEqual([expect.stringContaining('microdata: the items would take more than')]);
});
