import { expect, test } from '@jest/globals';
import { extract } from '../../../../packages/extract/index.js';

const STORY = 'The first leaves of the year are picked in March, and dried on the same day in the old sheds. '
  .repeat(4)
  .trim();
const url = 'https://tea.example/news/';

test.each([
  ['before the article', `<header><h1>First flush</h1></header><article><p>${STORY}</p></article>`],
  ['inside the article', `<article><h1>First flush</h1><p>${STORY}</p></article>`],
])('the main content has a headline that stands %s, once', async (_, body) => {
  const page = `<title>First flush | Tea</title><nav><a href="/">Home</a></nav>${body}<footer>Imprint</footer>`;
  const { outputs } = await extract(page, { outputs: ['mainMarkdown', 'mainHtml'] }, { url });
  expect(outputs.mainMarkdown).toBe(`# First flush\n\n${STORY}`);
  expect(outputs.mainHtml).toMatch(/^<h1>First flush<\/h1>\s*<article><p>The first[^<]*<\/p><\/article>$/);
});

test('a page with no main content is given whole', async () => {
  const { outputs } = await extract('<nav><a href="a">Teas</a></nav>', { outputs: ['mainMarkdown'] }, { url });
  expect(outputs.mainMarkdown).toBe(`[Teas](${url}a)`);
});

test('keep leaves the matches in their places, and the head and the source alone', async () => {
  const page =
    '<title>T</title><p>a <b>one</b> b <b>two</b><img src=x.png><div class=k><img data-src=y.png src="data:,"></div>';
  const spec = { prepare: [{ keep: 'b, .k' }], outputs: ['text', 'images', 'metadata', 'source'] } as const;
  const { outputs } = await extract(page, structuredClone(spec) as never, { url });
  expect(outputs).toMatchObject({ text: 'one two', images: [`${url}y.png`], metadata: { title: 'T' }, source: page });
  const none = await extract(page, { prepare: [{ keep: 'table' }], outputs: ['text'] });
  expect(none).toMatchObject({
    outputs: { text: '' },
    warnings: ['prepare.0.keep: nothing matches, so nothing is kept'],
  });
});
