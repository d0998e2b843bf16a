// The sites behind the jobs in dump.sql. Their addresses are fixed, since the dump holds them, some encrypted.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { until } from './checkout.js';

const PORT = 18125;
const HOSTS = {
  shop: '127.21.0.1',
  archive: '127.21.0.2',
  members: '127.21.0.3',
  prices: '127.21.0.4',
  hooks: '127.21.0.5',
};

export const ORIGINS = Object.fromEntries(
  Object.entries(HOSTS).map(([name, host]) => [name, `http://${host}:${PORT}`]),
);
export const SETTINGS = {
  LONGLINE_NAMESPACE: 'released',
  LONGLINE_SECRET_KEY: 'the key of the dump',
  LONGLINE_ALLOW_PRIVATE: '127.0.0.0/8',
};
export const WEBHOOK_SECRET = 'a secret of the dump';
export const ARCHIVE_PAGES = 60;

const links = (paths) => paths.map((path) => `<a href="${path}">link</a>`).join('');
const product = (name, price) => ({ body: `<h1>${name}</h1><p class="price">€${price}</p>` });

/** By site: the answer to a path at a stage, which is 1 and 2 while the dump is made, and 3 after. None is a 404. */
const PAGES = {
  shop: (path) =>
    ({
      '/robots.txt': { body: 'User-agent: *\nDisallow: /staff' },
      '/': { body: `<h1>Shop</h1>${links(['/tea', '/moved', '/missing', '/staff'])}` },
      '/tea': product('Thé vert 緑茶', '4.50'),
      '/moved': { status: 301, headers: { location: '/pot' } },
      '/pot': product('Pot', '21.00'),
    })[path],
  archive(path, stage) {
    const pages = Array.from({ length: ARCHIVE_PAGES }, (_, index) => `/${index + 1}`);
    if (path === '/') return { body: `<h1>/</h1>${links(pages)}` };
    if (stage < 3 && pages.indexOf(path) >= 8) return new Promise(() => {});
    if (path !== '/robots.txt')
      return { body: `<h1>${path}</h1>${links(['/', '/1', path === '/60' ? '/last' : '/2'])}` };
  },
  members: (path) =>
    path === '/first' ? { headers: { 'set-cookie': 'visit=kept' } } : path === '/later' ? {} : undefined,
  prices: (path, stage, headers) =>
    ({
      '/': { body: `<h1>Prices</h1>${links(['/line', '/hook', ...(stage < 3 ? ['/buoy'] : ['/net'])])}` },
      '/line': product('Line', `${20 - stage}.00`),
      '/hook':
        headers['if-none-match'] === '"1"' ? { status: 304 } : { ...product('Hook', '1.00'), headers: { etag: '"1"' } },
      '/buoy': product('Buoy', '27.50'),
      '/net': product('Net', '9.00'),
    })[path],
  hooks: (_, stage) => ({ status: stage < 3 ? 503 : 204 }),
};

/** `stage` may be a promise, for which every answer then waits. */
export async function startSites(stage) {
  const servers = [];
  const sites = { stage, requests: [], stop: () => servers.forEach((server) => server.close().closeAllConnections()) };
  for (const [site, host] of Object.entries(HOSTS)) {
    const server = createServer(async (request, response) => {
      sites.requests.push({ site, path: request.url, headers: request.headers, body: await text(request) });
      const answer = await PAGES[site](request.url, await sites.stage, request.headers);
      const { status = 200, headers, body } = answer ?? { status: 404 };
      response.writeHead(status, { 'content-type': 'text/html; charset=utf-8', ...headers }).end(body);
    });
    servers.push(server);
    // Another run of the tests on this machine may have the address for a moment.
    await until(`free ${host}:${PORT}`, () => once(server.listen(PORT, host), 'listening').catch(() => false));
  }
  return sites;
}
