import { expect, test } from '@jest/globals';
import { compileExtraction } from '../../../packages/extract/index.js';
import { matchesAnyGlob } from '../../../packages/web/urls/globs.js';
import { urlKey } from '../../../packages/web/urls/key.js';

const SCRIPT = '<script src=app.js></script>';

async function read(body: string, url = 'http://a.test/', keepsRoutes = true) {
  const extractor = await compileExtraction({ follow: {}, outputs: ['links'], keepsRoutes });
  return extractor.read({ body, url, contentType: 'text/html' }, { headers: {} });
}

test.each([
  ['nothing', SCRIPT, 'shell'],
  ['a plea', `<p>Please enable JavaScript${SCRIPT}`, 'shell'],
  ['a menu and an empty mount', `<nav>Home Shop</nav><div id=root></div>${SCRIPT}`, 'shell'],
  [
    'long scripts and attributes',
    `<div id=app data-page="> ${'x'.repeat(2000)}"></div><script>${'a > b;'.repeat(500)}</script>`,
    'shell',
  ],
  ['a menu and an empty main part', `<nav>Home Shop</nav><main></main>${SCRIPT}`, 'shell'],
  ['a menu and a spinner', `<nav>Home Shop</nav><div id=root><i class=spin></i><p>Loading…</div>${SCRIPT}`, 'shell'],
  ['an unfilled template', `<h1>Tea</h1><p>{{ item.price }}${SCRIPT}`, 'shell'],
  ['a filled mount', `<div id=root><main><p>Sold out</main></div>${SCRIPT}`, 'some'],
  ['a short text', `<p>Sold out${SCRIPT}`, 'some'],
  ['a long text and an empty mount', `<p>${'Tea. '.repeat(300)}<div id=root></div>${SCRIPT}`, 'some'],
  ['a picture', `<img src=a.png>${SCRIPT}`, 'some'],
  ['data and no script', '<script type=application/ld+json>{}</script>', undefined],
])('a page with %s', async (_, body, scripting) => expect((await read(body)).scripting).toBe(scripting));

test('links keep their routes only in a job that renders', async () => {
  const body = '<a href=#/pen></a><a href="shop#!tè"></a><a href=#top></a>';
  const [{ found }, plain] = [await read(body, 'http://a.test/#/start'), await read(body, 'http://a.test/', false)];
  const routes = ['http://a.test/#/pen', 'http://a.test/shop#!t%C3%A8'];
  expect([found.links, found.outputs.links]).toEqual([routes, routes]);
  expect(plain.found.links).toEqual(['http://a.test/', 'http://a.test/shop']);
});

test("docsify's links to headings are no pages, but another site's ids are", async () => {
  const link = '<a href="#/item?id=3"></a>';
  expect((await read(`${link}<script>$docsify = {}</script>`)).found.links).toEqual(['http://a.test/#/item']);
  expect((await read(link)).found.links).toEqual(['http://a.test/#/item?id=3']);
});

test('the empty route is the first page', () => {
  expect(new Set(['', '#/', '#!', '#!/', '#/a'].map((route) => urlKey(`http://a.test/${route}`))).size).toBe(2);
});

test.each([
  ['/guide/**', true],
  ['/#/guide/*', true],
  ['http://a.test/#/guide/*', true],
  ['*lang=en', true],
  ['/faq/**', false],
])('the glob %s on a route', (glob, fits) => {
  expect(matchesAnyGlob([glob])('http://a.test/#/guide/start?lang=en')).toBe(fits);
});
