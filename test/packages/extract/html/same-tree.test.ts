import { execFileSync } from 'node:child_process';
import { Element, Text } from 'domhandler';
import fc from 'fast-check';
import * as parser from '../../../../packages/extract/html/parse.js';
import { elementsUnder } from '../../../../packages/extract/tree.js';
import { differenceFromStock } from './compare.js';
import { markup, tidyPage } from './markup.js';

const named = (html, name) => elementsUnder(parser.parseHtml(html)).filter((element) => element.name === name);

test('generated markup gives the tree that parse5 does', () => {
  const sameTree = fc.property(markup, ([text, context]) => {
    expect(differenceFromStock(parser, text, context)).toBeNull();
  });
  fc.assert(sameTree, { seed: 20, numRuns: 3000 });
});

test('so does a large page, whose first pieces are decoded one by one', () => {
  const sameTree = fc.property(tidyPage, fc.constantFrom(34_000, 42_000), (text, spaces) => {
    expect(differenceFromStock(parser, ' '.repeat(spaces) + text.replaceAll('\r', ''))).toBeNull();
  });
  fc.assert(sameTree, { seed: 20, numRuns: 60 });
});

test.each([
  '<body><pre>\r\n\r\na</pre><pre>&#10;b</pre><textarea>\nc &lt;d</textarea><pre><b></b>\ne</pre>',
  '<script>if (a<b) x = "<!--<script></script>-->"</SCRIPT >after',
  '<body><!--a--!><!--><!---><!--b--->c<!--\0--><!--open',
  '<body><a href="?a=1&copy=2&amp" HREF=second title=&lt/>x&copy=2&notit;',
  '<body>a\0b<p id="\0" \0=c>d<svg>\0<![CDATA[<e>]]></svg>',
  '<table> a b<tr> <td>c</td> d</table>',
  '<body><b>1<p>2</b>3</p><a>4<a>5<i><i><i><i></a>6',
  '<body><form><div></form></div><form></form><object><b></object>x',
  '<svg viewbox="0 0 1 1" xlink:href=a href=b><title><span>t</span></title><clippath/></svg>',
  '<body><svg><lineargradient viewbox=1 /><g a=b/>c</g><use xlink:href="#a"/><foreignobject><x-y/>d</x-y></foreignobject></svg>',
  '<body><svg><aÉ>b</aÉ>c</svg></body>',
  '<head></head><body><pre>a</pre> </body> </html>\n',
  '<head></head><body>a</body> </html><!--b--> c',
  '<head><template><b><table><td></template></head><body>a</body>',
  ' <frameset> a b <frame></frameset> c ',
  '<body><p title="never closed>text',
])('%j gives the tree that parse5 does', (html) => {
  expect(differenceFromStock(parser, html)).toBeNull();
});

test('a long page is read whole, and leaves nothing behind for the next', () => {
  expect(differenceFromStock(parser, `<body><p>${'long text '.repeat(11_000)}</p><!doctype x><b>end`)).toBeNull();
  expect(differenceFromStock(parser, '<p>one<p>two')).toBeNull();
  expect(differenceFromStock(parser, '<p>on')).toBeNull();
});

test('a page that outgrows the memory which pages share is read whole', () => {
  const [long, last] = named(`<body><p>${'long text '.repeat(450_000)}</p><p>end</p></body>`, 'p');
  expect([long.firstChild.data.length, last.firstChild.data]).toEqual([4_500_000, 'end']);
});

test('the comparison notices a tree that differs', () => {
  const careless = { parseHtml: (text) => parser.parseHtml(text.trim()) };
  expect(differenceFromStock(careless, '<p>a ')).toMatchObject({ stock: expect.stringContaining('"a "') });
});

test('nodes are those of domhandler', () => {
  const [paragraph] = named('<p class=a>text', 'p');
  expect(paragraph).toBeInstanceOf(Element);
  expect(paragraph.firstChild).toBeInstanceOf(Text);
  expect(paragraph.cloneNode(true)).toMatchObject({ tagName: 'p', attribs: { class: 'a' }, startIndex: null });
});

test('an element has the attributes that were written and no others', () => {
  const [{ attribs }] = named('<p __proto__=a>', 'p');
  expect(Object.entries(attribs)).toEqual([['__proto__', 'a']]);
  expect(attribs.constructor).toBeUndefined();
});

test('the copy of a formatting element has attributes of its own', () => {
  const [first, copy] = named('<p><b class=a>one<p>two', 'b');
  first.attribs.class = 'changed';
  expect(copy.attribs.class).toBe('a');
});

test.each(['ulimit -v 8000000; "$0"', '"$0" --jitless'])('a page is read without WebAssembly: %s', (node) => {
  const program = `import { extract } from './dist/packages/extract/index.js';
    const { data } = await extract(Buffer.from('<body><p>é<b>a</p>b</body>'), { extract: { fields: { b: 'body > b', p: 'p' } } });
    console.log(JSON.stringify(data));`;
  const args = ['-c', `${node} --input-type=module -e "$1"`, process.execPath, program];
  expect(JSON.parse(execFileSync('sh', args, { encoding: 'utf8', stdio: 'pipe' }))).toEqual({ b: 'b', p: 'éa' });
});
