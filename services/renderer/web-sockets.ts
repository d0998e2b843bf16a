import { once } from 'node:events';
import type { Page, WebSocketRoute } from 'playwright-core';
import { Client, WebSocket } from 'undici';
import { asHeaderBytes } from './header-text.js';
import { inPage } from './in-page-scripts.js';
import type { Relay } from './relay.js';
import type { Assignment } from './types.js';

const MAX_SOCKETS = 32;
const ABNORMAL_CLOSURE = 1006;

export interface SocketTools {
  assignment: Assignment;
  relay: Relay;
  /** Fires when the page is done with. */
  signal: AbortSignal;
  onMessage(): void;
  onFailure(url: URL, error: unknown): void;
}

async function bridge(page: Page, route: WebSocketRoute, url: URL, tools: SocketTools): Promise<void> {
  const { assignment, relay, signal } = tools;
  const { http, jobId, request } = assignment;
  const secure = url.protocol === 'https:';
  const cookies = await page.context().cookies(url.href);
  const cookie = asHeaderBytes(cookies.map(({ name, value }) => `${name}=${value}`).join('; '));
  // Playwright does not say which frame is asking, so with a stranger's frame in the page it could be that one.
  const { origin } = new URL(page.url());
  const isFromMainFrame = page
    .frames()
    .every((frame) => [origin, 'null'].includes(URL.parse(frame.url())?.origin ?? 'null'));
  const headers = { ...relay.headersFor({ url, headers: cookie ? { cookie } : {}, isFromMainFrame }), origin };

  const port = Number(url.port || (secure ? 443 : 80));
  const socket = await http.connect({ jobId, request, host: url.hostname, port, secure, signal });
  signal.addEventListener('abort', () => socket.destroy(), { once: true });
  let bytes = 0;
  const overflows = (message: string | Buffer): boolean => (bytes += Buffer.byteLength(message)) > request.maxBytes;
  const dispatcher = new Client(url.origin, {
    connect: (_options, callback) =>
      queueMicrotask(() => (socket.destroyed ? callback(new Error('closed'), null) : callback(null, socket))),
    webSocket: { maxPayloadSize: request.maxBytes },
  });
  const server = new WebSocket(url, { protocols: route.protocols(), headers, dispatcher });
  server.binaryType = 'arraybuffer';
  const opened = once(server, 'open', { signal });
  // `in-page/learn-protocol.js` takes this first message.
  server.onopen = () => route.send(server.protocol);
  server.onmessage = ({ data }: { data: string | ArrayBuffer }) => {
    const message = typeof data === 'string' ? data : Buffer.from(data);
    if (overflows(message)) return void socket.destroy();
    tools.onMessage();
    route.send(message);
  };
  const closed = new Promise<never>((_, reject) => {
    server.onclose = ({ code, reason }) => {
      socket.destroy();
      route.close({ code, reason }).catch(() => {});
      reject(new Error('the WebSocket was refused'));
    };
  });
  route.onMessage((message) => {
    if (overflows(message)) socket.destroy();
    else if (server.readyState === WebSocket.OPEN) server.send(message);
  });
  route.onClose(() => server.close());
  await Promise.race([opened, closed]);
}

/** Gives a page WebSockets that our own client connects. */
export async function relayWebSockets(page: Page, tools: SocketTools): Promise<void> {
  let count = 0;
  await page.routeWebSocket(/^/, async (route) => {
    const url = URL.parse(route.url().replace(/^ws/, 'http'));
    try {
      if (!url || !/^https?:$/.test(url.protocol)) throw new Error('not a WebSocket URL');
      if ((count += 1) > MAX_SOCKETS) throw new Error(`the page has opened ${MAX_SOCKETS} WebSockets`);
      await bridge(page, route, url, tools);
    } catch (error) {
      if (url) tools.onFailure(url, error);
      await route.close({ code: ABNORMAL_CLOSURE }).catch(() => {});
    }
  });
  await page.addInitScript(inPage.learnProtocol());
}
