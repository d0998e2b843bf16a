import { describe, expect, test } from '@jest/globals';
import { openVisit } from './support/client.js';
import { redirect, startRawSite, startSite } from './support/servers.js';

const startAt = (first) => startSite(({ url }) => (url === '/' ? first : url));

describe('requests', () => {
  test.each(['/list?print', '/index.php?/board/7/', '/a?', '/50%-off', '/a%2Fb%7e', '//x//y', '/?a=1&a=[2]|+%20'])(
    '%s goes out as written',
    async (path) => {
      const { origin } = await startAt('');
      expect(await openVisit().read(`${origin}${path}#part`)).toBe(path);
    },
  );

  test("the job's method and body are for its own URLs, and other pages get a plain GET", async () => {
    const { origin, requests } = await startSite();
    const { get } = openVisit(
      { method: 'POST', body: '{"q":"ä"}', userAgent: 'Bot/1', headers: { SOAPAction: 'x' } },
      { own: [origin] },
    );
    await get(origin);
    await get(origin, { asSpecified: false });
    expect(
      requests.map(({ method, body, headers }) => [method, body, headers['content-type'], headers['user-agent']]),
    ).toEqual([
      ['POST', '{"q":"ä"}', 'application/json', 'Bot/1'],
      ['GET', '', undefined, 'Bot/1'],
    ]);
    expect(requests[0].rawHeaders).toContain('SOAPAction');
  });

  test('a URL that cannot be requested is a failure', async () => {
    expect([await openVisit().read('ftp://127.0.0.1/'), await openVisit().read('http://')]).toEqual([
      '!protocol',
      '!protocol',
    ]);
  });
});

describe('redirects', () => {
  test.each([
    [301, 'POST', 'GET'],
    [302, 'POST', 'GET'],
    [302, 'PUT', 'PUT'],
    [303, 'PUT', 'GET'],
    [307, 'POST', 'POST'],
    [308, 'POST', 'POST'],
  ])('%i turns %s into %s', async (status, method, next) => {
    const { origin, requests } = await startAt(redirect('/new', status));
    const { get, turns } = openVisit({ method, body: 'a=1' });
    expect(await get(origin)).toMatchObject({ finalUrl: `${origin}/new`, status: 200, hops: 1 });
    expect(requests[1]).toMatchObject({ method: next, body: next === 'GET' ? '' : 'a=1' });
    expect(turns).toEqual({ taken: 2, sent: 2, answered: 2, done: 2 });
  });

  test.each([
    ['Location: /st\xC3\xA4dte', '/st%C3%A4dte'],
    ['Location: /voil\xC3\xA0', '/voil%C3%A0'],
    ['Location: /st\xE4dte?q=\xFC', '/st%E4dte?q=%FC'],
    ['Location:   /a b?c d  ', '/a%20b?c%20d'],
    ['location: ../x/./y#top', '/x/y'],
    ['Location: \\a\\b', '/a/b'],
    ['Location: /a\r\nLocation: /a', '/a'],
    ['Location: http://user:pw@b\xC3\xBCcher.example/', 'http://xn--bcher-kva.example/'],
  ])('%j leads to %s', async (line, target) => {
    const { origin } = await startRawSite(`HTTP/1.1 302 Found\r\n${line}\r\n\r\n`);
    expect(await openVisit().read(origin, { mayFollow: () => false })).toBe(`>${new URL(target, origin)}`);
  });

  test.each([
    ['0; url=/new', '/new'],
    ["3;URL='new'", '/new'],
    ['60; url=/new', 'old'],
    ['5', 'old'],
    ['0; url=/', 'old'],
    ['0; url=javascript:go()', 'old'],
  ])('Refresh: %s gives %s', async (refresh, text) => {
    const { origin } = await startAt({ headers: { refresh }, body: 'old' });
    expect(await openVisit().read(origin)).toBe(text);
  });

  test.each([
    [{ status: 302 }, 'http_status'],
    [redirect(''), 'http_status'],
    [redirect('mailto:a@b.example'), 'protocol'],
    [redirect('http://[bad/'), 'protocol'],
  ])('%j fails with %s', async (first, code) => {
    const { origin } = await startAt(first);
    expect(await openVisit().get(origin)).toMatchObject({ code, status: 302, retryable: false });
  });

  test('twenty are followed and no more, counting those of earlier batches', async () => {
    const { origin } = await startSite(({ url }) => (url === '/0' ? 'end' : redirect(`/${url.slice(1) - 1}`)));
    const { read } = openVisit();
    expect(await read(`${origin}/20`)).toBe('end');
    expect(await read(`${origin}/21`)).toBe('!too_many_redirects');
    expect(await read(`${origin}/2`, { hops: 19 })).toBe('!too_many_redirects');
  });

  test('a redirect to itself that sets a cookie is no loop', async () => {
    const { origin } = await startSite(
      ({ headers }) => headers.cookie ?? redirect('/', 302, { 'set-cookie': 'seen=1' }),
    );
    expect(await openVisit().read(origin)).toBe('seen=1');
  });

  test('a target that may not be followed here is handed back', async () => {
    const { origin, requests } = await startAt(redirect('/new#x', 303));
    const outcome = await openVisit({ method: 'POST' }).get(origin, { hops: 2, mayFollow: () => false });
    expect(outcome).toMatchObject({
      kind: 'redirect',
      finalUrl: `${origin}/new`,
      status: 303,
      hops: 3,
      asSpecified: false,
    });
    expect(requests).toHaveLength(1);
  });
});
