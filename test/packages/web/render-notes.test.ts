import { expect, test } from '@jest/globals';
import { RenderNotes } from '../../../packages/web/render-notes.js';
import { pathPatternOf } from '../../../packages/web/urls/pattern.js';

type Kind = 'plain' | 'built' | 'empty';

/** Takes pages through the notes one at a time, as the coordinator and the store do. */
function crawl(count: number, pageAt: (index: number) => [path: string, kind: Kind]) {
  let stored: string | null = null;
  const totals = { fetches: 0, renders: 0, missed: 0 };
  for (let index = 0; index < count; index += 1) {
    const notes = new RenderNotes(stored);
    const [path, kind] = pageAt(index);
    const url = `http://shop.test${path}`;
    let renders = notes.advise(url).renderFor !== undefined;
    if (!renders) {
      totals.fetches += 1;
      renders = kind !== 'plain' && notes.isWorthRendering(url, 'price');
      notes.learn(url, renders ? { kind: 'lacking', gap: 'price' } : { kind: 'plain' });
    }
    if (renders) notes.learn(url, { kind: kind === 'empty' ? 'in vain' : 'filled', gap: 'price' });
    totals.renders += Number(renders);
    totals.missed += Number(kind === 'built' && !renders);
    stored = `${notes}`;
  }
  return { ...totals, stored };
}

test.each([
  ['/', '/'],
  ['/about?x=1', '/*'],
  ['/shop/12/tea.html', '/shop/#/*.html'],
  ['/en/blog/long-title/comments/', '/en/blog/#/*'],
])('%s has the pattern %s', (path, pattern) => expect(pathPatternOf(`http://a.test${path}`)).toBe(pattern));

const slug = (index: number) => index.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[+digit]);

test.each([
  ['one pattern', (index: number) => `/p/${index}`],
  ['a pattern each', (index: number) => `/${slug(index)}/page`],
])('pages with %s are learned both ways', (_, pathAt) => {
  const built = crawl(500, (index) => [pathAt(index), 'built']);
  expect(built.missed).toBe(0);
  expect(built.fetches).toBeLessThan(60);
  expect(crawl(500, (index) => [pathAt(index), 'empty']).renders).toBeLessThan(20);
});

test('only the pages that need it are rendered, where they are mixed with others', () => {
  expect(crawl(500, (index) => [`/p/${index}`, index % 10 ? 'plain' : 'built'])).toMatchObject({
    renders: 50,
    missed: 0,
  });
});

test('empty pages in one part of a site do not hide those that need a browser in another', () => {
  expect(crawl(200, (index) => (index < 100 ? [`/tag/${index}`, 'empty'] : [`/app/${index}`, 'built'])).missed).toBe(0);
});

test('a site that stops needing the browser is noticed', () => {
  expect(crawl(1000, (index) => [`/p/${index}`, index < 20 ? 'built' : 'plain']).renders).toBeLessThan(150);
});

test('a plain site soon gives nothing more to store', () => {
  const storedAfter = (count: number) => crawl(count, (index) => [`/p/${index}`, 'plain']).stored;
  expect(storedAfter(100)).toBe(storedAfter(20));
});
