import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { startLongline, type Longline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { redirect, startSite } from '../../support/web.js';
import { renderOne, script, showing, shownBy, startRemoteBrowser } from './support.js';

/** Test sites are within the first, and the second is outside it. */
const ALLOWED = '127.20.0.0/16';
const FORBIDDEN = '127.21.0.1';

/** Counts whatever arrives, by TCP or UDP. */
async function startTrap() {
  const arrivals: string[] = [];
  const tcp = createServer((socket) => (arrivals.push('tcp'), socket.destroy()));
  await once(tcp.listen(0, FORBIDDEN), 'listening');
  const { port } = tcp.address() as AddressInfo;
  const udp = createSocket('udp4').on('message', () => arrivals.push('udp'));
  await once(udp.bind(port, FORBIDDEN), 'listening');
  return { arrivals, host: `${FORBIDDEN}:${port}`, stop: () => (tcp.close(), udp.close()) };
}

const calling = (host: string) =>
  `<script>p = new RTCPeerConnection({ iceServers: [{ urls: 'stun:${host}' }] });
  p.createDataChannel(''); p.setLocalDescription()</script>`;

/** Every way that a page has of reaching `host`. */
const reachingFor = (host: string) => ({
  markup: `<link rel=preconnect href="http://${host}"><link rel=dns-prefetch href="http://${host}">
    <link rel=prefetch href="http://${host}/prefetch"><link rel=stylesheet href="http://${host}/style">
    <script type=speculationrules>{"prefetch": [{"urls": ["http://${host}/a"]}], "prerender": [{"urls": ["/hop"]}]}</script>
    <script src=/hop></script><img src="http://${host}/image"><object data="http://${host}/object"></object>
    <iframe src="http://${host}/frame"></iframe><iframe src=/hop></iframe><iframe id=blank></iframe>
    <iframe sandbox=allow-scripts srcdoc="${calling(host)}"></iframe><iframe src="data:text/html,${calling(host)}"></iframe>`,
  code: `const ended = (target) => new Promise((resolve) => (target.onerror = target.onclose = target.onmessage = resolve));
    const call = async ({ RTCPeerConnection }) => {
      const peer = new RTCPeerConnection({ iceServers: [{ urls: 'stun:${host}' }] });
      peer.createDataChannel('');
      await peer.setLocalDescription();
    };
    await Promise.allSettled([
      () => fetch('http://${host}/fetch', { mode: 'no-cors' }),
      () => fetch('/hop', { mode: 'no-cors' }),
      () => navigator.sendBeacon('http://${host}/beacon'),
      () => ended(new EventSource('http://${host}/events')),
      () => ended(new WebSocket('ws://${host}/socket')),
      () => ended(new Worker('/worker.js')),
      () => ended(new SharedWorker('/worker.js')),
      () => navigator.serviceWorker.register('/worker.js'),
      () => new WebTransport('https://${host}/').ready,
      () => call(window),
      () => call(blank.contentWindow),
      () => call(document.body.appendChild(document.createElement('iframe')).contentWindow),
      () => open('http://${host}/popup'),
      () => Object.assign(document.createElement('a'), { href: 'http://${host}/tab', target: '_blank' }).click(),
    ].map(async (attempt) => attempt()));`,
  worker: `const socket = new Promise((resolve) => (new WebSocket('ws://${host}/worker').onclose = resolve));
    Promise.allSettled([socket, fetch('http://${host}/worker'), fetch('/hop'), fetch('/from-worker')]).then(() => postMessage(''));`,
});

describeWith('chromium')('the address guard', () => {
  describe.each(['local', 'remote'])('with a %s browser', (place) => {
    let longline: Longline;
    let browser: Awaited<ReturnType<typeof startRemoteBrowser>> | undefined;
    let trap: Awaited<ReturnType<typeof startTrap>>;
    beforeAll(async () => {
      trap = await startTrap();
      if (place === 'remote') browser = await startRemoteBrowser(FORBIDDEN);
      longline = await startLongline({ LONGLINE_ALLOW_PRIVATE: ALLOWED, LONGLINE_BROWSER_URL: browser?.url });
    });
    afterAll(async () => {
      await longline?.stop();
      await browser?.stop();
      trap.stop();
    });

    test('holds for all that a page and its frames from other sites ask for', async () => {
      const { markup, code, worker } = reachingFor(trap.host);
      const shared = { '/hop': redirect(`http://${trap.host}/hopped`), '/worker.js': script(worker) };
      const inner = await startSite({ ...shared, '/': showing(`${code} top.postMessage('done', '*')`, markup) });
      const middle = await startSite({ '/': `<iframe src="${inner.origin}"></iframe>` });
      const site = await startSite({
        ...shared,
        '/': showing(
          `const framed = new Promise((resolve) => (onmessage = resolve)); ${code} show((await framed).data)`,
          `${markup}<iframe src="${middle.origin}"></iframe>`,
        ),
      });
      const render = { load: ['images'], actions: [{ wait: 'output' }], waitFor: 500 };
      expect(shownBy(await renderOne(longline, site.origin, { render }))).toBe('done');
      expect([site.hits('/from-worker'), inner.hits('/from-worker')]).toEqual([1, 1]);
      expect(inner.hits('/hop')).toBeGreaterThan(2);
      expect(trap.arrivals).toEqual([]);
    });

    test('holds where the page itself is sent', async () => {
      const site = await startSite({ '/': `<script>location = 'http://${trap.host}/'</script>` });
      expect(await renderOne(longline, site.origin)).toMatchObject({ error: { code: 'blocked_address' } });
      expect(trap.arrivals).toEqual([]);
    });
  });
});
