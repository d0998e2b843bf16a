import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request as forward, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { afterEach, expect, test } from '@jest/globals';
import { sql, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { links, plainText, redirect, startSite } from '../../support/web.js';
import { echoWebSockets, rendering, renderOne, showing, shownBy } from './support.js';

const ONE_BY_ONE = { politeness: { delayMs: 0, concurrency: 1 } };
const servers: Server[] = [];
afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

async function listen(server: Server, host: string) {
  servers.push(server);
  await once(server.listen(0, host), 'listening');
  return `${host}:${(server.address() as AddressInfo).port}`;
}

const headersAt = (site, path: string) => site.requests.find((hit) => hit.path === path).headers;

describeWith('chromium')('a job that renders', () => {
  const longline = useLongline();

  test("sends its credentials to its own origin alone, and not on a stranger's behalf", async () => {
    const [site, other] = [await startSite(), await startSite()];
    const seenNextDoor: object[] = [];
    const nextDoor = await listen(
      createServer(({ headers }, response) => (seenNextDoor.push(headers), response.end())),
      site.host,
    );
    const get = (url: string) =>
      `await fetch('${url}', { mode: 'no-cors', credentials: 'include', referrerPolicy: 'no-referrer' });`;
    site.routes['/hop'] = redirect(`${other.origin}/hopped`);
    other.routes['/frame'] = showing(`${get(`${site.origin}/borrowed`)} top.postMessage('', '*')`);
    site.routes['/'] = showing(
      `await new Promise((resolve) => (onmessage = resolve));
      ${get('/api')} ${get('/hop')} ${get(`http://${nextDoor}/`)} show(document.cookie + ' ' + navigator.userAgent)`,
      `<iframe src="${other.origin}/frame"></iframe>`,
    );
    const result = await renderOne(longline, site.origin, {
      userAgent: 'Teabot/1',
      headers: { 'X-Key': 'secret-key', 'Accept-Language': 'nl' },
      cookies: { id: 'secret-id' },
      auth: { type: 'bearer', token: 'secret-token' },
    });
    expect(shownBy(result)).toBe('id=secret-id Teabot/1');
    const common = { 'user-agent': 'Teabot/1', 'accept-language': 'nl' };
    const own = { ...common, 'x-key': 'secret-key', cookie: 'id=secret-id', authorization: 'Bearer secret-token' };
    expect([headersAt(site, '/'), headersAt(site, '/api')]).toMatchObject([own, own]);
    const strangers = [
      headersAt(other, '/hopped'),
      headersAt(other, '/frame'),
      headersAt(site, '/borrowed'),
      ...seenNextDoor,
    ];
    expect(strangers).toMatchObject([common, common, common, common]);
    expect(JSON.stringify(strangers)).not.toContain('secret');
  });

  test('keeps the cookies of scripts and answers, and its storage, from page to page and from other jobs', async () => {
    const report = `show([document.cookie, localStorage.seen].join('|'))`;
    const site = await startSite({
      '/1': {
        headers: { 'set-cookie': 'old=1' },
        body: showing(
          `localStorage.seen = document.cookie; document.cookie = 'old=; max-age=0'; document.cookie = 'js=é';
          await fetch('/api'); show('')`,
          links('/2'),
        ),
      },
      '/api': { headers: { 'set-cookie': 'api=1; HttpOnly' } },
      '/2': showing(report, links('/3')),
      '/3': { headers: { 'set-cookie': 'js=; Max-Age=0' }, body: showing(`await fetch('/last'); ${report}`) },
      '/apart': showing(report),
    });
    const { results } = await longline.run(rendering(`${site.origin}/1`, {}, { follow: {}, ...ONE_BY_ONE }));
    expect(results.map(shownBy)).toEqual(['', 'js=é|old=1', '|old=1']);
    // A page's own request is made from the job's session, not by the browser.
    expect(headersAt(site, '/2').cookie.split('; ').sort()).toEqual(['api=1', 'js=Ã©']);
    expect(headersAt(site, '/last').cookie).toBe('api=1');
    expect(shownBy(await renderOne(longline, `${site.origin}/apart`))).toBe('|');
    expect(headersAt(site, '/apart').cookie).toBeUndefined();
  });

  test('logs in by typing, and the password is neither shown nor stored in the clear', async () => {
    const site = await startSite({
      '/': '<form method=post action=/login><input name=p type=password></form>',
      '/login': ({ body }) => ({
        status: 303,
        headers: { location: '/in', 'set-cookie': `ok=${body === 'p=hunter2'}` },
      }),
      '/in': ({ headers }) => `<output>${headers.cookie}`,
    });
    const render = { actions: [{ fill: 'input', value: 'hunter2' }, { press: 'Enter' }], waitFor: 'output' };
    const { job, results } = await longline.run(rendering(site.origin, { render }));
    expect(results).toMatchObject([{ data: { shown: 'ok=true' }, finalUrl: `${site.origin}/in` }]);
    const stored = await sql(longline.env, 'SELECT * FROM jobs');
    expect(JSON.stringify([job, stored, longline.logs])).not.toContain('hunter2');
  });

  test("gives a page's scripts the session of a form login", async () => {
    const site = await startSite({
      '/login': ({ method }) =>
        method === 'POST'
          ? { status: 303, headers: { location: '/home', 'set-cookie': 'sid=7; HttpOnly' } }
          : '<form method=post><input name=user><input name=pass type=password></form>',
      '/home': 'Welcome',
      '/': showing(`show(await (await fetch('/api')).text())`),
      '/api': ({ headers }) => `${headers.cookie}`,
    });
    const auth = { type: 'form', loginUrl: `${site.origin}/login`, fields: { user: 'ann', pass: 'x' } };
    expect(shownBy(await renderOne(longline, site.origin, { auth }))).toBe('sid=7');
  });

  test('types nothing into a page of another origin', async () => {
    const other = await startSite({ '/': '<input oninput="fetch(`/typed`)">' });
    const site = await startSite({ '/': `<script>location = '${other.origin}'</script>` });
    const result = await renderOne(longline, site.origin, { render: { actions: [{ fill: 'input', value: 'x' }] } });
    expect(result).toMatchObject({ finalUrl: `${other.origin}/`, error: { code: 'auth' } });
    expect(other.paths()).toEqual(['/']);
  });

  test('paces the navigations of a page, also past the time that a slice waits', async () => {
    const site = await startSite({ '/': `<script>location = '/next'</script>`, '/next': '<output>there' });
    const result = await renderOne(longline, site.origin, {}, { politeness: { delayMs: 3100, robots: false } });
    expect(result).toMatchObject({ data: { shown: 'there' }, finalUrl: `${site.origin}/next`, attempts: 1 });
    expect(site.requests[1].at - site.requests[0].at).toBeGreaterThan(3000);
  });

  test("holds a page's navigations to robots.txt, the scope and the limit on redirects", async () => {
    const other = await startSite();
    const goTo = (url: string) => `<script>location = '${url}'</script>`;
    const site = await startSite({
      '/robots.txt': plainText('User-agent: *\nDisallow: /private'),
      '/': `<output>${links('/a', '/b', '/c', '/d')}`,
      '/a': goTo('/private'),
      '/b': goTo(other.origin),
      '/c': '<script>location.reload()</script>',
      '/d': goTo('/missing'),
    });
    const { results } = await longline.run(rendering(`${site.origin}/`, { timeoutMs: 50_000 }, { follow: {} }));
    const codes = [undefined, 'robots', 'out_of_scope', 'too_many_redirects', 'http_status'];
    expect(results.map(({ error }) => error?.code)).toEqual(codes);
    expect([site.hits('/private'), other.requests.length]).toEqual([0, 0]);
  });

  test("goes through the job's proxy for all that a page loads", async () => {
    const site = await startSite({ '/': showing(`show(await (await fetch('/api')).text())`), '/api': 'data' });
    const passed: string[] = [];
    const proxy = createServer(({ url, headers }, response) => {
      passed.push(new URL(url!).pathname);
      forward(url!, { headers }, (answer) => answer.pipe(response.writeHead(answer.statusCode!, answer.headers))).end();
    });
    const proxies = [`http://${await listen(proxy, '127.22.0.1')}`];
    expect(shownBy(await renderOne(longline, site.origin, { proxies }))).toBe('data');
    expect(passed).toEqual(['/robots.txt', '/', '/api']);
  });

  describeWith('openssl')('on HTTPS', () => {
    test('trusts what request.tls says, for data and WebSockets too', async () => {
      const flags = 'req -x509 -newkey rsa:2048 -nodes -keyout - -subj /CN=test -addext subjectAltName=IP:127.22.0.2';
      const pem = execFileSync('openssl', flags.split(' '), { encoding: 'utf8', stdio: 'pipe' });
      const page = showing(`const text = await (await fetch('/api')).text();
        const socket = new WebSocket('wss://' + location.host);
        socket.onopen = () => socket.send(text);
        socket.onmessage = ({ data }) => show(data + ' ' + isSecureContext);
        socket.onclose = () => show('closed');`);
      const server = createSecureServer({ key: pem, cert: pem }, ({ url }, response) =>
        response.setHeader('set-cookie', 'a=1; Secure').end(url === '/' ? page : 'echo'),
      );
      const handshakes = echoWebSockets(server);
      const origin = `https://${await listen(server, '127.22.0.2')}`;
      const tls = { ca: pem.slice(pem.indexOf('-----BEGIN CERTIFICATE')) };
      const auth = { type: 'bearer', token: 'token' };
      expect(shownBy(await renderOne(longline, origin, { tls, auth }))).toBe('echo true');
      expect(handshakes).toMatchObject([{ origin, cookie: 'a=1', authorization: 'Bearer token' }]);
      expect(shownBy(await renderOne(longline, origin))).toMatchObject({ code: 'tls' });
    });
  });
});
