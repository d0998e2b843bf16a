import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { XmlDocument } from 'libxml2-wasm';
import { parseXml } from '../../../packages/extract/xml/parse.js';
import { compileExpression } from '../../../packages/extract/xpath/compile.js';
import { stringValueOf } from '../../../packages/extract/xpath/nodes.js';
import { AXES, parseXPath } from '../../../packages/extract/xpath/parse.js';
import { field, read, XML } from './support.js';

function ours(xml: string, source: string) {
  const evaluate = compileExpression(parseXPath(source), { isXml: true, namespaces: new Map() });
  const value = evaluate({ node: parseXml(xml).children.at(-1)!, position: 1, size: 1 });
  return Array.isArray(value) ? value.map(stringValueOf) : value;
}

function libxml2s(xml: string, source: string) {
  const document = XmlDocument.fromString(xml);
  const value = document.eval(source);
  const result = Array.isArray(value) ? value.map((node) => node.content) : value;
  document.dispose();
  return result;
}

describe('against libxml2', () => {
  const SAMPLE =
    '<r xml:lang="en-GB" xmlns:p="urn:p"><a n="1"> x  y </a><!--c--><a n="2.5"><b>7</b></a><?go far?><div>4</div><p:e p:k="v"/></r>';

  test.each([
    ...['1 + 2 * 3 - 4 div 8', '7 mod -2', '-5 mod 2', '- - 2', '1 div 0', '2 > 1 > 0', '1 = 1 or 1 = 2 and 1 = 3'],
    ...['div div div', 'div * div', 'count(*) * 2', 'a/@n - 1', '.5 + 5.', 'sum(a/@n)', 'number(a)', 'number(" 3 ")'],
    ...['round(2.5)', 'round(-2.5)', 'floor(-1.5)', 'ceiling(1.1)', 'string(0 div 0)', 'string(1 div 4)', 'string(-0)'],
    ...[
      'substring("12345", 1.5, 2.6)',
      'substring("12345", 0, 3)',
      'substring("12345", 0 div 0)',
      'substring("a😀b", 2)',
    ],
    ...[
      'substring-before("a-b", "-")',
      'substring-after("a-b", "-")',
      'substring-after("ab", "")',
      'concat(1, a, true())',
    ],
    ...['translate("--aab--", "aba-", "AB")', 'normalize-space(a)', 'string-length()', 'starts-with(div, "4")'],
    ...[
      'a = true()',
      'none = false()',
      'a/@n = 2.5',
      'a/@n != a/@n',
      'none != 1',
      'a/@n < div',
      '"1.0" = 1',
      '"a" < "b"',
    ],
    ...['name(*[last()])', 'local-name(*[last()])', 'namespace-uri(*[last()]/@*)', 'name(none)', 'count(@*)'],
    ...['lang("EN")', 'lang("e")', 'boolean("")', 'not(0)', 'count(namespace::*)', 'count(/)', 'count(/ | /r)'],
    ...['comment()', 'string(processing-instruction("go"))', 'count(processing-instruction())', 'count(node())'],
    ...['(//a | //b)[2]', '(a)[last()]/b', '//*[position() = last() - 1]', '//@n/..', 'a[@n > 1][1]', 'a[2][@n < 2]'],
  ])('%s', (source) => {
    expect(ours(SAMPLE, source)).toEqual(libxml2s(SAMPLE, source));
  });

  test('generated paths over generated trees', () => {
    const { tree } = fc.letrec<{ tree: string }>((tie) => ({
      tree: fc
        .tuple(
          fc.constantFrom('a', 'b'),
          fc.constantFrom('', ' k="1"', ' k="2" m="#"'),
          fc.array(fc.oneof({ maxDepth: 4 }, fc.constantFrom('#', '<!--#-->'), tie('tree'), tie('tree')), {
            maxLength: 3,
          }),
        )
        .map(([name, attributes, children]) => `<${name}${attributes}>#${children.join('')}</${name}>`),
    }));
    const predicate = fc.constantFrom(
      ...['', '', '', '[1]', '[2]', '[last()]', '[@k]', '[@k=2][1]', '[1][@k]', '[position()>1]', '[not(b)]'],
      ...['[preceding-sibling::a]', '[count(.//a)>1]', '[@k=//b/@k]'],
    );
    const step = fc
      .tuple(
        fc.constantFrom('/', '//'),
        fc.constantFrom(...AXES.filter((axis) => axis !== 'namespace' && axis !== 'attribute')),
        fc.constantFrom('a', 'b', '*', '*', 'node()', 'text()'),
        predicate,
      )
      .map(([slash, axis, name, filter]) => `${slash}${axis}::${name}${filter}`);
    const path = fc
      .tuple(fc.array(step, { minLength: 1, maxLength: 3 }), fc.constantFrom('', '', '/@*', '/@k/..'))
      .map(([steps, end]) => `.${steps.join('')}${end}`);
    const expression = fc.oneof(
      path,
      path,
      fc.tuple(path, path).map(([a, b]) => `${a} | ${b}`),
    );

    let withMatches = 0;
    fc.assert(
      fc.property(tree, tree, expression, (first, second, source) => {
        let count = 0;
        const xml = `<r>${first}${second}</r>`.replaceAll('#', () => `${count++};`);
        expect(ours(xml, `count(${source})`)).toBe(libxml2s(xml, `count(${source})`));
        // libxml2-wasm has no wrapper for the document node.
        const inner = `(${source})[..]`;
        const expected = libxml2s(xml, inner) as string[];
        if (expected.length > 0) withMatches++;
        expect(ours(xml, inner)).toEqual(expected);
      }),
      { seed: 4, numRuns: 600 },
    );
    expect(withMatches).toBeGreaterThan(150);
  });
});

describe('in a spec', () => {
  const LIST =
    '<!doctype html><h1 id=top>Shop</h1><dl><dt>Colour<dd> <b>deep</b> red<dt>Size<dd><a href="/l">L</a></dl>';

  test.each([
    ['//DT[.="Size"]/following-sibling::dd[1]', 'L'],
    ['//a/@HREF', '/l'],
    ['//dd/text()', 'red'],
    ['html/body/h1', 'Shop'],
    ['count(//dt)', 2],
    ['normalize-space(id("top"))', 'Shop'],
    ['number(//h1)', null],
    ['name(/node())', 'html'],
    ['//none', null],
  ])('%s needs no "xpath" key', async (source, value) => {
    expect(await field(LIST, source)).toEqual(value);
  });

  test('is relative to each, unless it starts at the root', async () => {
    const fields = { name: '.', value: 'following-sibling::dd', shop: '//h1', link: './following::*[1]//@href' };
    expect((await read(LIST, { extract: { each: '//dt', fields } })).data).toEqual([
      { name: 'Colour', value: 'deep red', shop: 'Shop', link: null },
      { name: 'Size', value: 'L', shop: 'Shop', link: '/l' },
    ]);
  });

  test('false does not exist', async () => {
    expect(await field(LIST, { xpath: 'count(//dt) > 5', get: 'exists' })).toBe(false);
  });

  test('minds case and namespaces in XML', async () => {
    const xml = '<feed xmlns="urn:a" xmlns:x="urn:b"><Id>1</Id><id>2</id><x:id x:k="4">3</x:id></feed>';
    const spec = { contentType: XML, xml: { namespaces: { a: 'urn:a', b: 'urn:b' } } };
    const sources = ['//Id', '//a:id', '//b:id', '//x:id', '//@b:k', '/a:feed/b:*', '//b:Id'];
    expect(await Promise.all(sources.map((xpath) => field(xml, { xpath }, spec)))).toEqual([...'123343', null]);
  });

  test('walks the siblings of a long list once', async () => {
    const xml = `<r>${'<k/><v>1</v>'.repeat(30_000)}</r>`;
    for (const path of ['//k/following-sibling::v', '//k/following::v[1]', '//v[preceding-sibling::k]']) {
      expect(await field(xml, `count(${path})`, { contentType: XML })).toBe(30_000);
    }
  });

  test.each([
    ['//a[', 'expected a name, found the end'],
    ['//a[@b="c]', 'a " is not closed'],
    ['//a]', 'expected the end'],
    ['sideways::a', 'expected an axis'],
    ['tokenize(a, "b")', 'no function tokenize()'],
    ['contains(a)', 'too few arguments'],
    ['count("a")', 'expected nodes, found a string'],
    ['$price', 'there are no variables'],
    ['('.repeat(1000), 'nested more than 100'],
  ])('refuses bad expression %#', async (xpath, reason) => {
    const issues = [{ path: 'extract.fields.value.xpath', message: expect.stringContaining(reason) }];
    await expect(field('', { xpath })).rejects.toMatchObject({ issues });
  });
});
