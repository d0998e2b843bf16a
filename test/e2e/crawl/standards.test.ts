// What robots.txt, login servers and webhook receivers say holds for whom it should, and for nobody else.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { describe, expect, test } from '@jest/globals';
import { Webhook } from 'standardwebhooks';
import { pathOf, startLongline, startProcess, until, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { plainText, redirect, startSite, type Hit } from '../../support/web.js';

const longline = useLongline();
const FORBID = plainText('User-agent: *\nDisallow: /');

describe('robots.txt', () => {
  test.each([
    ['token', { auth: { type: 'bearer', token: 'old' } }, ({ headers }: Hit) => headers.authorization, 401],
    ['key', { headers: { 'x-api-key': 'old' } }, ({ headers }: Hit) => headers['x-api-key'], 403],
    ['cookie', { cookies: { id: 'old' } }, ({ headers }: Hit) => headers.cookie, 403],
    [
      'user agent',
      { userAgent: 'Longline/9 (banned)' },
      ({ headers }: Hit) => headers['user-agent']!.includes('banned'),
      403,
    ],
  ])("a refusal of one job's %s lifts the rules for no other", async (_, request, provokes, status) => {
    const site = await startSite({ '/robots.txt': (hit) => (provokes(hit) ? { status } : FORBID), '*': '' });
    await longline.run({ urls: [`${site.origin}/first`], request });
    await longline.run({ urls: [`${site.origin}/second`] });
    await longline.run({ urls: [`${site.origin}/third`] });
    expect([site.paths(), site.hits('/robots.txt')]).toEqual([['/first'], 2]);
  });

  test("nor does a refusal by one job's proxy", async () => {
    const [site, proxy] = [await startSite({ '/robots.txt': FORBID }), await startSite({ '*': { status: 403 } })];
    await longline.run({ urls: [site.origin], request: { proxies: [proxy.origin] } });
    await longline.run({ urls: [site.origin] });
    expect([proxy.hits(`${site.origin}/robots.txt`), site.hits('/robots.txt'), site.paths()]).toEqual([1, 1, []]);
  });

  test("it is asked for without the headers that are about a job's pages", async () => {
    const site = await startSite({ '/robots.txt': FORBID });
    const headers = { Accept: 'application/json', 'If-None-Match': '*', Range: 'bytes=0-9', From: 'ann@example.com' };
    await longline.run({ urls: [site.origin], request: { headers } });
    const [{ headers: sent }] = site.requests;
    expect([sent['if-none-match'], sent.range, sent.from]).toEqual([undefined, undefined, headers.From]);
    expect(sent.accept).toContain('*/*');
  });

  test('an answer that is not HTTP allows nothing', async () => {
    const paths = new Set();
    const server = createServer((socket) =>
      socket
        .on('error', () => {})
        .once('data', (head) => {
          paths.add(`${head}`.split(' ')[1]);
          socket.end('SSH-2.0-OpenSSH\r\n\r\n');
        }),
    );
    await once(server.listen(0, '127.22.0.1'), 'listening');
    const url = `http://127.22.0.1:${(server.address() as AddressInfo).port}/`;
    const { results } = await longline.run({ urls: [url] }).finally(() => server.close());
    expect(results).toMatchObject([{ outcome: 'failed', attempts: 2, error: { code: 'protocol' } }]);
    expect([...paths]).toEqual(['/robots.txt']);
  });

  test.each(['its own', 'another'])('one that redirects on %s host still names its sitemaps', async (where) => {
    const site = await startSite({ '/a': '' });
    const home = where === 'another' ? await startSite() : site;
    site.routes['/robots.txt'] = redirect(`${home.origin}/static/rules`, 301);
    home.routes['/static/rules'] = plainText(`User-agent: *\nDisallow: /static\nSitemap: ${site.origin}/map.txt`);
    site.routes['/map.txt'] = plainText(`${site.origin}/a`);
    expect((await longline.run({ sitemaps: [site.origin] })).results.map(pathOf)).toEqual(['/a']);
  });
});

describe('Retry-After', () => {
  const busyAtFirst = (then: string) => (_: Hit, nth: number) =>
    nth === 1 ? { status: 429, headers: { 'retry-after': '2' } } : then;

  test("a token endpoint's holds for the whole job, and costs no other page an attempt", async () => {
    const issuer = await startSite({ '/token': busyAtFirst('{"access_token":"t"}') });
    const sites = [await startSite({ '*': '' }), await startSite({ '*': '' })];
    const auth = { type: 'oauth2', tokenUrl: `${issuer.origin}/token`, clientId: 'app', clientSecret: 'secret' };
    const urls = sites.map(({ origin }) => `${origin}/{1..5}`);
    const { job, results } = await longline.run({ urls, request: { auth, retries: 1, backoffMs: 10 } });
    expect([job.counts.succeeded, issuer.requests.length]).toEqual([10, 2]);
    expect(issuer.requests[1].at - issuer.requests[0].at).toBeGreaterThan(1950);
    expect(results.filter(({ attempts }) => attempts > 1).length).toBeLessThanOrEqual(2);
  });

  test("a webhook receiver's holds for its other events too, and the docs' check takes any secret", async () => {
    const receiver = await startSite({ '/in': busyAtFirst('') });
    const secret = 'geheimes Wört 秘密';
    const announce = async () => {
      const id = await longline.submit({ open: true, webhook: { url: `${receiver.origin}/in`, secret } });
      return (await longline.client.cancel(id)).id;
    };
    const first = await announce();
    await until('an attempt', async () => (await longline.client.get(first)).webhooks[0]?.attempts.length);
    await announce();
    await until('both events', () => receiver.requests.length === 3);
    const [refused, { at, body, headers }] = receiver.requests;
    expect(at - refused.at).toBeGreaterThan(1950);

    const docs = readFileSync(new URL('../../../docs/webhooks.md', import.meta.url), 'utf8');
    expect(docs).toContain("new Webhook(Buffer.from(secret), { format: 'raw' })");
    const verifier = new Webhook(Buffer.from(secret), { format: 'raw' });
    expect(verifier.verify(body, headers as Record<string, string>)).toMatchObject({ type: 'job.finished' });
  });
});

describe('LONGLINE_PROXY', () => {
  /** It answers for every site itself, and the sites' names exist nowhere else. */
  const startProxy = () =>
    startSite({
      'http://id.invalid/token': '{"access_token":"t"}',
      'http://shop.invalid/robots.txt': '',
      '*': '<p>by proxy</p>',
    });
  const job = { urls: ['http://shop.invalid/'], extract: { fields: { p: 'p' } } };

  test('carries robots.txt, logins, pages and webhooks, and a device takes its own', async () => {
    const [proxy, devicesProxy] = [await startProxy(), await startProxy()];
    const server = await startLongline({
      LONGLINE_PROXY: proxy.origin,
      LONGLINE_ALLOW_PRIVATE: '',
      LONGLINE_FETCH_CONCURRENCY: 1,
    });
    const auth = { type: 'oauth2', tokenUrl: 'http://id.invalid/token', clientId: 'app', clientSecret: 'secret' };
    await server.run({ ...job, request: { auth }, webhook: { url: 'http://hooks.invalid/in' } });
    await until('the webhook', () => proxy.hits('http://hooks.invalid/in'));
    expect(proxy.requests.map(({ path }) => path.slice('http://'.length))).toEqual([
      'shop.invalid/robots.txt',
      'id.invalid/token',
      'shop.invalid/',
      'hooks.invalid/in',
    ]);

    const env = { LONGLINE_PROXY: devicesProxy.origin };
    const device = await startProcess(['worker', '--coordinator-url', server.url], env, 'fetching for the server');
    await until("a page by the device's proxy", async () => {
      await server.run({ urls: ['http://shop.invalid/{1..20}'] });
      return devicesProxy.requests.length > 0;
    });
    await device.stop();
    await server.stop();
  }, 120_000);

  describeWith('chromium')('in the browser', () => {
    test('carries a page and what its scripts ask for', async () => {
      const proxy = await startProxy();
      proxy.routes['http://shop.invalid/'] = '<script src="http://cdn.invalid/app.js"></script>';
      proxy.routes['http://cdn.invalid/app.js'] = {
        headers: { 'content-type': 'text/javascript' },
        body: 'document.write("<p>rendered</p>")',
      };
      const server = await startLongline({ LONGLINE_PROXY: proxy.origin });
      expect((await server.run({ ...job, request: { render: true } })).results).toMatchObject([
        { data: { p: 'rendered' } },
      ]);
      await server.stop();
    }, 120_000);
  });
});
