import { expect, test } from '@jest/globals';
import { Document, Element, Text } from 'domhandler';
import { appendChild } from 'domutils';
import { OUTPUT_NAMES } from '../../../../packages/contracts/extraction-spec.js';
import { output } from './output.js';

test('metadata', async () => {
  const html = `<html lang="en-GB"><title> Tea &amp;\n cake </title><meta NAME="Description" content="Hot">
    <link rel="Canonical" href="/tea"><link rel="shortcut icon" href="i.ico"><meta name=keywords content="a, b,">
    <link rel=alternate type="application/rss+xml" href="/rss"><link rel=alternate hreflang=de href="/de">
    <meta property="og:title" content="Tea"><meta property="og:image" content="a.png">
    <meta property="og:image" content="b.png"><meta name="twitter:card" content="summary">`;
  expect(await output('metadata', html)).toEqual({
    title: 'Tea & cake',
    description: 'Hot',
    canonical: 'https://site.test/tea',
    language: 'en-GB',
    author: null,
    keywords: ['a', 'b'],
    robots: null,
    icon: 'https://site.test/dir/i.ico',
    feeds: ['https://site.test/rss'],
    openGraph: { title: 'Tea', image: 'https://site.test/dir/a.png' },
    twitter: { card: 'summary' },
  });
});

test("an icon's title is not the page's", async () => {
  expect((await output('metadata', '<svg><title>Close</title></svg>')).title).toBeNull();
});

test('links are absolute web addresses, each once', async () => {
  const hrefs = ['a#x', ' a ', '//b.test', '#top', '', 'mailto:a@b.test', 'JavaScript:go()', 'http://[', '/c?d=1'];
  const html = `${hrefs.map((href) => `<a href="${href}">x</a>`).join('')}<map><area href="/map"></map>`;
  expect(await output('links', html)).toEqual([
    'https://site.test/dir/a',
    'https://b.test/',
    'https://site.test/c?d=1',
    'https://site.test/map',
  ]);
});

test('links of a page without an address stay relative', async () => {
  expect(await output('links', '<a href="a/b#c">x</a>', { url: '', baseUrl: '' })).toEqual(['a/b']);
});

test('text keeps paragraphs and lines apart', async () => {
  const html = `<title>T</title><h1>Tea</h1><p><b>un</b>do\n it<br>now<script>x()</script><ul><li>a<li>b</ul>
    <table><tr><td>1<td>2<tr><td>3</table><pre>a\n  b</pre>`;
  expect(await output('text', html)).toBe('Tea\n\nundo it\nnow\n\na\nb\n\n1 2\n3\n\na\n  b');
});

test('the text of XML has a line for each value', async () => {
  const xml = '<r><title>A</title><note>b <i>c</i></note><d><![CDATA[<e>]]></d></r>';
  expect(await output('text', xml, { kind: 'xml' })).toBe('A\nb c\n<e>');
});

test('html is the tree, escaped as a browser does', async () => {
  const body = '<p title="&quot;&amp;">é &lt;<br><!--c--></p><script>a<b</script><template><i>t</i></template>';
  const svg = '<svg><use xlink:href="#a"></use><style>&lt;</style></svg>';
  expect(await output('html', `<!doctype html>${body}${svg}`)).toBe(
    `<!DOCTYPE html><html><head></head><body>${body}${svg}</body></html>`,
  );
});

test('html of an XML page is XML', async () => {
  const xml = '<R a="&lt;"><link>é &amp;</link><br/></R>';
  expect(await output('html', xml, { kind: 'xml' })).toBe(xml);
});

test('a page without a tree gives its source or nothing', async () => {
  const found = {};
  for (const name of OUTPUT_NAMES) found[name] = await output(name, 'plain', { kind: 'text' });
  expect(found).toMatchObject({
    text: 'plain',
    markdown: 'plain',
    metadata: null,
    article: null,
    tables: [],
    feed: null,
  });
});

test.each(OUTPUT_NAMES)('%s copes with a tree deeper than the call stack', async (name) => {
  const document = new Document([]);
  const tags = ['div', 'blockquote', 'ul', 'li', 'b', 'a', 'span'];
  let parent = document;
  for (let depth = 0; depth < 20_000; depth++) {
    const element = new Element(tags[depth % tags.length], { itemscope: '', itemprop: 'part', href: '/x' });
    appendChild(parent, element);
    parent = element;
  }
  appendChild(parent, new Text('The bottom of a very deep page.'));
  const json = JSON.stringify(await output(name, '', { document }));
  expect(json.includes('The bottom')).toBe(
    ['html', 'text', 'xhtml', 'markdown', 'article', 'mainMarkdown', 'mainHtml'].includes(name),
  );
});
