import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { compileExtraction } from '../../../packages/extract/index.js';
import { sniffKind } from '../../../packages/extract/sniff.js';
import { fetchableUrl, linkResolver } from '../../../packages/extract/urls.js';
import { field, read, URL_OF_PAGE } from './support.js';

async function crawl(body: string | Uint8Array, follow = {}, contentType = 'text/html') {
  return (await compileExtraction({ follow })).run({ body, url: URL_OF_PAGE, contentType });
}

const anchors = (...hrefs: string[]) => hrefs.map((href) => `<a href="${href}">x</a>`).join('');

describe('the kind of a body', () => {
  test.each([
    ['<!doctype html><p>', 'application/json', 'html'],
    ['<html><body>', 'text/plain', 'html'],
    ['<label>a</label>', 'text/plain', 'html'],
    ['<my-card>a</my-card>', null, 'html'],
    ['hello <b>you</b>', null, 'html'],
    ['<?xml version="1.0"?><!DOCTYPE html><html>', null, 'html'],
    ['\n<rss version="2.0">', 'text/html', 'xml'],
    ['<?xml version="1.0"?><catalog>', 'text/html', 'xml'],
    ['<catalog><Book/></catalog>', null, 'xml'],
    ['<table><row/></table>', 'text/xml', 'xml'],
    ['{"a":1}', 'text/html', 'json'],
    ['{"a":1}', 'text/xml', 'json'],
    ['plain words', 'application/octet-stream', 'text'],
    ['%PDF-1.7 ...', 'text/html', 'binary'],
  ])('%j as %s is %s', (body, contentType, kind) => {
    expect(sniffKind(Buffer.from(body), contentType)).toBe(kind);
  });

  test.each(['{"a":1}', '\ufeff{"a":1}', `)]}',\n{"a":1}`, 'show({"a":1});'])('%j is JSON', async (body) => {
    expect(await field(body, '$.a', { contentType: 'application/javascript' })).toBe(1);
  });

  test('what only starts like JSON is not', async () => {
    expect(await field('[1] <b>note</b>', 'b', { contentType: 'text/html' })).toBe('note');
  });

  test('XHTML may close any element in its start tag', async () => {
    const body =
      '<html xmlns="http://www.w3.org/1999/xhtml"><head><script src="a"/></head><body><p>a<br/>b</p></body></html>';
    expect(await field(body, 'p', { contentType: 'application/xhtml+xml' })).toBe('a b');
  });

  test.each([
    ['{"a":', 'application/json', 'parse', /not valid JSON/],
    ['['.repeat(100_000), 'application/json', 'parse', /nested more than 1000/],
    ['%PDF-1.7', 'application/pdf', 'unsupported_type', /application\/pdf/],
  ])('bad body %# is an error', async (body, contentType, code, reason) => {
    await expect(field(body, 'p', { contentType })).rejects.toMatchObject({
      code,
      message: expect.stringMatching(reason),
    });
  });

  test('a byte that the encoding lacks gives a warning', async () => {
    const { warnings } = await read(Buffer.from('<p>No\xebl', 'latin1'), {}, 'text/html; charset=utf-8');
    expect(warnings).toEqual(['read as utf-8, the text has unreadable characters (U+FFFD)']);
  });

  test('an empty body has no matches', async () => {
    expect((await read('', { extract: { fields: { p: 'p', x: '//p' } } }, 'text/html')).data).toEqual({
      p: null,
      x: null,
    });
  });
});

describe('links', () => {
  test('are absolute and distinct, and bad ones are passed over', async () => {
    const body = anchors(
      'a#1',
      'a#2',
      ' /b\n',
      'http://[x]/',
      'http://',
      'javascript:go()',
      'mailto:a@b.test',
      '/50%-off',
    );
    expect((await crawl(`${body}<area href="//u:p@c.test"><iframe src="?f"></iframe>`)).links).toEqual([
      'http://site.test/dir/a',
      'http://site.test/b',
      'http://site.test/50%-off',
      'http://c.test/',
      'http://site.test/dir/page?f',
    ]);
  });

  test.each([
    ['<base target=x><base href="/docs/"><base href="/no/">', 'http://site.test/docs/a'],
    ['<base href="http://[">', 'http://site.test/dir/a'],
    ['<base href="javascript:x">', 'http://site.test/dir/a'],
  ])('follow %s', async (base, url) => {
    expect((await crawl(anchors('a') + base)).links).toEqual([url]);
  });

  test("a query is sent in the page's encoding", async () => {
    const body = Buffer.from(anchors('/\xe9?q=\xe9'), 'latin1');
    expect((await crawl(body, {}, 'text/html; charset=latin1')).links).toEqual(['http://site.test/%C3%A9?q=%E9']);
  });

  test.each(['a[rel]', 'li.next', 'span', '//a[@rel]/@href'])('%s names the next page alone', async (next) => {
    const body = `${anchors('1')}<li class=next><a rel=next href=2><span>more</span></a></li>`;
    expect(await crawl(body, { next })).toMatchObject({ links: [], nextLinks: ['http://site.test/dir/2'] });
  });

  test('are found in feeds and JSON', async () => {
    expect((await crawl('<rss><item><link>/1</link></item></rss>', {}, 'text/xml')).links).toEqual([
      'http://site.test/1',
    ]);
    expect((await crawl('{"next":"?p=2"}', { next: '$.next' })).nextLinks).toEqual([`${URL_OF_PAGE}?p=2`]);
  });

  test('joining strings gives what the URL parser gives', () => {
    const parts = [
      '/',
      '/',
      '../',
      './',
      '..',
      '.',
      '%2e',
      '%2E',
      'a',
      'b.html',
      '?',
      ':',
      '@',
      '#',
      ' ',
      '\\',
      "'",
      'é',
      '//',
    ];
    const starts = [
      '',
      '',
      '',
      'http://b.test',
      'https://B.test',
      'http://1.2',
      'http://a..test',
      'http://xn--a.test',
      'http:',
    ];
    const href = fc.tuple(fc.constantFrom(...starts), fc.array(fc.constantFrom(...parts), { maxLength: 6 }));
    const base = fc.constantFrom(
      'http://a/',
      'https://u:p@s.test:8/d/e/f?q=/x#y',
      'http://s.test/d//e/',
      'file:///d/',
      '',
    );
    const property = fc.property(href, base, ([start, rest], baseUrl) => {
      const written = start + rest.join('');
      return linkResolver(baseUrl, 'utf-8')(written) === fetchableUrl(written, baseUrl);
    });
    fc.assert(property, { seed: 4, numRuns: 30_000 });
  });
});

test.each([
  [`<meta content="0; URL='new'" http-equiv="Refresh">`, 'http://site.test/dir/new'],
  ['<meta http-equiv=refresh content="300; url=/new">', null],
  ['<meta http-equiv=refresh content="0">', null],
  ['<noscript><meta http-equiv=refresh content="0;url=/no-js"></noscript>', null],
])('%s redirects to %s', async (body, refresh) => {
  expect((await crawl(body)).refresh).toBe(refresh);
});
