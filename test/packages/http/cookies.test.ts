import { describe, expect, test } from '@jest/globals';
import { sessionEntrySchema } from '../../../packages/contracts/session-entry.js';
import { CookieJar } from '../../../packages/http/session/cookie-jar.js';
import { siteOf } from '../../../packages/http/site.js';
import { newClient, openVisit } from './support/client.js';
import { redirect, startSite } from './support/servers.js';

function jarWith(url, lines, entries = []) {
  const jar = new CookieJar(entries);
  jar.store(new URL(url), lines);
  return jar;
}

describe('the jar', () => {
  test.each([
    ['www.Shop.co.uk', 'shop.co.uk'],
    ['shop.example.', 'shop.example'],
    ['a.b.github.io', 'b.github.io'],
    ['127.0.0.1', '127.0.0.1'],
    ['[::1]', '::1'],
    ['intranet', 'intranet'],
  ])('keeps the cookies of %s under %s', (host, site) => expect(siteOf(host)).toBe(site));

  test.each([
    ['a=1', 'https://www.shop.co.uk/dir/x', 'a=1'],
    ['a=1', 'https://www.shop.co.uk/', ''],
    ['a=1; Path=/', 'https://shop.co.uk/', ''],
    ['a=1; Path=/; Domain=.shop.co.uk', 'http://img.shop.co.uk/', 'a=1'],
    ['a=1; Path=/; Domain=co.uk', 'https://www.shop.co.uk/', ''],
    ['a=1; Path=/; Domain=img.shop.co.uk', 'https://img.shop.co.uk/', ''],
    ['a=1; Path=/; Secure', 'http://www.shop.co.uk/', ''],
    ['a=1; Path=/; Max-Age=0', 'https://www.shop.co.uk/', ''],
    ['a=1; Path=/; Expires=Thu, 01-Jan-1970 00:00:01 GMT', 'https://www.shop.co.uk/', ''],
    ['a=1; Path=/; Max-Age=60; Expires=Thu, 01 Jan 1970 00:00:01 GMT', 'https://www.shop.co.uk/', 'a=1'],
    ['a={"b": "c, \xC3\xA4"}; Path=/', 'https://www.shop.co.uk/', 'a={"b": "c, \xC3\xA4"}'],
    ['a=citt\xC3\xA0; Path=/', 'https://www.shop.co.uk/', 'a=citt\xC3\xA0'],
    ['a=1; Path=/caf%C3%A9', 'https://www.shop.co.uk/café/x', 'a=1'],
    ['a=1; Path=/; SameSite=Strict', 'https://www.shop.co.uk/', 'a=1'],
    ['nameless; Path=/', 'https://www.shop.co.uk/', 'nameless'],
    ['__Host-a=1; Path=/', 'https://www.shop.co.uk/', ''],
    ['__Host-a=1; Path=/; Secure', 'https://www.shop.co.uk/', '__Host-a=1'],
  ])('%j gives %s the cookie %j, also in another worker', (line, url, header) => {
    const jar = jarWith('https://www.shop.co.uk/dir/page', [line]);
    expect([jar, new CookieJar(jar.changes())].map((each) => each.headerFor(new URL(url), []))).toEqual([
      header,
      header,
    ]);
  });

  test.each(['intranet', 'localhost', '[::1]', 'shop.example.', 'a_b.test'])('%s gets its own cookies', (host) => {
    expect(jarWith(`http://${host}/`, ['a=1']).headerFor(new URL(`http://${host}/`), [])).toBe('a=1');
  });

  test('an address may name itself as the domain', () => {
    expect(jarWith('http://127.0.0.1/', ['a=1; Domain=127.0.0.1']).headerFor(new URL('http://127.0.0.1/'), [])).toBe(
      'a=1',
    );
  });

  test('only what changed is reported', () => {
    const before = jarWith('http://a.test/', ['keep=1', 'drop=1', 'edit=1']).changes();
    const changes = jarWith('http://a.test/', ['drop=; Max-Age=-1', 'edit=2'], before).changes();
    expect(changes.map(({ key, value }) => [key.split(';').at(-1), value && JSON.parse(value).value])).toEqual([
      ['drop', null],
      ['edit', '2'],
    ]);
  });

  test('is bounded in count and size, and keeps the newest', () => {
    const flood = (value) =>
      jarWith(
        'http://a.test/',
        Array.from({ length: 1000 }, (_, n) => `c${n}=${value}`),
      ).changes();
    expect([flood('1').length, flood('a'.repeat(4000)).length, flood('a'.repeat(4100)).length]).toEqual([180, 16, 0]);
    expect(sessionEntrySchema.array().parse(flood('1')).at(-1).key).toMatch(/c999$/);
  });

  test('passes over damaged entries', () => {
    const [entry] = jarWith('http://a.test/', ['a=1']).changes();
    const damaged = ['{', '{}', entry.value.replace('"1"', '"1\\r\\nX: y"')].map((value) => ({ ...entry, value }));
    expect(new CookieJar(damaged).headerFor(new URL('http://a.test/'), [])).toBe('');
  });
});

describe('credentials', () => {
  const echo = ({ url, headers }) =>
    url === '/set' ? { headers: { 'set-cookie': 'sid=new' } } : (headers.cookie ?? '');

  test("the site's cookie replaces the job's, reaches the next visit and no other job", async () => {
    const { origin } = await startSite(echo);
    const [client, request, own] = [newClient(), { cookies: { sid: 'old' }, headers: { Cookie: 'b=2' } }, [origin]];
    const first = openVisit(request, { client, own });
    expect(await first.read(origin)).toBe('b=2; sid=old');
    await first.get(`${origin}/set`);
    expect(await openVisit(request, { own, session: first.changes() }).read(origin)).toBe('b=2; sid=new');
    expect(await openVisit({}, { client }).read(origin)).toBe('');
  });

  test.each([
    [{ type: 'basic', username: 'ann', password: 'pä:ss' }, 'Basic YW5uOnDDpDpzcw=='],
    [{ type: 'bearer', token: 'a.b.c' }, 'Bearer a.b.c'],
  ])('%j and the other secrets do not follow a redirect to another port', async (auth, authorization) => {
    const other = await startSite();
    const home = await startSite(() => redirect(other.origin));
    const request = { auth, cookies: { a: '1' }, headers: { 'X-Api-Key': 'k', 'Accept-Language': 'de' } };
    await openVisit(request, { own: [home.origin] }).get(home.origin);
    const seen = ({ requests: [{ headers }] }) =>
      ['authorization', 'cookie', 'x-api-key', 'accept-language'].map((name) => headers[name]);
    expect(seen(home)).toEqual([authorization, 'a=1', 'k', 'de']);
    expect(seen(other)).toEqual([undefined, undefined, undefined, 'de']);
  });

  test('a body with a password does not follow a 307 to another origin', async () => {
    const other = await startSite();
    const { origin } = await startSite(() => redirect(other.origin, 307));
    const { read } = openVisit({ method: 'POST', body: 'user=a&password=b' }, { own: [origin] });
    expect([await read(origin), other.connections]).toEqual(['!auth', 0]);
  });

  test('userinfo is for its own origin, and is in no outcome', async () => {
    const other = await startSite();
    const home = await startSite(({ url }) => redirect(url === '/' ? '/next' : other.origin));
    const outcome = await openVisit().get(home.origin.replace('//', '//a%40b:c@'));
    const sent = [...home.requests, ...other.requests].map(({ headers }) => headers.authorization);
    expect([sent, outcome.finalUrl]).toEqual([['Basic YUBiOmM=', 'Basic YUBiOmM=', undefined], `${other.origin}/`]);
  });

  test('refused credentials are an auth failure', async () => {
    const { origin } = await startSite(() => ({ status: 401 }));
    const outcome = await openVisit({ auth: { type: 'bearer', token: 't' } }, { own: [origin] }).get(origin);
    expect(outcome).toMatchObject({ code: 'auth', status: 401, retryable: false });
  });
});
