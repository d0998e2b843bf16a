// Renders many pages through `serve renderer`, and prints the memory of that service and of its browser as it goes.
// Usage: npm run build && node bench/render-memory.js [PAGES]. It needs Linux, Chromium and redis-server.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { startFleet } from './support/product.js';
import { median, proportionalMb, treeMb } from './support/usage.js';

const PAGES = Number(process.argv[2] ?? 1000);
const PAGES_A_ROW = Math.ceil(PAGES / 5);

/** Each page fetches 500 products and makes a row of each. */
const PAGE = `<!doctype html><ul></ul><script>
  fetch('/api' + location.pathname).then((answer) => answer.json()).then((names) => {
    document.querySelector('ul').innerHTML = names.map((name) => '<li><a href="#">' + name + '</a>').join('');
  });
</script>`;

const site = createServer(({ url }, response) => {
  if (!url.startsWith('/api')) return response.setHeader('content-type', 'text/html').end(PAGE);
  response.end(JSON.stringify(Array.from({ length: 500 }, (_, row) => `Product ${row} of ${url}`)));
});

const summary = (samples) => `${Math.round(median(samples))} (${Math.round(Math.max(...samples))})`;

await once(site.listen(0, '127.0.0.1'), 'listening');
const { client, members, stop } = await startFleet(['api', 'coordinator', 'parser', 'store', 'renderer']);
try {
  const { pid } = [...members].find(({ role }) => role === 'renderer');
  console.log(`before the first page: ${Math.round(treeMb(pid))} MiB`);
  let job = await client.create({
    urls: [`http://127.0.0.1:${site.address().port}/{1..${PAGES}}`],
    request: { render: { waitFor: 'li' } },
    politeness: { delayMs: 0, concurrency: 4, robots: false },
    extract: { fields: { last: { css: 'li', pick: 'last', required: true } } },
  });
  const startedAt = performance.now();
  console.log('up to page\tservice MiB, median (peak)\tbrowser MiB, median (peak)');
  for (let upTo = PAGES_A_ROW; job.state === 'running'; upTo += PAGES_A_ROW) {
    const [service, browser] = [[], []];
    do {
      await sleep(1000);
      service.push(proportionalMb(pid));
      browser.push(treeMb(pid) - service.at(-1));
      job = await client.get(job.id);
    } while (job.state === 'running' && PAGES - job.counts.pending < upTo);
    console.log(`${Math.min(upTo, PAGES)}\t${summary(service)}\t${summary(browser)}`);
  }
  console.log(
    `${job.counts.succeeded} of ${PAGES} succeeded in ${Math.round((performance.now() - startedAt) / 1000)} s`,
  );
  if (job.counts.succeeded < PAGES) process.exitCode = 1;
} finally {
  // Killed, it would leave the browser's profile folder behind.
  await Promise.all([...members].map((member) => member.stop()));
  await stop();
  site.close().closeAllConnections();
}
