// A list-to-detail job beside the main crawl: each search is a POST, and each record that it finds has a page.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

const SEARCHES_A_FAULT = 3;
const RECORDS_A_SEARCH = 4;
const LATENCY_MS = 150;
const WAIT_MS = 180_000;

const namesFor = (term) => Array.from({ length: RECORDS_A_SEARCH }, (_, nth) => `${term}-${nth}`);

async function startShop() {
  const server = createServer(async (request, response) => {
    const term = new URLSearchParams(await text(request).catch(() => '')).get('term');
    const item = /^\/item\/(.+)/.exec(request.url)?.[1];
    await sleep(LATENCY_MS);
    response.setHeader('content-type', 'text/html');
    if (request.method === 'POST' && term) {
      response.end(
        namesFor(term)
          .map((name) => `<li><a href="/item/${name}">${name}</a></li>`)
          .join(''),
      );
    } else if (request.method === 'GET' && item) response.end(`<h1>sku-${item}</h1>`);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.32.0.1'), 'listening');
  return `http://127.32.0.1:${server.unref().address().port}`;
}

export async function startRecords(client) {
  const origin = await startShop();
  const { id } = await client.create({
    open: true,
    politeness: { delayMs: 0 },
    extract: { each: 'li', fields: { name: 'a' }, detail: { link: 'a@href', fields: { sku: 'h1' } } },
  });
  const terms = [];

  return {
    async stir() {
      const fresh = Array.from({ length: SEARCHES_A_FAULT }, (_, nth) => `term${terms.length + nth}`);
      terms.push(...fresh);
      await client.addUrls(
        id,
        fresh.map((term) => ({ url: `${origin}/search`, method: 'POST', body: `term=${term}`, meta: { term } })),
      );
    },
    async check() {
      await client.close(id);
      const { counts } = await client.wait(id, { signal: AbortSignal.timeout(WAIT_MS) });
      const found = [];
      for await (const { data, meta } of client.results(id)) {
        found.push(...[data ?? []].flat().map(({ name, sku }) => `${meta.term} ${name} ${sku}`));
      }
      const wanted = terms.flatMap((term) => namesFor(term).map((name) => `${term} ${name} sku-${name}`));
      assert.deepEqual(found.sort(), wanted.sort());
      assert.equal(counts.succeeded, terms.length + wanted.length);
      return `${wanted.length} records from ${terms.length} POSTs`;
    },
  };
}
