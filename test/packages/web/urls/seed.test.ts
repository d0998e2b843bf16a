import { expect, test } from '@jest/globals';
import { countRange, expandRange } from '../../../../packages/web/urls/range.js';
import { readSeedUrl } from '../../../../packages/web/urls/seed.js';

test.each([
  [' https://a.example/x?b=1&a#top ', 'https://a.example/x?b=1&a'],
  ['HTTP://A.Example', 'http://a.example/'],
  ['a.example/x', 'https://a.example/x'],
  ['//a.example/x', 'https://a.example/x'],
  ['bücher.example/ä', 'https://xn--bcher-kva.example/%C3%A4'],
  ['a.example:443', 'https://a.example/'],
  ['a.example:8080/x', 'http://a.example:8080/x'],
  ['shop:8080', 'http://shop:8080/'],
  ['localhost', 'http://localhost/'],
  ['127.0.0.1/x', 'http://127.0.0.1/x'],
  ['[::1]:81', 'http://[::1]:81/'],
  ['https://a.example/my file.pdf', 'https://a.example/my%20file.pdf'],
])('%s is read as %s', (text, url) => {
  expect(readSeedUrl(text)).toEqual({ url });
});

test.each([
  ['', /empty/],
  ['pens', /not a URL/],
  ['12.50', /not a URL/],
  ['12:30', /not a URL/],
  ['/page', /not a URL/],
  ['ann@a.example', /not a URL/],
  ['ftp://a.example/', /not ftp:/],
  ['mailto:ann@a.example', /not mailto:/],
  ['http://', /host/],
  ['https://a.example/\nb', /line break/],
  ['https://a.example/ https://b.example/', /one URL/],
  [`https://a.example/${'é'.repeat(2000)}`, /8192/],
])('refusal %#', (text, reason) => {
  expect(readSeedUrl(text)).toEqual({ reason: expect.stringMatching(reason) });
});

test.each(['https://ann:hunter2@a.example/', 'ann:hunter2@a.example'])('%s keeps its password to itself', (text) => {
  const answer = JSON.stringify(readSeedUrl(text));
  expect(answer).toContain('request.auth');
  expect(answer).not.toContain('hunter2');
});

test.each([
  ['/p', ['/p']],
  ['/{a..b}', ['/{a..b}']],
  ['/{1..3}', ['/1', '/2', '/3']],
  ['/{08..10}', ['/08', '/09', '/10']],
  ['/{3..1}', ['/3', '/2', '/1']],
  ['/{0..50..20}', ['/0', '/20', '/40']],
  ['/{1..2}/{5..6}.html', ['/1/5.html', '/1/6.html', '/2/5.html', '/2/6.html']],
])('the range %s', (text, urls) => {
  expect([...expandRange(text)]).toEqual(urls);
  expect(countRange(text)).toBe(urls.length);
});

test('a vast range is counted and started without being made', () => {
  const text = '/{1..1000000000}/{1..1000000}';
  const [first] = expandRange(text);
  expect([first, countRange(text)]).toEqual(['/1/1', 1e15]);
});
