import { expect, test } from '@jest/globals';
import { output } from './output.js';

const PARAGRAPHS = [
  'The harbour reopened on Monday, three weeks after the storm tore away part of its northern wall and sank two boats.',
  'Engineers worked through the nights to close the gap, and the first trawlers were unloading their catch by noon.',
  'The council expects the rest of the repairs to last until spring, and has asked the government to share the cost.',
  'Skippers said that the lost weeks had been the hardest in years, but that prices were high and the fish plentiful.',
];
const TEXT = PARAGRAPHS.join('\n\n');
const [first, ...rest] = PARAGRAPHS.map((text) => `<p>${text}</p>`);
const story = (inserted = '') => first + inserted + rest.join('');
const CHATTER = '<p>I have sailed from there for years, and I never thought that they would mend it so quickly.</p>';

const page = (main) => `<title>Harbour reopens | The Gazette</title><meta name="author" content="By Staff">
  <nav><a href="/">Home</a> <a href="/sport">Sport</a></nav>${main}
  <div><p>This site is run by a company that takes no responsibility for it.</p></div>`;
const articleText = async (main) => (await output('article', page(main))).text;

test('the article comes with its title, byline and Markdown', async () => {
  const figure = '<figure><img src="wall.jpg" alt="Wall"><figcaption>The wall on Sunday.</figcaption></figure>';
  expect(
    await output('article', page(`<article><h1>Harbour reopens</h1>${story(`<h2>Repairs</h2>${figure}`)}</article>`)),
  ).toEqual({
    title: 'Harbour reopens',
    byline: 'Staff',
    published: null,
    text: PARAGRAPHS.toSpliced(1, 0, 'Repairs').join('\n\n'),
    markdown: PARAGRAPHS.toSpliced(1, 0, '## Repairs', '![Wall](https://site.test/dir/wall.jpg)').join('\n\n'),
  });
});

test.each([
  ['comments longer than the story', `<div>${story()}</div><div id="comments">${CHATTER.repeat(15)}</div>`],
  [
    'wrappers named like furniture',
    `<div class="sidebar-left"><div class="ad-frame"><div class="header-wide">${story()}</div></div></div>`,
  ],
  [
    'a story split among wrappers',
    `<div><div class="part">${first}</div><div class="ad">Buy</div><div class="part">${rest.join('')}</div></div>`,
  ],
  ['paragraphs made of line breaks', `<table><tr><td><a href="/a">Menu</a><td>${PARAGRAPHS.join('<br><br>')}</table>`],
  ['a story for browsers without scripts', `<noscript>${story()}</noscript>`],
])('%s', async (_, main) => {
  expect(await articleText(main)).toBe(TEXT);
});

test.each([
  '<div class="share-bar">Tell your friends about this</div>',
  '<aside>Another story, which has nothing to do with this one.</aside>',
  '<ul><li><a href="/1">Storm hits the coast</a><li><a href="/2">Boats sunk</a></ul>',
  '<p>Read more: <a href="/1">Storm</a></p>',
  '<p>Sign up for our morning letter.</p>',
  '<div>Advertisement</div>',
  '<p hidden>Thank you for your message.</p>',
  '<div class="wp-caption"><img src="a.png"><p>The wall, as it was on Sunday.</p></div>',
])('%s is left out', async (clutter) => {
  expect(await articleText(`<article>${story(clutter)}</article>`)).toBe(TEXT);
});

test.each([
  ['<p>Crews can sign up for a berth from May.</p>', 'Crews can sign up for a berth from May.'],
  ['<p>It was first reported by <a class="author" href="/a">a skipper</a> on the radio.</p>', 'by a skipper on'],
  ['<table><tr><td class="date">May<td><a href="/b">12 boats</a></table>', 'May 12 boats'],
  ['<pre><span class="comment"># tide</span></pre>', '# tide'],
  ['<div class="social-embed"><blockquote>We are back!</blockquote></div>', 'We are back!'],
  ['<ul><li>Cod<li>Hake</ul>', 'Cod\nHake'],
])('%s is kept', async (content, text) => {
  expect(await articleText(`<article>${story(content)}</article>`)).toContain(text);
});

test('a page of a few words gives those', async () => {
  expect(await output('article', '<nav>Home</nav><h1>Closed</h1><p>Back soon')).toMatchObject({
    title: 'Closed',
    text: 'Back soon',
  });
  expect(await output('article', '')).toEqual({ title: null, byline: null, published: null, text: '', markdown: '' });
});

test('a byline is read from the page without its date', async () => {
  const html = `<article><p class="byline">By Staff Writer | 4 March</p>${story()}</article>`;
  expect(await output('article', html)).toMatchObject({ byline: 'Staff Writer', text: TEXT });
});
