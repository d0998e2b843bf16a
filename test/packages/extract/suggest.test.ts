import { expect, test } from '@jest/globals';
import { extract } from '../../../packages/extract/index.js';
import { suggest } from '../../../packages/extract/suggest/index.js';

const url = 'https://site.test/';
const each = (count: number, markup: (n: number) => string): string =>
  Array.from({ length: count }, (_, at) => markup(at + 1)).join('');
const links = (word: string): string => each(12, (n) => `<li><a href="/${word}/${n}">${word} number ${n}</a></li>`);
const framed = (main: string): string =>
  `<nav><ul>${links('menu')}</ul></nav>${main}<ul class="tag-cloud">${links('tag')}</ul><footer><ul>${links('foot')}</ul></footer>`;
const prose = (n: number): string => `<p>${`Channel ${n} has silted up, and the board will deepen it. `.repeat(n)}</p>`;
const card = (n: number): string =>
  `<div class="css-1x9f3a product"><img src="/${n}.jpg"><h3><a href="/p/${n}">Rope ${n}</a></h3>
  <span class="fjeWJI">£${n}.50</span> <time datetime="2025-03-0${n}">${n} March</time></div>`;

const best = async (body: string, wish = {}) => (await suggest({ body, url, contentType: null }, wish))[0];

test('the main list has named and typed fields, and no generated class', async () => {
  const suggestion = await best(framed(`<div>${each(4, card)}</div>`));
  expect(suggestion!.data).toEqual(
    [1, 2, 3, 4].map((n) => ({
      title: `Rope ${n}`,
      link: `${url}p/${n}`,
      image: `${url}${n}.jpg`,
      price: { amount: n + 0.5, currency: 'GBP' },
      date: `2025-03-0${n}`,
    })),
  );
  expect(JSON.stringify(suggestion!.extract)).not.toMatch(/css-1|fjeWJI/);
});

test.each([
  [
    'a table',
    `<table><tr><th>Town<th>Code<th>People${each(3, (n) => `<tr><td>Ash ${n}<td>00${n}<td>${n},200`)}</table>`,
    { Town: 'Ash 3', Code: '003', People: 3200 },
  ],
  ['a JSON array', JSON.stringify({ tags: ['a'], rows: [1, 2, 3].map((id) => ({ id })) }), { id: 3 }],
  [
    "a server's index",
    `<h1>Index</h1><pre>${each(3, (n) => `<a href="${n}.pdf">${n}.pdf</a>${' '.repeat(40)}24-Dec-2025 11:04  1437\n`)}</pre>`,
    { title: '3.pdf', link: `${url}3.pdf` },
  ],
  [
    'search results with a marked word',
    each(
      3,
      (n) =>
        `<div class="hit"><h3>Hit ${n}</h3><p class="summary">Channel ${n} has silted up with <b class="match">mud</b> and the board has agreed to deepen it.</p></div>`,
    ),
    { title: 'Hit 3', description: 'Channel 3 has silted up with mud and the board has agreed to deepen it.' },
  ],
])('%s counts as a list', async (_, body, last) => {
  expect((await best(body))!.data).toEqual([expect.anything(), expect.anything(), last]);
});

test.each([
  ['menus alone', '<h1>Welcome</h1>'],
  ['paragraphs', `<h1>Harbour</h1>${each(6, prose)}`],
  ["a page builder's blocks", `<h1>Harbour</h1>${each(6, (n) => `<div class="text-widget">${prose(n)}</div>`)}`],
  [
    'a text between two teasers',
    ['', each(8, (n) => `<h2>Part ${n}</h2>${prose(n)}`), '']
      .map((text, n) => `<div class="post"><img src="${n}.jpg"><h3><a href="/${n}">Story ${n}</a></h3>${text}</div>`)
      .join(''),
  ],
  ['facts of one thing', `<h1>Rope</h1><table>${each(4, (n) => `<tr><th>Fact ${n}<td>Value ${n}`)}</table>`],
])('a page of %s has no list', async (_, main) => {
  expect(await best(framed(main))).toBeUndefined();
});

test.each([
  '<a href="/0">Previous</a> <a href="/next">Next »</a>',
  '<ul class="pager"><li class="next"><a href="/next">→</a></li></ul>',
  '<div class="pages"><a href="/1">1</a> <span class="current">2</span> <a href="/next">3</a> <a href="/4">4</a></div>',
  '<a href="/next">Nächste Seite</a>',
])('the next page is found in %s', async (pager) => {
  const body = framed(`<div>${each(4, card)}</div>${pager}`);
  const css = (await best(body))!.follow!.next;
  const { data } = await extract(body, { extract: { fields: { next: { css, attr: 'href', pick: 'all' } } } });
  expect(data).toEqual({ next: ['/next'] });
});

test.each<[string, (value: string, extra: string) => string]>([
  ['itemprop', (value, extra) => `<p>${extra}<span>net</span> <span itemprop="price">${value}</span></p>`],
  ['a class', (value, extra) => `<p>${extra}<span class="css-${value.length}a9x2b cost">${value}</span></p>`],
  [
    'a cell',
    (value, extra) => `<table>${extra && `<tr><td>Size<td>${extra}`}<tr><td>Price<td>${value}<tr><td>Tax<td>2</table>`,
  ],
  ['a label', (value, extra) => `<p>${extra}<b>Size:</b> 3<br><b>Price:</b> ${value}<br><b>Tax:</b> 2</p>`],
])('an example found by %s holds on a page where the value has moved', async (_, page) => {
  const suggestion = await best(page('12.50', ''), { examples: { price: '12.50' }, kind: 'page' });
  const { data } = await extract(page('7.00', '<span>New</span><b>Sale</b> 9'), { extract: suggestion!.extract });
  expect(data).toEqual({ price: '7.00' });
});
