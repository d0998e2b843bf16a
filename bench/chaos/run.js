// Crawls while every process is killed in turn, then checks that nothing was lost, doubled or impolite.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { startFleet, until } from '../support/product.js';
import { startSites } from '../support/site.js';
import { faultsFor } from './faults.js';
import { checkJob, startSideWork } from './side-work.js';

const { values: flags } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, short: { type: 'boolean' } },
});
const { hosts, pagesPerHost, leaseMs } = flags.short
  ? { hosts: 6, pagesPerHost: 300, leaseMs: 3000 }
  : { hosts: 20, pagesPerHost: 1000, leaseMs: 10_000 };
const ROLES = [
  'api',
  'coordinator',
  'coordinator',
  'fetcher',
  'fetcher',
  'fetcher',
  'renderer',
  'parser',
  'parser',
  'store',
  'store',
];
const CONCURRENCY = 2;
const CRAWL_DELAY_MS = 200;
const FLAKY_EVERY = 100;
const MAX_RUN_MS = 1_200_000;

let state = Number(flags.seed);
const random = () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
const shuffled = (items) =>
  items
    .map((item) => [random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
const orAway = (promise) => promise.catch(() => null);

/** Until the work that was in flight has been settled or taken back, and every host with work is being asked again. */
async function awaitRecovery(fleet, sites, jobNo) {
  const [{ last }] = await until('the database', () =>
    orAway(fleet.sql('SELECT coalesce(max(id), 0) AS last FROM leases')),
  );
  await until(
    'end to the leases',
    async () => (await orAway(fleet.sql('SELECT FROM leases WHERE id <= $1', [last])))?.length === 0,
    90_000,
  );
  const since = Date.now();
  await until('request to each host', async () => {
    const waiting = await fleet.sql('SELECT host FROM queues WHERE job_no = $1 AND ready_at < now()', [jobNo]);
    return (await sites.tallies()).every(
      ({ host, lastAt }) => lastAt > since || !waiting.some((queue) => queue.host === host),
    );
  });
}

async function checkAttempts(client, id) {
  for await (const { url, attempts } of client.results(id)) {
    const isFlaky = Number(/\d+$/.exec(url)[0]) % FLAKY_EVERY === 1;
    assert(attempts <= (isFlaky ? 2 : 1), `${url} used an attempt on a fault of ours`);
  }
}

function checkLimits(tallies) {
  for (const { host, mostOpen, leastCertainGapMs, crawlDelayMs } of tallies) {
    assert(mostOpen <= CONCURRENCY, `${host} had ${mostOpen} requests open`);
    assert(
      leastCertainGapMs >= crawlDelayMs,
      `${host} had two requests at most ${leastCertainGapMs.toFixed(1)} ms apart`,
    );
  }
}

// Half the hosts are held back by their delay, the others by the concurrency.
const sites = await startSites({
  hosts,
  pagesPerHost,
  latencyMs: 350,
  flakyEvery: FLAKY_EVERY,
  fanOut: 20,
  timesGaps: true,
  crawlDelaysMs: [0, CRAWL_DELAY_MS],
});
const fleet = await startFleet(ROLES, { LONGLINE_LEASE_MS: leaseMs, LONGLINE_PARSER_THREADS: 1 });
try {
  const sideWork = await startSideWork(fleet.client);
  const startedAt = performance.now();
  const { id } = await fleet.client.create({
    urls: sites.seeds,
    follow: { maxPages: hosts * pagesPerHost },
    politeness: { delayMs: 0, concurrency: CONCURRENCY },
    extract: { fields: { title: 'title' } },
  });
  const [{ no }] = await fleet.sql('SELECT no FROM jobs WHERE id = $1', [id]);
  for (const [name, strike] of shuffled(Object.entries(faultsFor(fleet, { random, leaseMs, roles: ROLES })))) {
    await sleep(500 + random() * (flags.short ? 500 : 4000));
    const { state, counts } = await until('the API', () => orAway(fleet.client.get(id)));
    assert.equal(state, 'running', 'the crawl ended before every fault had struck');
    await sideWork.stir();
    const { undone } = await strike();
    const struckAt = performance.now();
    await awaitRecovery(fleet, sites, no);
    const seconds = ((performance.now() - struckAt) / 1000).toFixed(1);
    console.log(`at ${String(counts.succeeded).padStart(5)} pages: ${name.padEnd(32)} recovered in ${seconds} s`);
    await undone;
  }
  await fleet.client.wait(id, { signal: AbortSignal.timeout(MAX_RUN_MS) });
  const seconds = Math.round((performance.now() - startedAt) / 1000);
  await checkJob(fleet.client, id, hosts * pagesPerHost);
  await checkAttempts(fleet.client, id);
  console.log(`correct beside it: ${await sideWork.check()}`);
  const tallies = await sites.tallies();
  checkLimits(tallies);
  assert.deepEqual(await fleet.sql('SELECT FROM frontier UNION ALL SELECT FROM leases'), []);
  const needed = hosts * (pagesPerHost + Math.ceil(pagesPerHost / FLAKY_EVERY) + 1);
  const repeated = tallies.reduce((sum, { requests }) => sum + requests, -needed);
  const least = (key) => Math.min(...tallies.filter((tally) => tally.crawlDelayMs).map((tally) => tally[key]));
  console.log(
    `seed ${flags.seed}: ${hosts * pagesPerHost} pages in ${seconds} s, each with one correct result; ` +
      `${repeated} requests repeated; at a delay of ${CRAWL_DELAY_MS} ms, the least gap was ` +
      `${least('leastGapMs').toFixed(1)} ms as read, and ${least('leastCertainGapMs').toFixed(1)} ms allowing for the site's own pauses`,
  );
} finally {
  sites.stop();
  await fleet.stop();
}
