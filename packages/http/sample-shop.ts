// A small shop to crawl: paginated lists, a page for each product, and one page that fails at first.
import { createServer, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { duplexPair } from 'node:stream';
import { closeServer, listen } from '../runtime/listen.js';

const MAKES = ['Harbour', 'Northwater', 'Kelp & Co', 'Skerry'];
const WARES: [name: string, pence: number][] = [
  ['Circle Hooks', 449],
  ['Braided Line', 1895],
  ['Marker Buoy', 2750],
  ['Bait Knife', 1220],
  ['Oilskin Jacket', 13_900],
  ['Brass Swivels', 675],
  ['Deck Lantern', 4499],
  ['Fish Crate', 1560],
  ['Line Hauler', 124_900],
];
const PAGE_SIZE = 8;
const FLAKY_PATH = '/products/7';

const PRODUCTS = MAKES.flatMap((make, row) =>
  WARES.map(([ware, pence], column) => ({
    id: row * WARES.length + column + 1,
    name: `${make} ${ware}`.replace('&', '&amp;'),
    price: (Math.round(pence * (1 + row / 10)) / 100).toLocaleString('en-GB', { style: 'currency', currency: 'GBP' }),
    stock: (row * 7 + column * 5) % 23,
  })),
);

const STYLE = `body { margin: 0; font: 15px/1.5 Georgia, serif; color: #26221c; background: #fdfaf3 }
nav { display: flex; justify-content: space-between; padding: 0.8rem 1.5rem; background: #1f3a4d }
nav a { color: #fff; text-decoration: none } main { padding: 0 1.5rem 1.5rem } main a { color: #1f3a4d }
ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(11rem, 1fr)); gap: 0.7rem; padding: 0 }
li { display: grid; gap: 0.3rem; justify-items: start; padding: 0.7rem; background: #fff; border: 1px solid #e6dfce }
.price { font-weight: bold }`;

const layout = (title: string, main: string): string => `<!doctype html>
<html lang="en"><meta charset="utf-8"><title>${title} | The Chandlery</title><style>${STYLE}</style>
<nav><a href="/">The Chandlery</a> <a href="/basket">Basket</a></nav>
<main>${main}</main></html>`;

function listPage(number: number): string | undefined {
  const shown = PRODUCTS.slice((number - 1) * PAGE_SIZE, number * PAGE_SIZE);
  if (shown.length === 0) return undefined;
  const items = shown.map(
    ({ id, name, price }) =>
      `<li class="product"><a href="/products/${id}">${name}</a> <span class="price">${price}</span>`,
  );
  const next = number * PAGE_SIZE < PRODUCTS.length ? `<a class="next" href="/page/${number + 1}">Next</a>` : '';
  return layout(`Page ${number}`, `<h1>All goods</h1><ul>${items.join('\n')}</ul>${next}`);
}

function productPage(id: number): string | undefined {
  const product = PRODUCTS[id - 1];
  if (!product) return undefined;
  const { name, price, stock } = product;
  return layout(name, `<h1>${name}</h1><p class="price">${price}</p><p class="stock">${stock} in stock</p>`);
}

function pageAt(path: string): string | undefined {
  const [, kind, number] = /^\/(page|products)\/([1-9]\d*)$/.exec(path === '/' ? '/page/1' : path) ?? [];
  return kind && (kind === 'page' ? listPage : productPage)(Number(number));
}

function shopServer(flakyPath?: string): Server {
  let hasFailed = false;
  return createServer(({ url = '/' }, response) => {
    // A request that was meant for a proxy names the origin too.
    const path = url.replace(/^http:\/\/[^/]*/, '');
    if (path === '/robots.txt') return response.end('User-agent: *\nDisallow: /basket\n');
    if (path === flakyPath && !hasFailed) {
      hasFailed = true;
      return response.writeHead(503).end('Back in a moment');
    }
    const page = pageAt(path);
    return response.writeHead(page ? 200 : 404, { 'content-type': 'text/html; charset=utf-8' }).end(page);
  });
}

export async function startSampleShop(): Promise<{ origin: string; stop(): Promise<void> }> {
  const server = shopServer(FLAKY_PATH);
  const port = await listen(server, '127.0.0.1', 0, 'the sample shop');
  return { origin: `http://127.0.0.1:${port}`, stop: () => closeServer(server, 0) };
}

/** A connection that never leaves the process, so the shop needs no address that the guard would have to allow. */
export function connectToSampleShop(): Socket {
  const [near, far] = duplexPair();
  near.on('close', () => far.destroy());
  far.on('close', () => near.destroy());
  shopServer().emit('connection', far);
  const self = (): unknown => near;
  return Object.assign(near, { bytesRead: 0, setTimeout: self, ref: self, unref: self }) as unknown as Socket;
}
