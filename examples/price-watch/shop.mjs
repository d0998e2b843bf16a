// A shop to watch, and a receiver for the webhook. POST /sale cuts one price and withdraws one product.
// Usage: node examples/price-watch/shop.mjs [PORT]
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

const products = new Map([
  ['/products/hooks', { name: 'Circle Hooks', price: '£4.49' }],
  ['/products/line', { name: 'Braided Line', price: '£18.95' }],
  ['/products/buoy', { name: 'Marker Buoy', price: '£27.50' }],
]);
let visitors = 0;

function pageAt(path) {
  if (path === '/') return [...products].map(([href, { name }]) => `<a href="${href}">${name}</a>`).join('');
  const product = products.get(path);
  return product && `<h1>${product.name}</h1><p class="price">${product.price}</p>`;
}

function printEvent(event) {
  if (event?.type !== 'changes.found') return;
  for (const { url, change } of event.data.pages) console.log(change.kind, url, JSON.stringify(change.fields.price));
}

const server = createServer(async (request, response) => {
  if (request.method === 'POST') {
    if (request.url === '/hook') printEvent(await json(request).catch(() => null));
    if (request.url === '/sale') {
      products.get('/products/line').price = '£14.95';
      products.delete('/products/buoy');
    }
    return response.writeHead(204).end();
  }
  const page = pageAt(request.url);
  // The advert differs at every visit, and is no change, since the job does not extract it.
  const advert = `<aside>You are visitor ${++visitors}!</aside>`;
  return response
    .writeHead(page ? 200 : 404, { 'content-type': 'text/html; charset=utf-8' })
    .end(page && page + advert);
});

server.listen(Number(process.argv[2] ?? 8123), '127.0.0.1', () =>
  console.log(`The shop is at http://127.0.0.1:${server.address().port}`),
);
