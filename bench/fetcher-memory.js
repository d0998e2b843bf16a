// Sends one fetcher many large pages at once, each from a host of its own, and prints that fetcher's peak memory.
// Usage: npm run build && node bench/fetcher-memory.js [HOSTS] [PAGE_MIB]. It needs Linux and redis-server.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { startFleet } from './support/product.js';

const HOSTS = Number(process.argv[2] ?? 256);
const PAGE_MIB = Number(process.argv[3] ?? 4);

/** Random, so that packing saves little, and in a comment, so that parsing costs little. */
const PAGE = Buffer.from(`<title>t</title><!--${randomBytes(PAGE_MIB * 2 ** 20 * 0.75).toString('base64')}-->`);

let requests = 0;
function answer(_request, response) {
  requests += 1;
  // Half of the pages state their length.
  response.writeHead(200, { 'content-type': 'text/html', ...(requests % 2 && { 'content-length': PAGE.length }) });
  response.end(PAGE);
}

const sites = Array.from({ length: HOSTS }, (_, n) =>
  createServer(answer).listen(0, `127.30.${n >> 7}.${(n % 128) + 1}`),
);
await Promise.all(sites.map((site) => once(site, 'listening')));
const { client, members, stop } = await startFleet(['api', 'coordinator', 'parser', 'store', 'fetcher']);
try {
  let job = await client.create({
    urls: sites.map((site) => `http://${site.address().address}:${site.address().port}/`),
    politeness: { delayMs: 0, robots: false },
    extract: { fields: { title: 'title' } },
  });
  while (job.state === 'running') job = await sleep(500).then(() => client.get(job.id));
  const { pid } = [...members].find(({ role }) => role === 'fetcher');
  const [, peakKb] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
  console.log(`${job.counts.succeeded} of ${HOSTS} pages of ${PAGE_MIB} MiB succeeded, in ${requests} requests`);
  console.log(`the fetcher's peak: ${Math.round(peakKb / 1024)} MiB`);
} finally {
  await stop();
  for (const site of sites) site.close().closeAllConnections();
}
