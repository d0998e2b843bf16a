import { expect, test } from '@jest/globals';
import { field, XML } from './support.js';

const book = (content: string) => `<book xmlns:xi="http://www.w3.org/2001/XInclude">${content}</book>`;
const include = (href: string, more = '') => `<xi:include href="${href}" ${more}/>`;
const textOf = (content: string, includes?: Record<string, string>) =>
  field(book(content), 'string(/book)', { contentType: XML, xml: { includes } });

const PARTS = {
  './one.xml': '<?xml version="1.0"?>\n<ch>One</ch>\n',
  'sub/two.xml': book(`${include('three%203.xml')}${include('../one.xml')}`),
  'sub/three 3.xml': '<a xmlns:d="urn:d"><b xml:id="x">B</b><d:c>C</d:c></a>',
  'note.txt': 'a < b',
};

test.each([
  [include('one.xml') + include('one.xml'), 'OneOne'],
  [include('sub/two.xml'), 'BCOne'],
  [`<p xml:base="sub/">${include('three 3.xml')}</p>`, 'BC'],
  [include('note.txt', 'parse="text"'), 'a < b'],
  [include('sub/three 3.xml', 'xpointer="x"'), 'B'],
  [include('sub/three 3.xml', 'xpointer="element(/1/2)"'), 'C'],
  [include('sub/three 3.xml', 'xpointer="xmlns(e=urn:d) xpointer(//e:c[true()])"'), 'C'],
  ['<p id="p">P</p><xi:include xpointer="p"/>', 'PP'],
  [`<xi:include href="none.xml"><xi:fallback>no ${include('one.xml')}</xi:fallback></xi:include>`, 'no One'],
  ['<include href="one.xml">other</include>', 'other'],
])('%s', async (content, text) => expect(await textOf(content, PARTS)).toBe(text));

test('nothing is included unless it is asked for', async () => {
  expect(await textOf(`a${include('one.xml')}`)).toBe('a');
});

test('a missing text, a loop and endless growth are errors that say so', async () => {
  await expect(textOf(include('none.xml'), {})).rejects.toThrow('"none.xml" cannot be included');
  const loop = { 'a.xml': book(include('b.xml')), 'b.xml': book(include('a.xml')) };
  await expect(textOf(include('a.xml'), loop)).rejects.toThrow('a loop: a.xml > b.xml > a.xml');
  const levels = Array.from({ length: 20 }, (_, n) => [`${n}`, book(include(`${n + 1}`).repeat(9))]);
  const bomb = { ...Object.fromEntries(levels), 20: `<a>${'x'.repeat(50_000)}</a>` };
  await expect(textOf(include('0'), bomb)).rejects.toThrow('the includes expand to over');
});
