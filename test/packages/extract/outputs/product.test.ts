import { expect, test } from '@jest/globals';
import { output } from './output.js';

const jsonLd = (value: object): string => `<script type="application/ld+json">${JSON.stringify(value)}</script>`;
const declared = (offers: object, more = {}): string => jsonLd({ '@type': 'Product', name: 'Sencha', offers, ...more });
const shown = (facts: string): string => `<title>Sencha</title><h1>Sencha</h1>${facts}<button>Add to cart</button>`;
const cards = (count: number): string =>
  Array.from(
    { length: count },
    (_, n) => `<li class="card"><a href="/p/${n}">Tea number ${n}</a> <b class="price">€${n + 1}.00</b></li>`,
  ).join('');

const product = (html: string) => output('product', html);

const SENCHA = {
  name: 'Sencha',
  price: { amount: 4.5, currency: 'EUR' },
  sku: 'S-1',
  gtin: '4006381333931',
  brand: 'Leaf',
  image: 'https://site.test/s.jpg',
  availability: 'InStock',
};

test.each([
  [
    'JSON-LD',
    declared(
      { price: '4.50', priceCurrency: 'EUR', availability: 'https://schema.org/InStock' },
      { sku: 'S-1', gtin13: '4006381333931', brand: { name: 'Leaf' }, image: ['/s.jpg'] },
    ),
  ],
  [
    'microdata',
    `<div itemscope itemtype="https://schema.org/Product"><h1 itemprop="name">Sencha</h1><img itemprop="image" src="/s.jpg">
    <p itemprop="sku">S-1<p itemprop="gtin13">4006381333931<p itemprop="brand">Leaf</p>
    <div itemprop="offers" itemscope><p itemprop="price">4,50 €</p><link itemprop="availability" href="https://schema.org/InStock">`,
  ],
  [
    'meta tags',
    Object.entries({
      'og:title': 'Sencha',
      'og:image': '/s.jpg',
      'product:price:amount': '4.50',
      'product:price:currency': 'EUR',
      'product:retailer_item_id': 'S-1',
      'product:ean': '4006381333931',
      'product:brand': 'Leaf',
      'product:availability': 'in stock',
    })
      .map(([name, content]) => `<meta property="${name}" content="${content}">`)
      .join(''),
  ],
  [
    'the visible page',
    shown(`<img src="/s.jpg" alt="Sencha"><p class="price"><del>€6.00</del> <span>€4.50</span></p><p>In stock</p>
    <dl><dt>SKU<dd>S-1<dt>EAN<dd>4006381333931<dt>Brand<dd>Leaf</dl>`) + `<ul>${cards(12)}</ul>`,
  ],
])('a product is read from %s', async (_, html) => {
  expect(await product(html)).toEqual(SENCHA);
});

test.each([
  ['a stale declared price yields to the shown one', { price: 6 }, '<p class="price"><s>€6.00</s> <b>€4.50</b></p>'],
  ['of several variants, the shown one counts', [{ price: 9 }, { price: 4.5 }], '<p class="price">€4.50</p>'],
  ['a declared zero is no price', { price: 0 }, '<p class="price">€4.50</p>'],
  ['the cost of delivery is no price', { price: 4.5 }, '<p class="price">Shipping: €2.90</p>'],
])('%s', async (_, offers, facts) => {
  expect((await product(declared(offers) + shown(facts))).price.amount).toBe(4.5);
});

test('a page that says "Sold out" and has no way to buy overrules what it declares', async () => {
  const html = `${declared({ price: 4.5, availability: 'InStock' })}<h1>Sencha</h1><p>Sold out</p>`;
  expect((await product(html)).availability).toBe('OutOfStock');
});

test.each([
  ['an article', '<h1>Tea gets dearer</h1><p>A pound of it now costs €4.50, the traders said on Monday.</p>'],
  ['a category', `<h1>Teas</h1><ul>${cards(12)}</ul>`],
  [
    'a category that calls itself one',
    `${declared({ lowPrice: 1 }, { name: 'Teas' })}<h1>Teas</h1><ul>${cards(12)}</ul>`,
  ],
  ['an empty page', ''],
])('%s is no product', async (_, html) => {
  expect(await product(html)).toBeNull();
});

test('a shown "$" is the declared peso', async () => {
  const html = declared({ price: '900', priceCurrency: 'MXN' }) + shown('<p class="price">$750.00</p>');
  expect(await product(html)).toMatchObject({ price: { amount: 750, currency: 'MXN' } });
});
