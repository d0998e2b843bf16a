import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { newClient, openVisit } from './support/client.js';
import { closedOrigin, redirect, startRawSite, startSite, until } from './support/servers.js';

describe('keep-alive', () => {
  test('pages, errors, redirects and later visits share one connection', async () => {
    const site = await startSite(
      ({ url }) => ({ '/gone': { status: 404, body: 'no' }, '/old': redirect('/') })[url] ?? 'ok',
    );
    const client = newClient();
    for (const path of ['/', '/gone', '/old', '/']) await openVisit({}, { client }).get(site.origin + path);
    expect([site.requests.length, site.connections]).toEqual([5, 1]);
  });

  const dropsSecondRequest = () => {
    const used = new Set();
    return startSite(({ socket }) => (used.has(socket) ? void socket.destroy() : (used.add(socket), 'ok')));
  };

  test('a GET that meets a stale connection is repeated on a new one, in a turn of its own', async () => {
    const { origin } = await dropsSecondRequest();
    const { read, turns } = openVisit();
    expect([await read(origin), await read(origin), turns.taken, turns.done]).toEqual(['ok', 'ok', 3, 3]);
  });

  test('a POST is not', async () => {
    const { origin, requests } = await dropsSecondRequest();
    const { read } = openVisit({ method: 'POST' });
    expect([await read(origin), await read(origin), requests.length]).toEqual(['ok', '!connection', 2]);
  });

  test('a server that closes without saying so loses no page', async () => {
    const { origin } = await startRawSite('HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok');
    const { read } = openVisit();
    for (let page = 0; page < 20; page += 1) expect(await read(origin)).toBe('ok');
  });

  test('idle connections are bounded over many hosts, and the newest are kept', async () => {
    const sites = await Promise.all(
      Array.from({ length: 12 }, (_, n) => startSite(undefined, { host: `127.0.1.${n + 1}` })),
    );
    for (const { server } of sites) server.keepAliveTimeout = 60_000;
    const { get } = openVisit({}, { client: newClient({ maxIdleConnections: 3 }) });
    for (const { origin } of sites) await get(origin);
    await until(() => sites.filter(({ sockets }) => sockets.size > 0).length <= 3);
    expect(sites.map(({ sockets }) => sockets.size).join('')).toBe('000000000111');
  });

  test('a refused connection is retryable, and its turn ends', async () => {
    const { get, turns } = openVisit();
    expect(await get(await closedOrigin())).toMatchObject({
      code: 'connection',
      retryable: true,
      message: 'the connection was refused',
    });
    expect(turns).toEqual({ taken: 1, sent: 0, answered: 0, done: 1 });
  });
});

describe('the timeout', () => {
  test('ends a silent server and a dripping body', async () => {
    const silent = await startRawSite(() => {});
    const dripping = await startRawSite(async (socket) => {
      for (socket.write('HTTP/1.1 200 OK\r\n\r\n'); !socket.destroyed; await sleep(10)) socket.write('a');
    });
    for (const { origin, sockets } of [silent, dripping]) {
      expect(await openVisit({ timeoutMs: 200 }).get(origin)).toMatchObject({ code: 'timeout', retryable: true });
      await until(() => sockets.size === 0);
    }
  });

  test('covers all the redirects', async () => {
    const { origin } = await startSite(() => sleep(100, redirect('/')));
    expect(await openVisit({ timeoutMs: 350 }).read(origin)).toBe('!timeout');
  });

  test('leaves out the wait for a turn', async () => {
    const { origin } = await startSite();
    const turn = () => sleep(2100, { sent() {}, answered() {}, done() {} });
    const outcome = await openVisit({ timeoutMs: 2000 }).get(origin, { pace: { turn } });
    expect(outcome.kind).toBe('response');
    expect(outcome.durationMs).toBeLessThan(2100);
  });
});

describe('calling off', () => {
  test('the signal rejects the fetch and closes its connection', async () => {
    const controller = new AbortController();
    const site = await startRawSite(() => controller.abort('stop'));
    const { get, turns } = openVisit();
    await expect(get(site.origin, { signal: controller.signal })).rejects.toBe('stop');
    await until(() => site.sockets.size === 0);
    expect(turns.done).toBe(1);
  });

  test('nothing is sent when the signal fires as the turn begins or is used', async () => {
    const { origin, requests } = await startSite();
    for (const moment of ['turn', 'sent']) {
      const controller = new AbortController();
      const abortAt = (now) => now === moment && controller.abort('stop');
      const turn = async () => (abortAt('turn'), { sent: () => abortAt('sent'), answered() {}, done() {} });
      await expect(openVisit().get(origin, { signal: controller.signal, pace: { turn } })).rejects.toBe('stop');
    }
    await openVisit().get(`${origin}/last`);
    expect(requests.map(({ url }) => url)).toEqual(['/last']);
  });

  test('a pace that rejects rejects the fetch', async () => {
    const { origin } = await startSite();
    await expect(openVisit().get(origin, { pace: { turn: () => Promise.reject('late') } })).rejects.toBe('late');
  });

  test('closing the client ends the requests under way', async () => {
    const client = newClient();
    const { origin } = await startRawSite(() => client.close());
    expect(await openVisit({}, { client }).read(origin)).toBe('!cancelled');
  });
});

describe('post', () => {
  const hook = { headers: { 'Content-Type': 'application/json' }, body: '{"a":"ä"}', timeoutMs: 20_000 };

  test('sends once, with the userinfo as credentials, and follows no redirect', async () => {
    const { origin, requests } = await startSite(() => redirect('/other', 307));
    expect(await newClient().post({ ...hook, url: `${origin.replace('//', '//a:b@')}/in` })).toEqual({ status: 307 });
    const headers = { authorization: 'Basic YTpi', 'content-type': 'application/json' };
    expect(requests).toMatchObject([{ method: 'POST', url: '/in', body: hook.body, headers }]);
  });

  test('throws a named error when there is no answer', async () => {
    const { origin } = await startRawSite(() => {});
    await expect(newClient().post({ ...hook, url: origin, timeoutMs: 50 })).rejects.toMatchObject({
      name: 'PageError',
      code: 'timeout',
    });
  });
});
