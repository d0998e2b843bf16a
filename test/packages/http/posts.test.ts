import net from 'node:net';
import { expect, test } from '@jest/globals';
import { openVisit } from './support/client.js';
import { startHttpProxy } from './support/proxies.js';
import { listen, redirect, startSite } from './support/servers.js';

const POST = { method: 'POST', body: 'a=1' };
const OK = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok';

/** Gives these bytes for each request, and keeps the connection open. */
async function startRawApi(answer: string) {
  const state = { posts: 0 };
  const server = net.createServer((socket) =>
    socket.on('data', (chunk) => `${chunk}`.endsWith(POST.body) && ((state.posts += 1), socket.write(answer))),
  );
  return Object.assign(await listen(server), { state });
}

test.each([
  ['an unasked 100 Continue', `HTTP/1.1 100 Continue\r\n\r\n${OK}`, 'ok', 1],
  ['bare line feeds', OK.replaceAll('\r', ''), 'ok', 1],
  ['chunks', 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\n\r\n', 'ok', 1],
  ['a 204', 'HTTP/1.1 204 No Content\r\n\r\n', '', 1],
  ['bytes past the stated length', `${OK}HTTP/1.1 200 OK\r\n`, 'ok', 2],
  ['Connection: close', OK.replace('\r\n', '\r\nConnection: close\r\n'), 'ok', 2],
  ['no HTTP', 'SSH-2.0-OpenSSH\r\n\r\n', '!protocol', 2],
])(
  'a POST answered with %s is sent once, and only an exact answer keeps the connection',
  async (_, answer, text, connections) => {
    const api = await startRawApi(answer);
    const { read } = openVisit(POST);
    expect([await read(api.origin), await read(api.origin)]).toEqual([text, text]);
    expect([api.state.posts, api.connections]).toEqual([2, connections]);
  },
);

test('large bodies go both ways on a kept connection', async () => {
  const site = await startSite(({ body }) => body);
  const body = 'é'.repeat(500_000);
  const { read } = openVisit({ method: 'POST', body });
  for (let nth = 0; nth < 3; nth += 1) expect((await read(site.origin)) === body).toBe(true);
  expect(site.connections).toBe(1);
});

test('a POST that a proxy may have passed on goes to no second proxy; one that it refused does', async () => {
  const site = await startSite();
  const gaveUp = await startSite(() => ({ status: 504, headers: { 'x-squid-error': 'ERR_READ_TIMEOUT 0' } }));
  const [refusing, working] = [await startHttpProxy({ login: 'a:b' }), await startHttpProxy()];
  const readBy = (first: string) => openVisit({ ...POST, proxies: [first, working.origin] }).read(site.origin);
  expect([await readBy(gaveUp.origin), site.requests.length]).toEqual(['!proxy', 0]);
  expect(await readBy(refusing.origin)).toBe('ok');
});

test('a new login repeats a POST that was turned away, and leaves one that was taken to its retry', async () => {
  let tokens = 0;
  const site = await startSite(({ url, headers }) => {
    if (url === '/token') return JSON.stringify({ access_token: `t${(tokens += 1)}` });
    if (url === '/order') return redirect('/receipt', 303);
    const wanted = { '/first': 'Bearer t1', '/search': 'Bearer t2' }[url];
    return headers.authorization === wanted ? 'found' : { status: 401 };
  });
  const auth = { type: 'oauth2', tokenUrl: `${site.origin}/token`, clientId: 'app', clientSecret: 'secret' };
  const { get, read } = openVisit({ ...POST, auth }, { own: [site.origin] });
  expect([await read(`${site.origin}/first`), await read(`${site.origin}/search`)]).toEqual(['found', 'found']);
  expect(await get(`${site.origin}/order`)).toMatchObject({ code: 'auth', retryable: true });
  expect(site.paths().filter((path) => path === '/order')).toHaveLength(1);
});
