import { expect, test } from '@jest/globals';
import { output } from './output.js';

const paragraph = (n: number): string =>
  `<p>The board met on Monday and agreed to deepen channel ${n}, which has silted up, so that larger ferries can berth at low tide.</p>`;
const each = (count: number, markup: (n: number) => string): string =>
  Array.from({ length: count }, (_, at) => markup(at + 1)).join('');
const story = (middle = '', credits = ''): string =>
  `<article><h1>Harbour</h1>${credits}${paragraph(1)}${paragraph(2)}${middle}${paragraph(3)}${paragraph(4)}</article>`;
const framed = (main: string): string =>
  `<nav><a href="/">Home</a></nav>${main}<div class="site-footer"><p>This site is run by a company that answers for nothing.</p></div>`;
const card = (n: number): string =>
  `<li class="tile"><a href="/p/${n}"><img src="${n}.jpg"><h3>Mooring rope number ${n}</h3></a><span>£${n}.50</span></li>`;
const post = (n: number): string =>
  `<div class="message"><div><a class="username" href="/u/${n}">sailor${n}</a><div>Posts: 412</div></div>
  <time datetime="2024-05-0${n}T10:00:00Z">May ${n}</time><div class="text">${paragraph(n)}</div><a href="/q">Quote</a></div>`;
const jsonLd = (value: unknown): string => `<script type="application/ld+json">${JSON.stringify(value)}</script>`;

const article = (html: string, options = {}) => output('article', html, options);
const channels = async (html: string): Promise<string> =>
  [...(await article(html)).text.matchAll(/channel (\d)/g)].map((match) => match[1]).join('');

test.each([
  ['widgets', `<h1>T</h1><div>${each(4, (n) => `<div class="builder-widget">${paragraph(n)}</div>`)}</div>`],
  [
    'replies',
    `<h1>T</h1><p>This topic has 4 replies.</p>${each(4, (n) => `<div class="reply">${paragraph(n)}</div>`)}`,
  ],
  [
    'comments',
    `<h1>T</h1><p>What do you all think of this?</p>${each(4, (n) => `<div class="comment">${paragraph(n)}</div>`)}`,
  ],
  [
    'unlike sections',
    `<h1>T</h1>${each(4, (n) => `<section class="${'abcd'[n - 1]}"><div><h2>Part</h2>${paragraph(n)}</div></section>`)}`,
  ],
  [
    'sections named like furniture',
    `<h1>T</h1>${each(4, (n) => `<div class="${['banner', 'promo', 'cta', 'social'][n - 1]}">${paragraph(n)}</div>`)}`,
  ],
  [
    'closed tabs',
    `<h1>T</h1>${paragraph(1)}${each(3, (n) => `<div role="tabpanel" hidden>${paragraph(n + 1)}</div>`)}`,
  ],
])('a page of %s is kept whole', async (_, main) => {
  expect(await channels(framed(main))).toBe('1234');
  expect((await article(framed(main))).text).not.toMatch(/Home|answers for nothing/);
});

test('a thread gives each post with its author and time', async () => {
  const { text, byline, published } = await article(framed(`<h1>Silt</h1>${each(3, post)}`));
  expect(
    text
      .replace(/The board.*/g, 'text')
      .split('\n\n')
      .join(),
  ).toBe('sailor1,May 1,text,sailor2,May 2,text,sailor3,May 3,text');
  expect([byline, published]).toEqual(['sailor1', '2024-05-01T10:00:00Z']);
});

test('the same posts below a story are comments, and below a question are answers', async () => {
  const html = `${story()}<div id="comments">${each(3, (n) => post(n + 4))}</div>`;
  expect(await channels(html)).toBe('1234');
  expect(await channels(jsonLd({ '@type': 'QAPage' }) + html)).toBe('1234567');
});

test('a listing keeps its cards and loses its filters', async () => {
  const filters = '<div class="filters"><a href="?a">Blue</a> <a href="?b">Red</a></div>';
  const { text, byline } = await article(framed(`<h1>Ropes</h1>${filters}<ul>${each(4, card)}</ul>`));
  expect(text.match(/rope number \d\s+£\d\.50/g)).toHaveLength(4);
  expect(text).not.toContain('Blue');
  expect(byline).toBeNull();
});

test('a product keeps its price and details, and loses its reviews and other products', async () => {
  const { text } = await article(
    framed(`${jsonLd({ '@type': 'Product' })}<h1>Dredger</h1><div>£900</div>${paragraph(1)}<table><tr><th>Draught<td>2 m</table>
    <section><h2>Customer reviews</h2>${paragraph(2)}</section><ul>${each(4, card)}</ul>`),
  );
  expect(text).toMatch(/^£900\n\nThe board.*\n\nDraught 2 m$/);
});

test.each([
  '<h2 class="header-anchor-post">Dredging</h2>',
  '<h2 id="d"><a class="header" href="#d">Dredging</a></h2>',
  '<div class="section-header"><h2>Dredging</h2></div>',
  '<h2><span class="mw-headline">Dredging</span><span class="mw-editsection">[<a href="/e">edit</a>]</span></h2>',
  '<h2><button aria-expanded="true">Dredging</button></h2>',
])('%s stays a heading', async (heading) => {
  expect((await article(story(heading))).markdown.match(/^#.*/gm)).toEqual(['## Dredging']);
});

const NOTICE = 'We and our partners store and read information on your device, and process personal data. '.repeat(9);
test.each([
  `<div id="x1"><p>${NOTICE}</p><button>Accept</button></div>`,
  `<div role="dialog"><p>${NOTICE}</p><button>Go on</button></div>`,
  '<div><p>Wir und unsere Partner verwenden Cookies, um Ihnen Werbung zu zeigen.</p><a href="#">Alle akzeptieren</a></div>',
])('a consent notice goes, whatever it is called: %#', async (notice) => {
  for (const html of [notice + story(), story(notice), `${notice}<p>Closed today.</p>`]) {
    expect((await article(html)).text).not.toMatch(/partner/i);
  }
});

test.each([
  '<p>Open the console. Subscribe to the orders topic, then start the consumer.</p>',
  '<p>Subscribe to our events endpoint to receive orders.</p>',
  '<p class="social-science">Surveys of the town show that most people back the plan.</p>',
  '<div class="cookie-recipe"><p>Bake each cookie for ten minutes, and let it cool before you serve it.</p></div>',
  '<p>We use cookies to keep a session, as the next section of this guide explains.</p>',
  '<aside class="note"><p>Back up the database first, since this step cannot be undone.</p></aside>',
])('one word does not drop %s', async (content) => {
  expect((await article(story(content))).text).toContain(content.replace(/<.*?>/g, ''));
});

test.each([
  ['<div class="author">By Ada Lind, <time datetime="2019-10-18">18 October</time></div>', 'Ada Lind', '2019-10-18'],
  ['<p class="byline">Written by Ada Lind on October 18, 2019</p>', 'Ada Lind', '2019-10-18'],
  ['<p class="byline">Ada May, Senior Editor</p><p>Updated 2 May 2020</p><p>18 Oct 2019</p>', 'Ada May', '2019-10-18'],
  ['<p>By Ada Lind and Bo Ek | 03/04/2019</p>', 'Ada Lind and Bo Ek', null],
  ['<html lang="de"><p class="author">Von Ada Lind · 03.04.2019</p>', 'Ada Lind', '2019-04-03'],
  ['<meta property="article:published_time" content="2019-10-18T08:00:00+02:00">', null, '2019-10-18T08:00:00+02:00'],
  [
    jsonLd([
      { '@type': 'Article', author: { '@id': '#a' }, datePublished: '0001-01-01' },
      { '@id': '#a', name: 'Ada Lind' },
    ]),
    'Ada Lind',
    null,
  ],
])('the credits of %s', async (credits, byline, published) => {
  expect(await article(story('', credits))).toMatchObject({ byline, published });
});

test("a manual's section on comments is kept", async () => {
  expect(await channels(story(`<section id="comments"><h2>Comments</h2>${paragraph(5)}</section>`))).toBe('12534');
});

test.each([
  'Par Ada Lind le 4 mars 2025',
  'Автор: Ada Lind, 4 марта 2025',
  'Words by Ada Lind<br>Photos by Bo Ek<br>4 March 2025',
  'By Ada Lind | Updated March 6, 2025, Published March 4, 2025',
])('the name and the date in %j', async (line) => {
  const credits = await article(story('', `<div class="byline">${line}</div>`));
  expect(credits).toMatchObject({ byline: 'Ada Lind', published: '2025-03-04' });
});
