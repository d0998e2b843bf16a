import { expect, test } from '@jest/globals';
import { agentToken } from '../../../../packages/web/robots/policy.js';
import { MAX_ROBOTS_BYTES, parseRobots, sitemapsIn } from '../../../../packages/web/robots/index.js';

const parse = (text, agent = 'MyBot/1.0') => parseRobots(Buffer.from(text), agent);
const refused = (text, agent?) => parse(text, agent).rules.map(([, pattern]) => pattern);

test.each([
  ['Longline/0.1.0', 'longline'],
  ['  My_Bot-News (+https://example.com)', 'my_bot-news'],
  ['Shop24Bot/2', 'shop24bot'],
  ['Shop24Bot', ''],
  ['Mozilla/5.0 (compatible; MyBot/1.0; +https://example.com/bot)', 'mybot'],
  ['Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko; compatible; MyBot/2.1) Chrome/120.0 Safari/537.36', 'mybot'],
  ['Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0 MyBot/3', 'mybot'],
  ['Mozilla/5.0 (X11; Linux x86_64; rv:120.0) Gecko/20100101 Firefox/120.0', 'mozilla'],
])('%s answers to "%s"', (userAgent, token) => {
  expect(agentToken(userAgent)).toBe(token);
});

test('groups that name the crawler are merged and replace those for everyone', () => {
  const text = `Disallow: /orphan
    User-agent: *\nDisallow: /all
    User-agent: MYBOT/2.0\n\nUser-agent: other\nDisallow: /one
    User-agent: mybot-news\nDisallow: /news
    User-agent: mybot\nDisallow: /two # why`;
  expect(refused(text)).toEqual(['/one', '/two']);
  expect(refused(text, 'My/1')).toEqual(['/all']);
});

test('an empty group for the crawler frees it', () => {
  expect(refused('User-agent: mybot\nDisallow:\nUser-agent: *\nDisallow: /')).toEqual([]);
});

test('a name with digits finds its group', () => {
  expect(refused('User-agent: Shop24Bot\nDisallow: /', 'Shop24Bot/2')).toEqual(['/']);
});

const CLEAN = 'User-agent: *\nDisallow: /voilà\n';
test.each([
  ['a byte-order mark', Buffer.from(`\uFEFF${CLEAN}`)],
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16()],
  ['carriage returns', Buffer.from(CLEAN.replaceAll('\n', '\r'))],
  ['misspellings', Buffer.from('User agent : *\n\tDISALOW:/voilà  ')],
  ['no colons', Buffer.from('User-agent *\nDisallow /voilà')],
])('a file with %s reads like a clean one', (_, body) => {
  expect(parseRobots(body, 'MyBot').rules).toEqual([[false, '/voil%C3%A0']]);
});

test('binary junk becomes plain ASCII, which any store accepts', () => {
  const body = Buffer.from('User-agent: *\nDisallow: /a\0\xffb', 'latin1');
  expect(parseRobots(body, 'MyBot').rules).toEqual([[false, '/a%00%FFb']]);
});

test.each([
  ['2', 2000],
  ['0.25', 250],
  ['1,5', 1500],
  ['-3', 0],
  ['soon', 0],
  ['1e99', 86_400_000],
])('Crawl-delay: %s is %d ms', (value, ms) => {
  expect(parse(`User-agent: *\nCrawl-delay: ${value}`).crawlDelayMs).toBe(ms);
});

test("Crawl-delay neither ends a group nor takes another crawler's value", () => {
  const text = 'User-agent: mybot\nCrawl-delay: 1\n\nUser-agent: slowbot\nCrawl-delay: 60\nDisallow: /x';
  expect(parse(text)).toEqual({ rules: [[false, '/x']], crawlDelayMs: 1000 });
});

test('a rule that the size limit cuts is dropped, not shortened', () => {
  const head = 'User-agent: *\nDisallow: /a\n#'.padEnd(MAX_ROBOTS_BYTES - '\nDisallow: /'.length, '-');
  expect(refused(`${head}\nDisallow: /private\nDisallow: /b\n`)).toEqual(['/a']);
});

test('sitemaps are found anywhere, resolved, and listed once', () => {
  const text =
    'SITEMAP: /a.xml\nUser-agent: x\nSitemap:https://b.test/é.xml\nSitemap: /a.xml\nSitemap: ftp://c/\nSitemap:';
  expect(sitemapsIn(Buffer.from(text), 'http://a.test/robots.txt')).toEqual([
    'http://a.test/a.xml',
    'https://b.test/%C3%A9.xml',
  ]);
});
