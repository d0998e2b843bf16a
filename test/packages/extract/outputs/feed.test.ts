import { expect, test } from '@jest/globals';
import { output, outputWithWarnings } from './output.js';

const RSS = `<?xml version="1.0"?><rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom"><channel>
  <image><title>Logo</title></image><atom:link rel="self" href="/rss"/><title>News</title><link>/</link>
  <item><media:title>Photo</media:title><title><![CDATA[Tea & cake]]></title><link> /1 </link><guid>a1</guid>
  <pubDate>Tue, 04 Mar 2025 05:00:00 EST</pubDate><description>Hot</description></item></channel></rss>`;
const RDF = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/rss/1.0/"
  xmlns:d="http://purl.org/dc/elements/1.1/"><channel><title>News</title><link>https://site.test/</link></channel>
  <item rdf:about="a1"><title>Tea &amp; cake</title><link>https://site.test/1</link>
  <d:date>2025-03-04T11:00:00+01:00</d:date><description>Hot</description></item></rdf:RDF>`;
const ATOM = `<feed xmlns="http://www.w3.org/2005/Atom" xml:base="/"><title>News</title><link href="."/>
  <entry><source><id>other</id></source><title type="html">Tea &amp;amp; cake</title><link rel="edit" href="edit"/>
  <link href="1"/><id>a1</id><updated>2026-01-01T00:00:00Z</updated><published>2025-03-04T10:00:00Z</published>
  <content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">Hot</div></content></entry></feed>`;
const PREFIXED_ATOM = ATOM.replace(/<(\/?)(?!div)(?=\w)/g, '<$1atom:').replace('xmlns=', 'xmlns:atom=');
const JSON_FEED = JSON.stringify({
  version: 'https://jsonfeed.org/version/1.1',
  title: 'News',
  home_page_url: '/',
  items: [{ id: 'a1', title: 'Tea & cake', url: '/1', date_published: '2025-03-04T10:00:00Z', content_text: 'Hot' }],
});

const ITEM = {
  title: 'Tea & cake',
  link: 'https://site.test/1',
  id: 'a1',
  published: '2025-03-04T10:00:00.000Z',
  summary: 'Hot',
};

test.each([
  ['RSS 2.0', 'xml', RSS],
  ['RSS 1.0', 'xml', RDF],
  ['Atom', 'xml', ATOM],
  ['Atom with a prefix', 'xml', PREFIXED_ATOM],
  ['JSON Feed', 'json', JSON_FEED],
  ['RSS after a server notice', 'html', `<b>Warning</b>: deprecated\n${RSS}`],
  ['Atom', 'text', ATOM],
  ['JSON Feed', 'html', JSON_FEED],
])('%s served as %s has the one shape', async (_, kind, text) => {
  expect(await outputWithWarnings('feed', text, { kind })).toEqual({
    value: { title: 'News', link: 'https://site.test/', items: [ITEM] },
    warnings: [],
  });
});

const rssItem = (xml) =>
  outputWithWarnings('feed', `<rss><channel><item>${xml}</item></channel></rss>`, { kind: 'xml' });

test.each([
  ['<guid>https://site.test/2</guid>', { link: 'https://site.test/2', title: null }],
  ['<guid isPermaLink="false">https://site.test/2</guid>', { link: null }],
  ['<title>Fish & chips</title>', { title: 'Fish & chips' }],
  ['<description>&lt;p>Hot&lt;/p></description>', { summary: '<p>Hot</p>' }],
  [
    '<description><p><a href="/x">Hot</a></p></description>',
    { summary: '<p><a href="https://site.test/x">Hot</a></p>' },
  ],
  ['<link>https://a.test</link><link>https://b.test</link>', { link: 'https://b.test' }],
  ['<content:encoded>Long</content:encoded>', { summary: 'Long' }],
  ['<title mode="base64">VGVh</title>', { title: 'Tea' }],
  ['<pubDate>2025-03-04 10:00</pubDate>', { published: ITEM.published }],
  ['<pubDate>mar., 4 mars 2025 11:00:00 CET</pubDate>', { published: ITEM.published }],
  ['<PUBDATE>4 Mar 25 10:00 +0000</PUBDATE>', { published: ITEM.published }],
])('an item with %s', async (xml, expected) => {
  expect((await rssItem(xml)).value.items).toMatchObject([expected]);
});

test('xml:base completes an id and the links in escaped HTML', async () => {
  const entry = '<id>posts/1</id><summary type="html">&lt;img src="a.png"></summary>';
  const feed = await output('feed', `<feed xml:base="https://b.test/"><entry>${entry}</entry></feed>`, { kind: 'xml' });
  expect(feed.items).toMatchObject([{ id: 'https://b.test/posts/1', summary: '<img src="https://b.test/a.png">' }]);
});

test('a date that cannot be read is null, with a warning', async () => {
  const { value, warnings } = await rssItem('<pubDate>03/04/2025</pubDate>');
  expect(value.items[0].published).toBeNull();
  expect(warnings).toEqual(['feed: "03/04/2025" could not be read as a date']);
});

test.each([
  ['html', '<p>Hello'],
  ['xml', '<urlset/>'],
  ['json', '{"items":[]}'],
])('%s that is no feed gives null and a warning', async (kind, text) => {
  expect(await outputWithWarnings('feed', text, { kind })).toEqual({
    value: null,
    warnings: ['feed: the page is not an RSS, Atom or JSON feed'],
  });
});

test('a feed cut short keeps the items that arrived', async () => {
  const feed = await output('feed', '<rss><channel><item><title>a</title></item><item><title>b', { kind: 'xml' });
  expect(feed.items.map(({ title }) => title)).toEqual(['a', 'b']);
});
