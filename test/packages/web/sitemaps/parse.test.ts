import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { MAX_SITEMAP_BYTES, parseSitemap } from '../../../../packages/web/sitemaps/index.js';

const AT = 'https://shop.test/maps/all.xml';
const A = 'https://shop.test/a';
const B = 'https://shop.test/b';
const parse = (body, type = null) => parseSitemap(Buffer.from(body), AT, type);
const urlset = (...locs) => `<urlset>${locs.map((loc) => `<url><loc>${loc}</loc></url>`).join('')}</urlset>`;

test.each([
  ['a urlset', urlset(A, `\n  ${B}\n`, A)],
  ['CDATA', urlset(`<![CDATA[${A}]]>`, ` <![CDATA[ ${B} ]]> `)],
  ['relative and schemeless URLs', urlset('../a', 'shop.test/b')],
  ['gzip', gzipSync(urlset(A, B))],
  ['gzip twice', gzipSync(gzipSync(urlset(A, B)))],
  ['UTF-16', Buffer.from(`\uFEFF${urlset(A, B)}`, 'utf16le')],
  ['capitals', urlset(A, B).replace(/<\/?\w+/g, (tag) => tag.toUpperCase())],
  ['a prefix', urlset(A, B).replace(/<\/?/g, '$&sm:')],
  ['a warning before it', `\n<br><b>Warning</b>: x in <b>map.php</b><br>\n<?xml version="1.0"?>${urlset(A, B)}`],
  ['comments', `<!-- ${urlset('/old')} -->${urlset(A, B)}<!-- cached -->`],
  [
    'extensions',
    `<urlset><url><image:image><image:loc>/i.png</image:loc></image:image><loc>${A}</loc><image:loc>/j.png</image:loc>
     <xhtml:link rel="alternate" href="/de"/></url><url><loc>${B}</loc><image><loc>/k.png</loc></image></url></urlset>`,
  ],
  ['text', `\uFEFF# pages\r\n${A}\r\n\r\n  ${B}  \r`],
  [
    'RSS',
    `<rss><channel><link>/home</link><item><guid>${B}/id</guid><link>${A}</link></item>
     <item><atom:link href="/self"/><guid>${B}</guid></item>
     <item><guid isPermaLink="false">${B}/key</guid></item></channel></rss>`,
  ],
  ['RSS 1.0', `<rdf:RDF><item><link>${A}</link></item><item><link>${B}</link></item></rdf:RDF>`],
  [
    'Atom',
    `<feed xml:base="/"><link href="/home"/><entry><link rel="edit" href="/e"/><link href="a"/></entry>
     <entry><source><link href="/s"/></source><link rel="alternate" href="${B}"/></entry></feed>`,
  ],
])('reads %s', (_, body) => {
  expect(parse(body)).toEqual({ pages: [A, B], sitemaps: [], warnings: [] });
});

test('an index lists sitemaps, not pages', () => {
  const index = `<sitemapindex><sitemap><loc>${A}</loc><lastmod>2020-01-01</lastmod></sitemap></sitemapindex>`;
  expect(parse(index)).toEqual({ pages: [], sitemaps: [A], warnings: [] });
});

test('entities are decoded once, and bare ampersands kept', () => {
  expect(parse(urlset(`${A}?x=1&amp;y=2&#38;z=3&copy=4&w`)).pages).toEqual([`${A}?x=1&y=2&z=3&copy=4&w`]);
});

test("a packed file's own declaration beats the server's default charset", () => {
  const xml = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${urlset('/café')}`, 'latin1');
  expect(parse(gzipSync(xml), 'application/gzip; charset=utf-8').pages).toEqual(['https://shop.test/caf%C3%A9']);
});

test('bad entries are counted and the rest are kept', () => {
  expect(parse(urlset('mailto:x@shop.test', A, ''))).toMatchObject({
    pages: [A],
    warnings: ['entries that are no http(s) URL: 2, the first "mailto:x@shop.test"'],
  });
});

test('a file that is cut off gives its whole entries and a warning', () => {
  const whole = urlset(A, `${B}/longer`);
  expect(parse(whole.slice(0, whole.indexOf('/longer')))).toMatchObject({
    pages: [A],
    cutOff: 'it ends before its closing tag',
  });
  const urls = Array.from({ length: 200 }, (_, nth) => `${A}/${nth}/end`);
  for (const packed of [gzipSync(urlset(...urls)), gzipSync(urls.join('\n'))]) {
    for (let length = 2; length < packed.length; length += 7) {
      const { pages, cutOff } = parse(packed.subarray(0, length));
      expect([pages, cutOff]).toEqual([urls.slice(0, pages.length), 'its gzip data ends early']);
      if (length > packed.length / 2) expect(pages.length).toBeGreaterThan(20);
    }
  }
});

test('an empty urlset is a sitemap', () => {
  expect(parse('<urlset/>')).toEqual({ pages: [], sitemaps: [], warnings: ['the sitemap lists no URLs'] });
});

test('reads more entries than the protocol allows', () => {
  const entries = Array.from({ length: 60_000 }, (_, n) => `<url><loc>${A}/${n}</loc></url>`);
  const { pages } = parse(`<urlset>${entries.join('\n')}</urlset>`);
  expect([pages.length, pages.at(-1)]).toEqual([60_000, `${A}/59999`]);
});

test.each([
  ['an HTML page', `<!DOCTYPE html><p>Not found\n${A}\n`, 'parse', 'HTML page'],
  ['other XML', '<?xml version="1.0"?><error/>', 'parse', 'another kind of markup'],
  ['JSON', '{"error": true}', 'parse', 'no line is an http(s) URL'],
  ['nothing', ' \n', 'parse', 'empty'],
  ['damaged gzip', gzipSync(urlset(A)).fill(255, 10, 30), 'parse', 'damaged'],
  ['endless nesting', `<urlset>${'<a>'.repeat(1000)}`, 'parse', 'nest'],
  ['gzip that unpacks past the limit', gzipSync(Buffer.alloc(MAX_SITEMAP_BYTES + 1)), 'too_large', '64 MiB'],
])('refuses %s', (_, body, code, cause) => {
  expect(() => parse(body)).toThrow(expect.objectContaining({ code, message: expect.stringContaining(cause) }));
});
