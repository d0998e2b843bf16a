import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import http2 from 'node:http2';
import https from 'node:https';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from '@jest/globals';
import { describeWith } from '../../support/programs.js';
import { LOOPBACK_NAMES, makeCertificate } from './support/certificates.js';
import { afterTest, newClient, openVisit } from './support/client.js';
import { redirect, startSite } from './support/servers.js';

describeWith('openssl')('TLS', () => {
  let ca, leaf, stranger, tls;

  beforeAll(() => {
    ca = makeCertificate('authority');
    stranger = makeCertificate('authority');
    leaf = makeCertificate('site', { issuer: ca, names: LOOPBACK_NAMES });
    tls = { ca: ca.cert };
  });

  const startHttps = (handle?, { cert, key } = leaf, host = '127.0.0.1') =>
    startSite(handle, { host, scheme: 'https', create: (listener) => https.createServer({ cert, key }, listener) });
  const startHttp2 = (handle) =>
    startSite(handle, {
      scheme: 'https',
      create: (listener) => http2.createSecureServer({ ...leaf, allowHTTP1: true }, listener),
    });

  test('an unknown authority is refused, with advice', async () => {
    const { origin, requests } = await startHttps();
    const refusal = { code: 'tls', retryable: false, message: expect.stringContaining('request.tls.ca') };
    expect(await openVisit().get(origin)).toMatchObject(refusal);
    expect([await openVisit({ tls: { ca: stranger.cert } }).read(origin), requests.length]).toEqual(['!tls', 0]);
  });

  test('a custom authority is trusted, for its own job alone, and the name is sent', async () => {
    const { origin, port } = await startHttps(({ socket }) => String(socket.servername));
    const client = newClient();
    const { read } = openVisit({ tls }, { client });
    expect([await read(origin), await read(`https://shop.localhost:${port}/`)]).toEqual(['false', 'shop.localhost']);
    expect(await openVisit({}, { client }).read(origin)).toBe('!tls');
  });

  test('a self-signed certificate can be the authority', async () => {
    const own = makeCertificate('self', { names: LOOPBACK_NAMES });
    expect(await openVisit({ tls: { ca: own.cert } }).read((await startHttps(undefined, own)).origin)).toBe('ok');
  });

  test('a certificate for another name or address is refused', async () => {
    const { read } = openVisit({ tls });
    expect(await read(`https://other.localhost:${(await startHttps()).port}/`)).toBe('!tls');
    expect(await read((await startHttps(undefined, leaf, '127.0.0.2')).origin)).toBe('!tls');
  });

  test('a port without TLS says so', async () => {
    const { origin } = await startSite(undefined, { scheme: 'https' });
    expect(await openVisit().get(origin)).toMatchObject({ code: 'tls', message: 'the port does not speak TLS' });
  });

  test("a pin may be the site's key or its authority's, and does not replace verification", async () => {
    const { origin, requests } = await startHttps();
    const client = newClient();
    const getWith = (pins, base = tls) => openVisit({ tls: { ...base, pins } }, { client }).get(origin);
    expect(await getWith([stranger.pin, leaf.pin])).toMatchObject({ status: 200 });
    expect(await getWith([ca.pin.replace('/', '//')])).toMatchObject({ status: 200 });
    expect(await getWith([stranger.pin])).toMatchObject({ code: 'tls', message: expect.stringContaining(leaf.pin) });
    expect(await getWith([leaf.pin], {})).toMatchObject({ code: 'tls' });
    expect(requests).toHaveLength(2);
  });

  test('a pinned certificate that is merely sent along does not count', async () => {
    const { origin } = await startHttps(undefined, { key: leaf.key, cert: leaf.cert + stranger.cert });
    expect(await openVisit({ tls }).read(origin)).toBe('ok');
    expect(await openVisit({ tls: { ...tls, pins: [stranger.pin] } }).read(origin)).toBe('!tls');
  });

  test('a sloppy head is read over TLS too', async () => {
    const { origin } = await startHttps(({ socket }) => void socket.end('HTTP/1.1 200 OK\nBad line\n\nok'));
    expect(await openVisit({ tls }).read(origin)).toBe('ok');
  });

  test('HTTP/2 is used where offered, with one connection for many requests', async () => {
    const site = await startHttp2(({ url, httpVersion, headers, body }) => {
      if (url === '/')
        return redirect('/st\xC3\xA4dte', 307, { 'set-cookie': ['a=1', 'b=2'], 'x-big': 'a'.repeat(30_000) });
      return {
        headers: { 'content-encoding': 'gzip' },
        body: gzipSync(`${httpVersion} ${url} ${headers.cookie} ${body}`),
      };
    });
    const { read } = openVisit({ tls, method: 'POST', body: 'ä' });
    const expected = '2.0 /st%C3%A4dte a=1; b=2 ä';
    expect(await read(site.origin)).toBe(expected);
    expect(await Promise.all(Array.from({ length: 10 }, () => read(site.origin)))).toEqual(Array(10).fill(expected));
    expect(site.connections).toBe(1);
  });

  test.each([
    ['the connection drops', (stream) => stream.session.destroy()],
    ['the stream fails', (stream) => stream.destroy(new Error('broken'))],
  ])('an HTTP/2 body is truncated when %s', async (_name, cut) => {
    const { origin } = await startHttp2(
      (_request, response) => void response.write('half', () => setTimeout(cut, 20, response.stream)),
    );
    expect(await openVisit({ tls }).read(origin)).toBe('!truncated');
  });

  test('an HTTP/2 body is truncated when the socket just ends', async () => {
    const site = await startHttp2((_request, response) => void response.write('half'));
    const cut = () => site.sockets.forEach((socket) => socket.destroy());
    const turn = async () => ({ sent() {}, done() {}, answered: () => setTimeout(cut, 20) });
    expect(await openVisit({ tls }).read(site.origin, { pace: { turn } })).toBe('!truncated');
  });

  test('an orderly end of an HTTP/2 connection loses no page', async () => {
    const site = await startHttp2((_request, response) => {
      response.stream.session.close();
      setTimeout(() => response.end('ok'), 20);
    });
    const { read } = openVisit({ tls });
    expect([await read(site.origin), await read(site.origin), site.connections]).toEqual(['ok', 'ok', 2]);
  });

  test('one HTTP/2 stream that is too large does not harm the others', async () => {
    const site = await startHttp2(({ url }) => (url === '/big' ? 'a'.repeat(500_000) : 'ok'));
    const { read } = openVisit({ tls, maxBytes: 1000 });
    await read(site.origin);
    expect(await Promise.all([read(`${site.origin}/big`), read(site.origin)])).toEqual(['!too_large', 'ok']);
    expect([await read(site.origin), site.connections]).toEqual(['ok', 1]);
  });

  test("a job's authority adds to NODE_EXTRA_CA_CERTS", async () => {
    const folder = mkdtempSync(path.join(tmpdir(), 'longline-ca-'));
    writeFileSync((process.env.NODE_EXTRA_CA_CERTS = path.join(folder, 'extra.pem')), ca.cert);
    afterTest(() => (delete process.env.NODE_EXTRA_CA_CERTS, rmSync(folder, { recursive: true })));
    const own = makeCertificate('own', { names: LOOPBACK_NAMES });
    const { read } = openVisit({ tls: { ca: own.cert } });
    const [operators, jobs] = [await startHttps(), await startHttps(undefined, own)];
    expect([await read(operators.origin), await read(jobs.origin)]).toEqual(['ok', 'ok']);
  });

  test.each(['POST', 'PUT', 'PATCH'])('an empty %s over HTTP/2 states its length', async (method) => {
    const { origin } = await startHttp2(({ httpVersion, headers }) => `${httpVersion} ${headers['content-length']}`);
    expect(await openVisit({ tls, method }).read(origin)).toBe('2.0 0');
  });

  test.each(['NGHTTP2_ENHANCE_YOUR_CALM', 'NGHTTP2_PROTOCOL_ERROR', 'NGHTTP2_HTTP_1_1_REQUIRED'])(
    'a POST that meets %s is left to its retry, which takes HTTP/1.1',
    async (code) => {
      const { origin, requests } = await startHttp2(({ httpVersion }, response) => {
        if (httpVersion !== '2.0') return httpVersion;
        response.stream.close(http2.constants[code]);
      });
      const { get, read } = openVisit({ tls, method: 'POST', body: 'a=1' });
      expect([await get(origin), requests.length]).toMatchObject([{ code: 'connection', retryable: true }, 1]);
      expect(await read(origin)).toBe('1.1');
    },
  );

  test('a server that asks for HTTP/1.1 gets it', async () => {
    const { origin } = await startHttp2(({ httpVersion }, response) => {
      if (httpVersion !== '2.0') return httpVersion;
      response.stream.close(http2.constants.NGHTTP2_HTTP_1_1_REQUIRED);
    });
    expect(await openVisit({ tls }).read(origin)).toBe('1.1');
  });
});
