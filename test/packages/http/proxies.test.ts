import http2 from 'node:http2';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { requestSchema } from '../../../packages/contracts/request-spec.js';
import { describeWith } from '../../support/programs.js';
import { LOOPBACK_NAMES, makeCertificate } from './support/certificates.js';
import { newClient, openVisit } from './support/client.js';
import { startDns } from './support/dns.js';
import { startHttpProxy, startSocksProxy } from './support/proxies.js';
import { closedOrigin, startRawSite, startSite } from './support/servers.js';

const LOGIN = 'ann:p@ss/word';
const withLogin = ({ origin }, password = 'p%40ss%2Fword') => origin.replace('//', `//ann:${password}@`);

describe.each([
  ['HTTP', startHttpProxy],
  ['SOCKS5', startSocksProxy],
])('a %s proxy', (_name, startProxy) => {
  test('carries a request to a name that only it knows, and the site sees no credentials', async () => {
    const [site, proxy, { dnsServers }] = [await startSite(), await startProxy({ login: LOGIN }), await startDns({})];
    const { read } = openVisit({ proxies: [withLogin(proxy)] }, { client: newClient({ dnsServers }) });
    expect(await read(`http://inner.test:${site.port}/a?b`)).toBe('ok');
    expect(proxy.asked).toEqual([expect.stringContaining(`inner.test:${site.port}`)]);
    expect(site.requests).toMatchObject([{ url: '/a?b', headers: { host: `inner.test:${site.port}` } }]);
    expect(site.requests[0].headers).not.toHaveProperty('proxy-authorization');
  });

  test('that refuses the password is reported without it', async () => {
    const [site, proxy] = [await startSite(), await startProxy({ login: LOGIN })];
    const outcome = await openVisit({ proxies: [withLogin(proxy, 'hunter2')] }).get(site.origin);
    expect(outcome).toMatchObject({
      code: 'proxy',
      retryable: true,
      status: null,
      message: expect.stringContaining(proxy.origin),
    });
    expect(JSON.stringify(outcome)).not.toMatch(/hunter2|ann:/);
  });

  test('is no way round the guard, and is guarded itself', async () => {
    const [site, proxy] = [await startSite(undefined, { host: '127.0.0.2' }), await startProxy()];
    for (const allowed of [proxy.host, site.host]) {
      const { read } = openVisit({ proxies: [proxy.origin] }, { client: newClient({ allowPrivate: [allowed] }) });
      expect(await read(site.origin)).toBe('!blocked_address');
    }
    expect(proxy.connections).toBe(0);
  });

  test('gives a bare socket, passing over a dead proxy', async () => {
    const [site, proxy] = [await startRawSite('pong'), await startProxy({ login: LOGIN })];
    const request = requestSchema.parse({ proxies: [await closedOrigin(), withLogin(proxy)] });
    const socket = await newClient().connect({ jobId: 'a', request, host: site.host, port: site.port });
    socket.write('ping');
    expect([await text(socket), proxy.asked.length]).toEqual(['pong', 1]);
  });
});

describe('rotation', () => {
  test('requests take the proxies in turn, across visits', async () => {
    const [site, first, second] = [await startSite(), await startHttpProxy(), await startSocksProxy()];
    const job = { client: newClient(), jobId: 'a' };
    for (let page = 0; page < 6; page += 1)
      await openVisit({ proxies: [first.origin, second.origin] }, job).get(site.origin);
    expect([site.requests.length, first.asked.length, second.connections]).toEqual([6, 3, 1]);
  });

  test.each([
    ['closes at once', ''],
    ['wants a password', 'HTTP/1.1 407 X\r\n\r\n'],
    ['is a bad gateway', 'HTTP/1.1 502 X\r\n\r\n'],
    ['names its own error', 'HTTP/1.1 503 X\r\nX-Squid-Error: ERR_DNS_FAIL 0\r\n\r\n'],
  ])('one that %s costs no page, and is rested', async (_name, answer) => {
    const [site, bad, good] = [await startSite(), await startRawSite(answer), await startHttpProxy()];
    const { read } = openVisit({ proxies: [bad.origin, good.origin] });
    for (let page = 0; page < 4; page += 1) expect(await read(site.origin)).toBe('ok');
    expect(bad.connections).toBe(1);
  });

  test("a site's own 502 stays the site's", async () => {
    const site = await startSite(() => ({ status: 502 }));
    const proxies = [await startHttpProxy(), await startHttpProxy(), await startHttpProxy()].map(
      ({ origin }) => origin,
    );
    expect(await openVisit({ proxies }).get(site.origin)).toMatchObject({ code: 'http_status', status: 502 });
    expect(site.requests).toHaveLength(2);
  });

  test('when all fail, nothing goes out directly', async () => {
    const [site, silent] = [await startSite(), await startRawSite(() => {})];
    const proxies = [await closedOrigin(), 'http://proxy.invalid', silent.origin.replace('http', 'socks5')];
    expect([await openVisit({ proxies, timeoutMs: 1000 }).read(site.origin), site.connections]).toEqual(['!proxy', 0]);
  });
});

describeWith('openssl')('TLS through proxies', () => {
  let ca, leaf;

  beforeAll(() => {
    ca = makeCertificate('authority');
    leaf = makeCertificate('site', { issuer: ca, names: LOOPBACK_NAMES });
  });

  const secure = (createServer) => ({ scheme: 'https', create: (listener) => createServer(leaf, listener) });
  const kinds = [
    ['HTTP', () => startHttpProxy({ login: LOGIN })],
    ['HTTPS', () => startHttpProxy({ login: LOGIN, ...secure(https.createServer) })],
    ['SOCKS5', () => startSocksProxy({ login: LOGIN })],
  ];

  test.each(kinds)('a %s proxy tunnels HTTP/1.1 and HTTP/2, and pins still hold', async (_name, startProxy) => {
    const proxy = await startProxy();
    const proxies = [withLogin(proxy)];
    for (const [version, createServer] of [
      ['1.1', https.createServer],
      ['2.0', http2.createSecureServer],
    ]) {
      const { origin } = await startSite(({ httpVersion }) => httpVersion, secure(createServer));
      const { read } = openVisit({ proxies, tls: { ca: ca.cert } });
      expect([await read(origin), await read(origin)]).toEqual([version, version]);
      expect(await openVisit({ proxies, tls: { ca: ca.cert, pins: [`sha256/${'A'.repeat(43)}=`] } }).read(origin)).toBe(
        '!tls',
      );
    }
    expect(proxy.asked).toHaveLength(4);
  });

  test("an HTTPS proxy's own certificate is verified", async () => {
    const [site, proxy] = [await startSite(), await startHttpProxy(secure(https.createServer))];
    expect(await openVisit({ proxies: [proxy.origin] }).read(site.origin)).toBe('!proxy');
    expect(await openVisit({ proxies: [proxy.origin], tls: { ca: ca.cert } }).read(site.origin)).toBe('ok');
  });
});
