import { describe, expect, test } from '@jest/globals';
import { selectAll } from 'css-select';
import fc from 'fast-check';
import { parseHtml } from '../../../packages/extract/html/parse.js';
import { compileExtraction, extract } from '../../../packages/extract/index.js';
import { field, read, URL_OF_PAGE } from './support.js';

const PAGE = `<h2>Tea</h2><ul id=list>
  <li class="a" lang="en-GB">one <b>Bold</b><li class="a b" data-id=2>two<li title="it's (so)">three</ul>
  <h1>Shop</h1><a href="/x.jpg">near</a><a href="https://b.test/?q=1">far</a>
  <input type=hidden name=h><input type=text name="user[name]"><svg viewBox="0 1"><linearGradient id=g /></svg>`;

describe('CSS', () => {
  test.each([
    ['li:has(> b)', ['one Bold']],
    [':is(h1, h2)', ['Tea', 'Shop']],
    ['h1, h2, h1', ['Tea', 'Shop']],
    ['LI:not(.a)', ['three']],
    ['li:contains(Bold)', ['one Bold']],
    ['li:containsOwn(bold)', []],
    ['li:containsOwn(TWO)', ['two']],
    ['li:matches(^t(wo|hree)$)', ['two', 'three']],
    ['li:nth-child(odd)', ['one Bold', 'three']],
    ['li:nth-last-child(1 of .a)', ['two']],
    ['li:eq(1)', ['two']],
    ['h2 + ul > :first-child, h2 ~ h1', ['one Bold', 'Shop']],
    ['[class~=b]', ['two']],
    ['[lang|=en]', ['one Bold']],
    ['[^data-]', ['two']],
    [`[title="it's (so)"]`, ['three']],
    ['[title*=SO i]', ['three']],
    ['[href^=https://]', ['far']],
    ['[href$=.jpg]', ['near']],
    ['[href*=?q=1]', ['far']],
    ['input[type!=hidden]@name', ['user[name]']],
    ['[name=user[name]]@type', ['text']],
    ['a::attr(href)', ['/x.jpg', 'https://b.test/?q=1']],
    ['svg@viewbox', ['0 1']],
    ['linearGradient@id', ['g']],
  ])('%s', async (css, values) => {
    expect(await field(PAGE, { css, pick: 'all' })).toEqual(values);
  });

  test('looks inside each item, and beside it only when asked', async () => {
    const body = '<div><dl><dt><b>a</b><dd>1<dt><i><b>b</b></i><dd>2</dl></div>';
    const fields = { any: 'b', child: '> b', outside: 'div b', next: '+ dd', own: {} };
    expect((await read(body, { extract: { each: 'dt', fields } })).data).toEqual([
      { any: 'a', child: 'a', outside: null, next: '1', own: 'a' },
      { any: 'b', child: null, outside: null, next: '2', own: 'b' },
    ]);
  });

  test('combinators find what css-select finds', async () => {
    const tags = fc.array(fc.constantFrom('<div #>', '<span #>', '<div class=a #>', '</div>', '</span>', 'x'), {
      minLength: 15,
      maxLength: 40,
    });
    const compound = fc.constantFrom(
      ...['div', 'span', '.a', ':not(.a > *)', ':is(span, div + div)'],
      ...[':has(span)', ':has(> .a span)', ':has(+ div)', ':has(~ .a > div)'],
    );
    const step = fc.tuple(fc.constantFrom(' ', ' > ', ' + ', ' ~ '), compound);
    const property = fc.asyncProperty(tags, compound, fc.array(step, { maxLength: 2 }), async (parts, first, rest) => {
      const body = parts.map((part, at) => part.replace('#', `id=${at}`)).join('');
      const css = first + rest.flat().join('');
      const ids = selectAll(css, parseHtml(body)).flatMap(({ attribs }) => attribs.id ?? []);
      expect(await field(body, { css, attr: 'id', pick: 'all' }, { contentType: 'text/html' })).toEqual(ids);
    });
    await fc.assert(property, { seed: 4, numRuns: 400 });
  });

  test('copes with a long list and a deep tree', async () => {
    const [list, deep] = ['<li>'.repeat(60_000), '<div>'.repeat(300)];
    expect(await field(list, { css: 'h2 ~ li, li:has(~ h2), li:has(+ li)', get: 'count' })).toBe(59_999);
    expect(await field(deep, { css: 'p div div div div div', get: 'count' })).toBe(0);
  });

  test('reads table rows that come alone', async () => {
    expect(await field('<tr><td>1<td>2</tr>', 'tr > td:last-child')).toBe('2');
  });
});

describe('a field', () => {
  const BODY = '<div id=d>a <b>b</b><!-- k: v --><br>c&amp;<script>x</script></div><table><tr><th>H<tr><td>1</table>';

  test.each([
    ['text', 'a b c&'],
    ['ownText', 'a c&'],
    ['html', 'a <b>b</b><!-- k: v --><br>c&amp;<script>x</script>'],
    ['outerHtml', '<div id="d">a <b>b</b><!-- k: v --><br>c&amp;<script>x</script></div>'],
    ['markdown', expect.stringMatching(/^a \*\*b\*\*/)],
    ['attrs', { id: 'd' }],
    ['comments', [{ text: 'k: v', parent: 'div', json: { k: 'v' } }]],
    ['count', 1],
    ['exists', true],
  ] as const)('gets %s', async (get, value) => {
    expect(await field(BODY, { css: 'div', get })).toEqual(value);
  });

  test('gets a table', async () => {
    expect(await field(BODY, { css: 'table', get: 'table' })).toEqual([{ H: '1' }]);
  });

  test.each([
    [{ css: 'li', pick: 'last' }, 'three'],
    [{ css: 'li', pick: 1 }, 'two'],
    [{ css: 'li', pick: 9 }, null],
    [{ css: 'q', pick: 'all' }, []],
    [{ css: 'q', get: 'count' }, 0],
    [{ css: ['q', 'input', 'h1'] }, 'Shop'],
    [{ css: 'q', default: 'none', required: true }, 'none'],
    [{ css: 'h1', regex: '(?i)s(h.)' }, 'ho'],
    [{ css: 'h1', regex: '\\d' }, null],
    [{ css: 'a', attr: 'href', type: 'url' }, 'http://site.test/x.jpg'],
    [{ css: '.a', pick: 'all', fields: { id: { attr: 'data-id', type: 'integer' } } }, [{ id: null }, { id: 2 }]],
  ])('%j', async (spec, value) => {
    expect(await field(PAGE, spec as object)).toEqual(value);
  });

  test('warns of text that its type cannot read', async () => {
    const fields = { day: { css: 'p', type: 'date' as const } };
    expect(await read('<p>03/04/2025</p>', { extract: { fields } })).toMatchObject({
      data: { day: null },
      warnings: ['day: "03/04/2025" is an ambiguous date: give the field a "locale"'],
    });
  });

  test('fails the page by name when it is required', async () => {
    const rule = { each: 'li', fields: { bold: { css: 'b', required: true } } };
    await expect(read(PAGE, { extract: rule })).rejects.toMatchObject({
      code: 'required_field',
      message: 'the required field "bold" has no value in item 2',
    });
  });

  test('counts how often it is filled', async () => {
    const extractor = await compileExtraction({ extract: { each: 'li', fields: { b: { css: 'b', default: '-' } } } });
    const fillOf = (body: string) => extractor.run({ body, url: URL_OF_PAGE, contentType: null }).fill;
    expect(fillOf(PAGE)).toEqual({ b: [1, 3] });
    expect(fillOf('<p>redesigned</p>')).toEqual({ b: [0, 1] });
  });
});

describe('JSONPath', () => {
  const JSON_BODY = '{"items":[{"id":12345678901234567890,"n":1.234,"html":"<b>x</b>y"},{"id":2,"n":5,"tags":["a"]}]}';

  test('keeps types, and long ids as text', async () => {
    const fields = { id: '$.id', n: { json: 'n', type: 'number' as const, locale: 'de' }, tags: '$.tags' };
    expect((await read(JSON_BODY, { extract: { each: '$.items', fields } })).data).toEqual([
      { id: '12345678901234567890', n: 1.234, tags: null },
      { id: 2, n: 5, tags: ['a'] },
    ]);
  });

  test('filters, and reaches into markup in a string', async () => {
    expect(await field(JSON_BODY, '$.items[?(@.n > 2)].id')).toBe(2);
    expect(await field(JSON_BODY, { json: '$..html', fields: { b: 'b' } })).toEqual({ b: 'x' });
  });

  test('copes with a long array and a deep one', async () => {
    expect(await field(JSON.stringify(Array(200_000).fill(1)), { json: '$[*]', get: 'count' })).toBe(200_000);
    expect(await field(`${'['.repeat(200)}{"a":1}${']'.repeat(200)}`, '$..a')).toBe(1);
  });

  test('reaches into JSON in a script', async () => {
    expect(await field('<script>{"a":[1]}</script>', { css: 'script', fields: { a: '$.a[0]' } })).toEqual({ a: 1 });
  });
});

test('the first rule whose glob fits the path is used', async () => {
  const spec = {
    extract: [
      { match: '/books/*', fields: { title: 'h1' } },
      { match: '/', fields: { list: 'h2' } },
    ],
  };
  const dataAt = async (path: string) => (await extract(PAGE, spec, { url: `http://site.test${path}` })).data;
  expect(await dataAt('/books/1?x=/y')).toEqual({ title: 'Shop' });
  expect(await dataAt('/')).toEqual({ list: 'Tea' });
  expect(await dataAt('/about')).toBeNull();
});

test('every fault in a spec is reported with its place', async () => {
  const error = await compileExtraction({
    follow: { next: 'a:nope' },
    prepare: [{ remove: 'a[' }, { replaceText: 'p', pattern: '[', with: '' }],
    extract: { each: 'a >', fields: { a: { css: ['b', '##'] }, b: { fields: { c: { regex: '(' } } }, d: '$[' } },
    xml: { xsd: '<nope/>' },
  }).catch((thrown) => thrown);
  expect(error.issues.map(({ path }) => path)).toEqual([
    'extract.each',
    'extract.fields.a.css.1',
    'extract.fields.b.fields.c.regex',
    'extract.fields.d',
    'follow.next',
    'prepare.0.remove',
    'prepare.1.pattern',
    'xml.xsd',
  ]);
});
