// Made-up sites on many loopback hosts. It runs in a process of its own, so that its clock readings are prompt.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setPriority } from 'node:os';

const {
  hosts,
  network = 30,
  pagesPerHost,
  latencyMs = 0,
  fanOut = 3,
  paragraphs = 0,
  flakyEvery = 0,
  scriptedEvery,
  brokenPages = [],
  crawlDelaysMs = [],
  timesGaps,
} = JSON.parse(process.argv[2]);
const FILLER =
  '<p>Lines are <b>baited</b> at dusk and hauled at <i>dawn</i>, hook by hook, &amp; the catch is iced.</p>\n'.repeat(
    paragraphs,
  );

const clock = () => performance.timeOrigin + performance.now();

// On a busy machine this process is itself held up, reads a request late, and so sees the next gap as too short. All
// that is certain of a request is that it came after the tick before last, since the sockets were polled in between.
let ticks = [clock(), clock()];
if (timesGaps) setInterval(() => (ticks = [ticks[1], clock()]), 1);

function page(host, number) {
  const children = Array.from({ length: fanOut }, (_, nth) => number * fanOut + nth + 1).filter(
    (child) => child < pagesPerHost,
  );
  const links = [0, ...children].map((target) => `<li><a href="/p/${target}">Page ${target}</a></li>`).join('');
  let body = `<h1>Page ${number}</h1><ul>${links}</ul>${FILLER}`;
  // With this option all pages have a script, and one in so many is built by it.
  if (number % scriptedEvery === 1)
    body = `<div id="root"></div><script>root.innerHTML = ${JSON.stringify(body)}</script>`;
  else if (scriptedEvery !== undefined) body += '<script>window.visits = 1</script>';
  return `<!doctype html><html><head><title>${host} ${number}</title></head><body>${body}</body></html>`;
}

let isDown = false;

function answer(site, path) {
  if (isDown) return [502, ''];
  if (path === '/robots.txt')
    return [
      200,
      `User-agent: *\nDisallow: /staff\n${site.crawlDelayMs ? `Crawl-delay: ${site.crawlDelayMs / 1000}\n` : ''}`,
    ];
  const number = Number(/^\/p\/(\d+)/.exec(path)?.[1]);
  if (!(number < pagesPerHost)) return [404, ''];
  if (brokenPages.includes(number)) return [500, ''];
  if (flakyEvery > 0 && number % flakyEvery === 1 && !site.failed.has(number)) {
    site.failed.add(number);
    return [500, ''];
  }
  return [200, page(site.host, number)];
}

function serve(site, socket) {
  let unread = '';
  socket
    .on('error', () => {})
    .setNoDelay()
    .on('data', (chunk) => {
      const now = clock();
      unread += chunk.toString('latin1');
      if (!unread.endsWith('\r\n\r\n')) return;
      const path = unread.split(' ', 2)[1];
      const { tally } = site;
      unread = '';
      if (tally.requests++ === 0) tally.firstAt = now;
      else {
        tally.leastGapMs = Math.min(tally.leastGapMs, now - tally.lastAt);
        tally.leastCertainGapMs = Math.min(tally.leastCertainGapMs, now - site.lastCameAfter);
      }
      site.lastCameAfter = ticks[0];
      tally.lastAt = now;
      site.open.add(socket);
      if (site.open.size > tally.mostOpen) {
        tally.mostOpen = site.open.size;
        tally.hungUpAtMost = [...site.open].filter(({ readable }) => !readable).length;
      }
      const reply = () => {
        const [status, body] = answer(site, path);
        const type = path === '/robots.txt' ? 'text/plain' : 'text/html; charset=utf-8';
        site.open.delete(socket);
        if (status >= 500) tally.failures[path] = (tally.failures[path] ?? 0) + 1;
        if (isDown && site.hangsUpWhenDown) return void socket.destroy();
        socket.write(`HTTP/1.1 ${status} -\r\nContent-Type: ${type}\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
      };
      if (latencyMs > 0) setTimeout(reply, latencyMs);
      else reply();
    });
}

try {
  setPriority(-15);
} catch {
  // Only root may. Without it the gaps are read a little less exactly.
}

const sites = [];
for (let nth = 0; nth < hosts; nth += 1) {
  const host = `127.${network}.${Math.floor(nth / 250)}.${(nth % 250) + 1}`;
  const tally = {
    requests: 0,
    leastGapMs: Number.MAX_VALUE,
    leastCertainGapMs: Number.MAX_VALUE,
    mostOpen: 0,
    firstAt: 0,
    lastAt: 0,
    failures: {},
  };
  const site = {
    host,
    crawlDelayMs: crawlDelaysMs[nth % crawlDelaysMs.length] ?? 0,
    hangsUpWhenDown: nth % 3 === 2,
    open: new Set(),
    failed: new Set(),
    tally,
  };
  const server = createServer((socket) => serve(site, socket)).listen(0, host);
  await once(server, 'listening');
  sites.push(Object.assign(site, { origin: `http://${host}:${server.address().port}` }));
}

const report = () =>
  process.send(sites.map(({ host, origin, crawlDelayMs, tally }) => ({ host, origin, crawlDelayMs, ...tally })));
process.on('message', (message) => {
  isDown = message.isDown ?? isDown;
  if (message === 'report') report();
});
process.on('disconnect', () => process.exit());
report();
