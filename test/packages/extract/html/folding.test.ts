import fc from 'fast-check';
import { parse } from 'parse5';
import { adapter } from 'parse5-htmlparser2-tree-adapter';
import { showsMoreThan } from '../../../../packages/extract/crawl/shown-text.js';
import { ElementIndex } from '../../../../packages/extract/element-index.js';
import { foldOf } from '../../../../packages/extract/html/nodes.js';
import { parseHtml } from '../../../../packages/extract/html/parse.js';
import { extract } from '../../../../packages/extract/index.js';
import { compileLinks } from '../../../../packages/extract/links.js';
import { toMarkup } from '../../../../packages/extract/outputs/markup.js';
import { Page } from '../../../../packages/extract/page.js';
import { compilePrepare } from '../../../../packages/extract/prepare/index.js';
import { compileCss } from '../../../../packages/extract/select/css.js';
import { differenceFromStock } from './compare.js';
import { tidyPage } from './markup.js';

const SELECTORS = [
  'h1, h2',
  'a',
  'x-y',
  'td > b',
  'p + div',
  'li:last-child',
  'div:has(a) span',
  '.a',
  'tbody',
  'pre',
  'title',
  'meta, script',
  'path, svg > g',
  'linearGradient',
  '#x, .b',
  'p .a, [hidden]',
  '[href]',
  '[class="B" i]',
  '[class!=a]',
  'div[data-y]',
];

const wellFormedPage = tidyPage.map((text) => text.toWellFormed());

/** The page as it is folded, and with stock parse5's tree. */
const bothPages = (text) =>
  [parseHtml(Buffer.from(text)), parse(text, { treeAdapter: adapter, scriptingEnabled: false })].map(
    (tree) => new Page('html', text, 'http://site.test/', 'utf-8', tree),
  );

test('a folded tree gives the rows and links of the whole tree, whatever is unfolded first', async () => {
  const namespaces = new Map();
  const findLinks = await compileLinks({}, namespaces);
  const queries = SELECTORS.map((selector) => compileCss(selector, namespaces));
  const sameRows = fc.property(wellFormedPage, fc.shuffledSubarray(queries, { maxLength: 3 }), (text, chosen) => {
    const read = (page) => [findLinks(page), chosen.map(({ select }) => toMarkup(select(page.document, page), 'html'))];
    const [folded, whole] = bothPages(text);
    expect(read(folded)).toEqual(read(whole));
    expect(differenceFromStock({ parseHtml: () => folded.document }, text)).toBeNull();
  });
  fc.assert(sameRows, { seed: 19, numRuns: 500 });
});

test('a folded page shows as much text as its whole tree', () => {
  const sameLength = fc.property(wellFormedPage, (text) => {
    const [folded, whole] = bothPages(text);
    let length = 0;
    while (showsMoreThan(whole, length)) length++;
    expect([showsMoreThan(folded, length - 1), showsMoreThan(folded, length)]).toEqual([true, false]);
  });
  fc.assert(sameLength, { seed: 19, numRuns: 300 });
});

test('a folded tree is changed as the whole tree is, and selectors see the changes', async () => {
  const namespaces = new Map();
  const steps = await Promise.all(
    [
      { setText: 'span, li', value: 'new' },
      { setHtml: 'div', value: '<a href=new>new</a>' },
      { setAttr: 'a', name: 'href', value: 'set' },
      { append: 'b', html: '<h1>more</h1>' },
      { remove: 'b, path' },
      { unwrap: 'div, p' },
      { wrap: 'a', with: '<h2>' },
    ].map((step) => compilePrepare([step], namespaces)),
  );
  const findLinks = await compileLinks({}, namespaces);
  const { select } = compileCss('a, h1, h2, b', namespaces);
  const sameChange = fc.property(wellFormedPage, fc.shuffledSubarray(steps, { maxLength: 3 }), (text, chosen) => {
    const [folded, whole] = bothPages(text).map((page) => {
      for (const step of chosen) step(page);
      return [findLinks(page), toMarkup(select(page.document, page), 'html'), toMarkup([page.document], 'html')];
    });
    expect(folded).toEqual(whole);
  });
  fc.assert(sameChange, { seed: 19, numRuns: 500 });
});

test.each([
  [
    ['a#1', 'a#2', 'a', 'b#1', 'a#1'],
    ['a', 'b'],
  ],
  [
    ['a?b&#38;c', 'a?b&#38;d', 'a?b&#38;c'],
    ['a?b&c', 'a?b&d'],
  ],
  [
    ['a ', 'a #1', 'a #2'],
    ['a', 'a%20'],
  ],
])('the links %j lead to %j', async (hrefs, paths) => {
  const [page] = bothPages(
    `<body>${hrefs.map((href) => `<a style="color:#f00" href="${href}">x</a>`).join('')}</body>`,
  );
  expect((await compileLinks({}, new Map()))(page)).toEqual(paths.map((path) => `http://site.test/${path}`));
});

test('a selector finds a folded element however its attribute is written', () => {
  const [page] = bothPages(
    `<body><p CLASS='x &#97;'>1</p><p class=b class=a>no</p><a TYPE=Text>2</a><svg><use xlink:href="#a">3</use></svg></body>`,
  );
  const found = compileCss('.a, [type=text], [href]', new Map()).select(page.document, page);
  expect(found.map(({ children }) => children[0].data)).toEqual(['1', '2', '3']);
});

test('a link counts though its twin is in a template', async () => {
  const [page] = bothPages('<body><template><div><p><a href="a">x</a></p></div></template><p><a href="a">x</a></p>');
  expect((await compileLinks({}, new Map()))(page)).toEqual(['http://site.test/a']);
});

test('a tidy body is folded whole, with its drawings, and stays so when an element in it is read', () => {
  const [page] = bothPages('<head></head><body><div><svg><g><path/></g></svg><h1>a</h1></div></body>\n</html>\n');
  const [heading] = compileCss('h1', new Map()).select(page.document, page);
  const { built } = page.elements;
  expect([toMarkup([heading], 'html'), ...built.map(({ name }) => name)]).toEqual([
    '<h1>a</h1>',
    'html',
    'head',
    'body',
  ]);
  expect(foldOf(built[2])).not.toBeNull();
  expect([heading.prev.name, heading.parent.parent]).toEqual(['svg', built[2]]);
});

test('only the elements round an untidy place are built', () => {
  const html = '<body><div><ul><li><a href=a>1</a></li></ul><p>open</div><table><tr><td><b>2</b></td></tr></table>';
  const { built } = new ElementIndex(parseHtml(html));
  expect(built.map(({ name }) => name).join(' ')).toBe('html head body div ul p table');
});

test('a page keeps its folded content while other pages are parsed', () => {
  const html = '<body><div><p id=a>one</p></div>';
  const first = parseHtml(html);
  parseHtml('<body><ul>other <li>words</li><li>here</li></ul>');
  expect(differenceFromStock({ parseHtml: () => first }, html)).toBeNull();
});

test('a page with more elements than can be folded is read whole', async () => {
  const html = `<body><div>${'<i>x</i>'.repeat(140_000)}</div>`;
  const { data } = await extract(html, { extract: { fields: { count: { css: 'div > i', get: 'count' } } } });
  expect(data).toEqual({ count: 140_000 });
});

test.each(['<p>&#N;</p>', '<p title="&#N;"></p>'])('%s with endless digits fails the page, read or not', (html) => {
  expect(() => parseHtml(`<body>${html.replace('N', '9'.repeat(400))}`)).toThrow('the HTML parser failed');
});
