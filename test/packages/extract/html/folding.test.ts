import fc from 'fast-check';
import { parse } from 'parse5';
import { adapter } from 'parse5-htmlparser2-tree-adapter';
import { ElementIndex } from '../../../../packages/extract/element-index.js';
import { foldOf } from '../../../../packages/extract/html/nodes.js';
import { parseHtml } from '../../../../packages/extract/html/parse.js';
import { extract } from '../../../../packages/extract/index.js';
import { compileLinks } from '../../../../packages/extract/links.js';
import { toMarkup } from '../../../../packages/extract/outputs/markup.js';
import { Page } from '../../../../packages/extract/page.js';
import { compileCss } from '../../../../packages/extract/select/css.js';
import { elementsUnder, isText } from '../../../../packages/extract/tree.js';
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
];

const wellFormedPage = tidyPage.map((text) => text.toWellFormed());

test('a folded tree gives the rows and links of the whole tree, whatever is unfolded first', async () => {
  const namespaces = new Map();
  const findLinks = await compileLinks({}, namespaces);
  const queries = SELECTORS.map((selector) => compileCss(selector, namespaces));
  const sameRows = fc.property(wellFormedPage, fc.shuffledSubarray(queries, { maxLength: 3 }), (text, chosen) => {
    const read = (tree) => {
      const page = new Page('html', text, 'http://site.test/', 'utf-8', tree);
      return [findLinks(page), chosen.map(({ select }) => toMarkup(select(tree, page), 'html'))];
    };
    const folded = parseHtml(Buffer.from(text));
    expect(read(folded)).toEqual(read(parse(text, { treeAdapter: adapter, scriptingEnabled: false })));
    expect(differenceFromStock({ parseHtml: () => folded }, text)).toBeNull();
  });
  fc.assert(sameRows, { seed: 19, numRuns: 500 });
});

test('the text of a folded element is as long as that of its nodes', () => {
  const sameLength = fc.property(tidyPage, (text) => {
    for (const element of new ElementIndex(parseHtml(text)).built) {
      const fold = foldOf(element);
      if (!fold || /<(?:noscript|script|style)/i.test(text)) continue;
      const folded = fold.folds.textLengthOf(fold.record, Infinity);
      const texts = [element, ...elementsUnder(element)].flatMap(({ children }) => children.filter(isText));
      expect(folded).toBe(texts.map(({ data }) => data.trim()).join('').length);
    }
  });
  fc.assert(sameLength, { seed: 19, numRuns: 200 });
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
