import { expect, test } from '@jest/globals';
import { suggest } from '../../../packages/extract/suggest/index.js';

const NUMBERS = [1, 2, 3, 4, 5, 6];
const each = (markup: (n: number) => string): string => NUMBERS.map(markup).join('');
const cards = (price: (n: number) => string): string =>
  each((n) => `<li class="card ${n % 2 ? 'odd' : 'even'}"><a href="/${n}">Rope ${n}</a>${price(n)}</li>`);
const someOnSale = cards((n) => {
  const amount = (tens: number): string => `<span class="amount">£${tens}${n}.50</span>`;
  return `<p class="price">${n % 2 ? `<del>${amount(2)}</del> <ins>${amount(1)}</ins>` : amount(1)}</p>`;
});

async function rows(body: string, wish = {}): Promise<unknown> {
  return (await suggest({ body, url: 'https://site.test/', contentType: null }, wish))[0]?.data;
}

test.each([
  ['some are on sale', someOnSale],
  ['an old price comes first', cards((n) => `<s>£2${n}.50</s> <b>£1${n}.50</b>`)],
  ['the cents are raised', cards((n) => `<p><span>£1${n}</span><sup>50</sup></p>`)],
])('each card is a row with the price that is asked, where %s', async (_, body) => {
  expect(await rows(body)).toMatchObject(NUMBERS.map((n) => ({ title: `Rope ${n}`, price: { amount: 10.5 + n } })));
});

test('numbers that may be thousands stay text', async () => {
  const body = `<table><tr><th>Town<th>People${each((n) => `<tr><td>Ash ${n}<td>1.${n}00`)}</table>`;
  expect(await rows(body)).toContainEqual({ Town: 'Ash 1', People: '1.100' });
});

test('a short list of links counts where the page has little else', async () => {
  const notice = `<p>${'There is no text in this page. '.repeat(5)}</p>`;
  const list = each((n) => `<li><a href="/${n}">Rope number ${n}</a></li>`);
  expect(await rows(`<main><h1>Ropes</h1>${notice}<ul>${list}</ul></main>`)).toHaveLength(6);
});

test("a folder's index leaves out the way up", async () => {
  const files = each((n) => `<a href="${n}.pdf">${n}.pdf</a>   24-Dec-2025 11:04\n`);
  expect(await rows(`<pre><a href="../">../</a>\n${files}</pre>`)).toHaveLength(6);
});

test('the example of a price does not find the struck-out ones', async () => {
  expect(await rows(someOnSale, { examples: { cost: '£12.50' } })).toEqual(NUMBERS.map((n) => ({ cost: `£1${n}.50` })));
});
