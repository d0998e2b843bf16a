// Renders many pages through `serve renderer`, and prints the memory of that service and of its browser as it goes.
// Usage: npm run build && node bench/render-memory.js [PAGES]. It needs Linux, Chromium and redis-server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { LonglineClient } from '../dist/packages/client/index.js';
import { startPostgres, startRedis } from '../dist/packages/embedded/index.js';

const PAGES = Number(process.argv[2] ?? 1000);
const PAGES_A_ROW = Math.ceil(PAGES / 5);
const BIN = fileURLToPath(new URL('../dist/services/cli/main.js', import.meta.url));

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

function readProc(file) {
  try {
    return readFileSync(`/proc/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** The proportional set size, which counts a page of memory that processes share once among them. */
const pssMib = (pid) => Number(/^Pss:\s+(\d+)/m.exec(readProc(`${pid}/smaps_rollup`))?.[1] ?? 0) / 1024;

function descendantsOf(rootPid) {
  const parents = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => [Number(pid), Number(readProc(`${pid}/stat`).split(') ').at(-1).split(' ')[1])]);
  const under = (pid) => parents.flatMap(([child, parent]) => (parent === pid ? [child, ...under(child)] : []));
  return under(rootPid);
}

function summary(samples) {
  const sorted = samples.toSorted((a, b) => a - b).map(Math.round);
  return `${sorted[sorted.length >> 1]} (${sorted.at(-1)})`;
}

const children = [];
function start(args, env) {
  const child = spawn(process.execPath, [BIN, ...args], { env: { ...process.env, ...env } });
  children.push({ child, closed: once(child, 'close') });
  return new Promise((resolve, reject) => {
    let lastLine = '';
    child.on('close', () => reject(new Error(`longline ${args.join(' ')} ended: ${lastLine}`)));
    createInterface(child.stderr).on('line', (line) => {
      lastLine = line;
      if (/"the API is listening"|"started"/.test(line)) resolve({ pid: child.pid, url: JSON.parse(line).url });
    });
  });
}

await once(site.listen(0, '127.0.0.1'), 'listening');
const [postgres, redis] = await Promise.all([startPostgres({}), startRedis({})]);
try {
  const env = { DATABASE_URL: postgres.url, REDIS_URL: redis.url, LONGLINE_ALLOW_PRIVATE: '127.0.0.1', PORT: '0' };
  const api = await start(['up'], { ...env, LONGLINE_RENDER_CONCURRENCY: '0' });
  const renderer = await start(['serve', 'renderer'], env);
  console.log(`before the first page: service ${Math.round(pssMib(renderer.pid))} MiB, no browser`);
  const client = new LonglineClient({ url: api.url });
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
      service.push(pssMib(renderer.pid));
      browser.push(descendantsOf(renderer.pid).reduce((sum, pid) => sum + pssMib(pid), 0));
      job = await client.get(job.id);
    } while (job.state === 'running' && PAGES - job.counts.pending < upTo);
    console.log(`${Math.min(upTo, PAGES)}\t${summary(service)}\t${summary(browser)}`);
  }
  console.log(
    `${job.counts.succeeded} of ${PAGES} succeeded in ${Math.round((performance.now() - startedAt) / 1000)} s`,
  );
  if (job.counts.succeeded < PAGES) process.exitCode = 1;
} finally {
  for (const { child, closed } of children.reverse()) await (child.kill(), closed);
  await Promise.all([postgres.stop(), redis.stop()]);
  site.close().closeAllConnections();
}
