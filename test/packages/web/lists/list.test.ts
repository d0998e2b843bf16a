import { Readable } from 'node:stream';
import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { readUrlList } from '../../../../packages/web/lists/index.js';

async function read(content, hints = {}, chunkBytes = 65_536) {
  const bytes = Buffer.from(content);
  const pieces = [];
  for (let at = 0; at < bytes.length; at += chunkBytes) pieces.push(bytes.subarray(at, at + chunkBytes));
  const chunks = [];
  for await (const chunk of readUrlList(Readable.from(pieces), hints)) chunks.push(chunk);
  return {
    urls: chunks.flatMap((chunk) => chunk.requests.map(({ url }) => url)),
    rejected: chunks.flatMap((chunk) => chunk.rejected),
  };
}

const [A, B] = ['https://a.example/1', 'https://b.example/2'];

test.each(
  Object.entries({
    text: `${A}\n${B}`,
    'returns alone': `${A}\r${B}\r`,
    'comments and blanks': `# mine\n\n${A} # first\n  \n#${B}/old\n${B}\n\x1a`,
    'no scheme': 'a.example/1\nb.example/2\n',
    'one column with a header': `URL\r\n"${A}"\r\n${B}\r\n`,
    'a title above one column': `Pages, for March\n\nlink\n${A}\n${B}`,
    'all on one line': `${A}, ${B}`,
    csv: `id,name,Url\n1,"Pen, red",${A}\n,,\n2,"Ink\n""blue""",${B}\n`,
    'a title above the header': `Links;;\nSource:;https://c.example/;\n;;\nid;price;url\n1;2,50;${A}\n2;3,10;${B}`,
    'a separator line': `sep=;\nname;url\nPen;${A}\nInk;${B}`,
    'row numbers': `#,url\n1,${A}\n2,${B}`,
    tsv: `name\twebsite\nPen, red\t${A}\nInk\t${B}`,
    'the column by name': `image url,page url\n${A}.png,${A}\n${B}.png,${B}`,
    'the column by content': `Name;Datei;Ziel\nPen;pen.png;${A}\nInk;ink.png;${B}`,
    'a postal address': `address,home\n1 High St,${A}\n2 Low St,${B}`,
    'no header': `1,${A},x\n2,${B},y`,
    'no header, URL first': `${A},pens\n${B},inks`,
    'two files joined': `url,name\n${A},Pen\n\uFEFFurl,name\n${B},Ink`,
    'an unclosed quote': `name,url\n"Pen,${A}\n"Ink",${B}`,
    ndjson: `{"id":1,"url":"${A}"}\n{"image":"${A}.png","Link":"${B}"}\n`,
    'json strings': `"${A}"\n"${B}"`,
    'a json list': JSON.stringify([A, B]),
    'indented json': JSON.stringify([{ url: A, id: 1 }, { url: B }], null, 2),
  }),
)('%s', async (_, content) => {
  const hints = { contentType: 'application/x-www-form-urlencoded' };
  expect(await read(content, hints)).toEqual({ urls: [A, B], rejected: [] });
  expect(await read(content, hints, 1)).toEqual({ urls: [A, B], rejected: [] });
});

test.each([
  [[`${A}?ids=1,2`, `${B}?ids=3,4`]],
  [[`${A},7,story.html`, `${B},8,other.html`]],
  [[`${A};jsessionid=1`, `${B};jsessionid=2`]],
  [[`${A},x`, B]],
])('separators inside %j are kept', async (urls) => {
  expect((await read(urls.join('\n'))).urls).toEqual(urls);
  expect((await read(['url', ...urls].join('\n'), { fileName: 'list.csv' })).urls).toEqual(urls);
});

test.each([
  ['utf-8', true],
  ['utf-16le', true],
  ['utf-16be', true],
  ['utf-16le', false],
  ['utf-16be', false],
  ['utf-32le', true],
  ['windows-1252', false],
])('%s, with a mark: %s', async (encoding, addBOM) => {
  const bytes = iconv.encode(`name;url\r\n“Café”;${A}/größe\r\n`, encoding, { addBOM });
  expect(await read(bytes, { contentType: 'text/csv; charset=utf-8' }, 3)).toEqual({
    urls: [`${A}/gr%C3%B6%C3%9Fe`],
    rejected: [],
  });
});

test('another code page is read when named, and never guessed at', async () => {
  const bytes = iconv.encode(`name,url\nЦена,${A}\nЦена,${B}/цена`, 'windows-1251');
  expect((await read(bytes, { contentType: 'text/csv; charset=windows-1251' })).urls).toEqual([
    A,
    encodeURI(`${B}/цена`),
  ]);
  expect(await read(bytes)).toEqual({ urls: [A], rejected: [{ line: 3, reason: expect.stringContaining('charset') }] });
});

test.each([
  [`oops\n${A}\n\nftp://x.example/\n${B}`, [1, 4]],
  [`name,url\n"two\n\nlines",${A}\nPen,\nInk,oops\nNib,${B}`, [5, 6]],
  [`{"url":"${A}"}\n{"url":\n{"id":1}\n{"url":"${B}"}`, [2, 3]],
  [`${A}\n${'x'.repeat(5 * 2 ** 20)}\n${B}`, [2]],
])('bad rows are reported by line, case %#', async (content, lines) => {
  const { urls, rejected } = await read(content);
  expect([urls, rejected.map(({ line }) => line)]).toEqual([[A, B], lines]);
});

test('rows that span lines and chunks are read once each', async () => {
  const urls = Array.from({ length: 1000 }, (_, nth) => `${A}/${nth}`);
  const content = `note,url\r\n${urls.map((url) => `"a\r\nb",${url}\r\n`).join('')}`;
  expect(await read(content, {}, 101)).toEqual({ urls, rejected: [] });
});

test.each([
  ['PK\x03\x04\x14\0', /save it as CSV/],
  ['\xd0\xcf\x11\xe0\xa1\xb1', /Excel/],
  ['\x89PNG\r\n\x1a\n\0\0\0\rIHDR', /binary/],
  ['<?xml version="1.0"?><urlset/>', /sitemaps/],
])('a file that is no list is refused, case %#', async (content, message) => {
  await expect(read(Buffer.from(content, 'latin1'))).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});
