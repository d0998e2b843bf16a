import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { parseRetryAfterMs } from '../../../packages/http/index.js';
import { openVisit, textOf } from './support/client.js';
import { startRawSite, startSite } from './support/servers.js';

const withHead = (lines, body = 'ok') => `HTTP/1.1 200 OK\r\n${lines}\r\n\r\n${body}`;
const CHUNKED = 'Transfer-Encoding: chunked';
const fetchRaw = async (answer) => openVisit().get((await startRawSite(answer)).origin);

describe('what browsers read', () => {
  test.each([
    ['a 200 kB header', withHead(`X-Big: ${'a'.repeat(200_000)}`)],
    ['3,000 headers', withHead(Array.from({ length: 3000 }, (_, n) => `X-${n}: 1`).join('\r\n'))],
    ['bare line feeds', 'HTTP/1.1 200 OK\nContent-Length: 2\n\nok'],
    ['mixed line endings', 'HTTP/1.1 200 OK\r\nA: 1\nContent-Length: 2\r\n\nok'],
    ['no reason phrase', 'HTTP/1.1 200\r\n\r\nok'],
    ['a loose status line', 'http/1.1  200OK\r\n\r\nok'],
    ['an unknown version', 'HTTP/1.2 200 OK\r\n\r\nok'],
    ['a byte-order mark first', '\xEF\xBB\xBFHTTP/1.1 200 OK\r\n\r\nok'],
    ['a blank line first', '\r\nHTTP/1.1 200 OK\r\n\r\nok'],
    ['HTTP/1.0 without a length', 'HTTP/1.0 200 OK\r\n\r\nok'],
    ['a space before the colon', withHead('Content-Length : 2')],
    ['a space in a name', withHead('Bad Name: 1')],
    ['a line without a colon', withHead('Warning from line 3')],
    ['an empty name', withHead(': 1')],
    ['control characters in a value', withHead('X-Odd: a\x01\x7F\x00b')],
    ['a folded line', withHead('X-Long: a\r\n b')],
    ['the same length twice', withHead('Content-Length: 2\r\nContent-Length: 2')],
    ['a list of lengths', withHead('Content-Length: 2, 2')],
    ['a length that is no number', withHead('Content-Length: abc')],
    ['a negative length', withHead('Content-Length: -1')],
    ['bytes after the stated length', withHead('Content-Length: 2', 'ok\n\nmore')],
    ['both a length and chunks', withHead(`Content-Length: 77\r\n${CHUNKED}`, '2\r\nok\r\n0\r\n\r\n')],
    ['chunked twice', withHead(`${CHUNKED}\r\n${CHUNKED}`, '2\r\nok\r\n0\r\n\r\n')],
    ['an identity transfer coding', withHead('Transfer-Encoding: identity\r\nContent-Length: 2')],
    ['spaces after a chunk size', withHead(CHUNKED, '2  \r\nok\r\n0\r\n\r\n')],
    ['bare line feeds in chunks', withHead(CHUNKED, '2\nok\n0\n\n')],
    ['chunk extensions and trailers', withHead(CHUNKED, '2;a=b\r\nok\r\n0\r\nX-Sum: 1\r\n\r\n')],
    ['an offer to upgrade', withHead('Upgrade: h2\r\nConnection: Upgrade\r\nContent-Length: 2')],
    ['100 Continue', `HTTP/1.1 100 Continue\r\n\r\n${withHead('Content-Length: 2')}`],
    ['103 Early Hints', `HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n${withHead('Content-Length: 2')}`],
  ])('%s', async (_name, answer) => {
    expect(textOf(await fetchRaw(answer))).toBe('ok');
  });

  test('a sloppy head that comes a byte at a time', async () => {
    const outcome = await fetchRaw(async (socket) => {
      for (const byte of 'HTTP/1.1 200 OK\nA b\nX-A : 1\r\n\t2\n\r\nok')
        await sleep(1, socket.setNoDelay().write(byte));
      socket.end();
    });
    expect([textOf(outcome), outcome.headers]).toEqual(['ok', { 'x-a': '1 2' }]);
  });

  test('repeated headers are joined, and cookies are left out', async () => {
    const types = 'Content-Type: text/plain\r\nContent-Type: text/html; charset=koi8-r\r\nContent-Type: text/html';
    const { headers } = await fetchRaw(
      withHead(`Vary: a\r\nVARY: b \r\nSet-Cookie: s=1\r\nConstructor: x\r\n${types}`),
    );
    expect(headers).toEqual({ vary: 'a, b', constructor: 'x', 'content-type': 'text/html; charset=koi8-r' });
  });

  test('the lenient repeat takes a turn, and the next page needs none', async () => {
    const site = await startRawSite('HTTP/1.1 200 OK\nContent-Length: 2\nConnection: keep-alive\n\nok');
    const { read, turns } = openVisit();
    expect([await read(site.origin), await read(site.origin)]).toEqual(['ok', 'ok']);
    expect([turns.taken, turns.sent, turns.done, site.connections]).toEqual([3, 3, 3, 3]);
  });
});

describe('what they do not', () => {
  test.each([
    ['another protocol', 'SSH-2.0-OpenSSH_9.2\r\n'],
    ['a body without a head', '<html><p>ok</p></html>'],
    ['a 300 kB header', withHead(`X-Big: ${'a'.repeat(300_000)}`)],
    ['two different lengths', withHead('Content-Length: 2\r\nContent-Length: 1')],
    ['a chunk size that is no number', withHead(CHUNKED, 'zz\r\nok\r\n0\r\n\r\n')],
    ['a switch of protocols', 'HTTP/1.1 101 Switching\r\nUpgrade: x\r\nConnection: upgrade\r\n\r\n'],
  ])('%s is a protocol error', async (_name, answer) => {
    expect(await fetchRaw(answer)).toMatchObject({ code: 'protocol', retryable: false });
  });

  const cutOff = [
    ['Content-Length: 9', 'ok'],
    ['Content-Length: 9', ''],
    [CHUNKED, '2\r\nok\r\n'],
    [CHUNKED, '9\r\nok'],
  ].flatMap(([line, body]) => ['A: 1', 'Connection: close', 'Sloppy line'].map((more) => [`${more}\r\n${line}`, body]));

  test.each(cutOff)('%j with the body %j is truncated', async (lines, body) => {
    expect(await fetchRaw(withHead(lines, body))).toMatchObject({ code: 'truncated', retryable: true, status: 200 });
  });

  test('a reset is not the end of a body without a length', async () => {
    let open;
    const { origin } = await startRawSite((socket) => (open = socket).write(withHead('Connection: close')));
    const turn = async () => ({ sent() {}, done() {}, answered: () => setImmediate(() => open.resetAndDestroy()) });
    expect(await openVisit().read(origin, { pace: { turn } })).toBe('!truncated');
  });

  test.each(['', 'HTTP/1.1 200 OK\r\nContent-'])('closing after %j is a connection error', async (answer) => {
    expect(await fetchRaw(answer)).toMatchObject({ code: 'connection', retryable: true, status: null });
  });
});

describe('statuses', () => {
  test.each([
    ...[408, 429, 500, 503, 522].map((status) => [status, true]),
    ...[300, 304, 400, 401, 403, 404, 410].map((status) => [status, false]),
  ])('%i is retryable: %s', async (status, retryable) => {
    const { origin } = await startSite(() => ({ status }));
    expect(await openVisit().get(origin)).toMatchObject({ code: 'http_status', status, retryable });
  });

  test('204, HEAD and a conditional 304 have no body, whatever length they state', async () => {
    const answer = async (status) =>
      (await startRawSite((socket) => socket.write(`HTTP/1.1 ${status} X\r\nContent-Length: 99999999\r\n\r\n`))).origin;
    expect(await openVisit().read(await answer(204))).toBe('');
    expect(await openVisit({ method: 'HEAD' }).read(await answer(200))).toBe('');
    expect(await openVisit().read(await answer(304), { headers: { 'If-None-Match': '"1"' } })).toBe('');
  });

  test('an error page that never ends is not waited for', async () => {
    const outcome = await fetchRaw((socket) => socket.write('HTTP/1.1 404 X\r\n\r\nnot'));
    expect(outcome).toMatchObject({ code: 'http_status', status: 404 });
  });

  test("a Retry-After date is measured by the site's clock", async () => {
    const headers = { date: 'Mon, 01 Jan 2001 00:00:00 GMT', 'retry-after': 'Mon, 01 Jan 2001 00:00:07 GMT' };
    const { origin } = await startSite(() => ({ status: 429, headers }));
    expect(await openVisit().get(origin)).toMatchObject({ retryAfterMs: 7000 });
  });

  test.each([
    ['2', 2000],
    [' 1.5 ', 1500],
    ['3, 3', 3000],
    ['9'.repeat(400), 86_400_000],
    ['Mon, 01 Jan 2001 00:00:09 GMT', 9000],
    ['Monday, 01-Jan-01 00:00:09 GMT', 9000],
    ['Mon Jan  1 00:00:09 2001', 9000],
    ['Sun, 31 Dec 2000 00:00:00 GMT', 0],
    ...['-1', 'soon', '', undefined].map((value) => [value, undefined]),
  ])('Retry-After, case %#', (value, waitMs) => {
    expect(parseRetryAfterMs(value, Date.UTC(2001, 0, 1))).toBe(waitMs);
  });
});
