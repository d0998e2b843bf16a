import { expect, test } from '@jest/globals';
import { compileExtraction, extract } from '../../../packages/extract/index.js';
import { commentOf } from '../../../packages/extract/crawl/states.js';

/** Each letter is a row, and a capital has an id. */
async function collected(lists: string, scrolled: boolean) {
  const row = (name: string) => (/[A-Z]/.test(name) ? `<li data-id=${name}>${name}` : `<li>${name}`);
  const pages = lists.split(' ').map((list) => `<ul>${[...list].map(row).join('')}</ul>`);
  const comment = await commentOf(pages.map((html) => ({ url: 'http://shop.test/', html, scrolled })));
  const extractor = await compileExtraction({ extract: { each: 'li' } });
  const page = { body: pages.at(-1) + comment, contentType: 'text/html', url: 'http://shop.test/' };
  const { data } = extractor.read(page, { headers: {}, rendered: true }).found;
  return (data as string[]).join('');
}

test.each([
  ['that grows', 'aa aab aaba', 'aaba'],
  ['that grows above its last row', 'abz abcdz', 'abzcd'],
  ['that is replaced', 'aab acd aef', 'aabacdaef'],
  ['that is empty in between', 'ab  abc', 'abc'],
  ['that slides', 'abc bcd cde', 'abcde'],
  ['that comes round again', 'ab cd ab', 'abcd'],
  ['with a pinned row', 'Pab Pcd', 'Pabcd'],
])('clicking through a list %s', async (_, lists, rows) => expect(await collected(lists, false)).toBe(rows));

test.each([
  ['with rows that look alike', 'abca caab abd', 'abcaabd'],
  ['under a heading row', 'habc hbcd hcde', 'habcde'],
  ['whose elements are used in turn', 'abcd efcd efgh', 'abcdefgh'],
])('scrolling through a list %s', async (_, lists, rows) => expect(await collected(lists, true)).toBe(rows));

test('a served page cannot claim to have states', async () => {
  expect((await extract('<li>a<!--longline-states ?-->', { extract: { each: 'li' } })).data).toEqual(['a']);
});
