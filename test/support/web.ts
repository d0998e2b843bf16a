// Real sites on loopback. Each has an address of its own, so that it counts as a host of its own.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterEach } from '@jest/globals';

export interface Hit {
  method: string;
  path: string;
  headers: IncomingHttpHeaders;
  body: string;
  at: number;
}

/** HTML, or a whole answer. */
export type Reply = string | { status?: number; headers?: Record<string, string>; body?: string | Buffer };
/** By request target; `*` stands for any other but /robots.txt. A function gets the number of this hit, from 1. */
export type Routes = Record<string, Reply | ((hit: Hit, nth: number) => Reply | Promise<Reply>)>;

const servers: Server[] = [];
let siteCount = 0;

afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

export const links = (...hrefs: string[]) => hrefs.map((href) => `<a href="${href}">link</a>`).join('');
export const redirect = (location: string, status = 302) => ({ status, headers: { location } });
export const plainText = (body: string) => ({ headers: { 'content-type': 'text/plain' }, body });
export const json = (value: unknown, headers = {}) => ({
  headers: { 'content-type': 'application/json', ...headers },
  body: JSON.stringify(value),
});
export const never = () => new Promise<Reply>(() => {});

/** The site is closed when the test ends. */
export async function startSite(routes: Routes = {}) {
  siteCount += 1;
  const host = `127.20.${siteCount >> 7}.${(siteCount & 127) + 1}`;
  const site = {
    host,
    origin: '',
    routes,
    requests: [] as Hit[],
    open: 0,
    mostOpen: 0,
    hits: (path: string) => site.requests.filter((hit) => hit.path === path).length,
    /** The paths asked for, but for robots.txt. */
    paths: () => site.requests.map(({ path }) => path).filter((path) => path !== '/robots.txt'),
  };
  const server = createServer(async (request, response) => {
    const hit = {
      method: request.method!,
      path: request.url!,
      headers: request.headers,
      body: '',
      at: performance.now(),
    };
    site.requests.push(hit);
    const nth = site.hits(hit.path);
    site.mostOpen = Math.max(site.mostOpen, ++site.open);
    let isOpen = true;
    const close = () => void (isOpen && ((isOpen = false), (site.open -= 1)));
    response.on('close', close);
    hit.body = await text(request).catch(() => '');
    const route = site.routes[hit.path] ?? (hit.path === '/robots.txt' ? undefined : site.routes['*']);
    const reply = (typeof route === 'function' ? await route(hit, nth) : route) ?? { status: 404 };
    const { status = 200, headers = {}, body = '' } = typeof reply === 'string' ? { body: reply } : reply;
    close();
    response.writeHead(status, { 'content-type': 'text/html; charset=utf-8', ...headers }).end(body);
  });
  servers.push(server);
  await once(server.listen(0, host), 'listening');
  site.origin = `http://${host}:${(server.address() as AddressInfo).port}`;
  return Object.assign(site, { server });
}
