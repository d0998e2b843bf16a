// Crawls while every process is killed in turn, and the sites and a neighbouring job misbehave. Then it checks that
// nothing was lost, doubled, failed untried or impolite.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { startFleet, until } from '../support/product.js';
import { startSites } from '../support/site.js';
import { faultsFor } from './faults.js';
import { startNeighbour } from './neighbour.js';
import { startRecords } from './records.js';
import { startRedisGroup } from './sentinel.js';
import { checkJob, startSideWork } from './side-work.js';

const { values: flags } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    short: { type: 'boolean' },
    'lease-ms': { type: 'string' },
    'pages-per-host': { type: 'string' },
  },
});
// A worker that cannot renew hangs up a tenth of a lease before another may start. That must outlast a page's latency.
const { hosts, outageMs, parseTimeoutMs, ...usual } = flags.short
  ? { hosts: 6, pagesPerHost: 400, leaseMs: 4000, outageMs: 5000, parseTimeoutMs: 3000 }
  : { hosts: 20, pagesPerHost: 1000, leaseMs: 10_000, outageMs: 30_000, parseTimeoutMs: 10_000 };
const leaseMs = Number(flags['lease-ms'] ?? usual.leaseMs);
const pagesPerHost = Number(flags['pages-per-host'] ?? usual.pagesPerHost);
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
/** In a row, and none with pages of its own to link to. */
const BROKEN_PAGES = Array.from({ length: 20 }, (_, nth) => 110 + nth);
/** All of a page's retries take much less time than the outage. */
const RETRY = { retries: 2, backoffMs: 100 };
const RUNAWAY_PAGES = 16;
const MAX_RUN_MS = 1_200_000;

let state = Number(flags.seed);
const random = () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
const shuffled = (items) =>
  items
    .map((item) => [random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
const isBroken = (url) => BROKEN_PAGES.includes(Number(/\d+$/.exec(url)[0]));
const orAway = (promise) => promise.catch(() => null);

/** Until the work that was in flight has been settled or taken back, and every host with work is being asked again. */
async function awaitRecovery(fleet, sites, jobNo, runawayId) {
  const leasesUpTo = (last) =>
    fleet.sql('SELECT FROM leases l JOIN jobs j ON j.no = l.job_no WHERE l.id <= $1 AND j.id::text <> $2', [
      last,
      runawayId ?? '',
    ]);
  const [{ last }] = await until('the database', () =>
    orAway(fleet.sql('SELECT coalesce(max(id), 0) AS last FROM leases')),
  );
  await until('end to the leases', async () => (await orAway(leasesUpTo(last)))?.length === 0, 90_000);
  const since = Date.now();
  await until('request to each host', async () => {
    const waiting = await fleet.sql('SELECT host FROM queues WHERE job_no = $1 AND head_due_at < now()', [jobNo]);
    return (await sites.tallies()).every(
      ({ host, lastAt }) => lastAt > since || !waiting.some((queue) => queue.host === host),
    );
  });
}

/** A page uses an attempt only when its site fails it, and fails only after using them all. */
async function checkAttempts(client, id, tallies) {
  for await (const { url, attempts, outcome } of client.results(id)) {
    const { hostname, pathname } = new URL(url);
    const failures = tallies.find(({ host }) => host === hostname).failures[pathname] ?? 0;
    if (outcome === 'succeeded') assert(attempts <= failures + 1, `${url} used an attempt on a fault of ours`);
    else assert(attempts === RETRY.retries + 1 && failures >= attempts, `${url} failed before it had all its attempts`);
  }
}

function checkLimits(tallies) {
  for (const { host, mostOpen, hungUpAtMost, leastCertainGapMs, crawlDelayMs } of tallies) {
    assert(mostOpen <= CONCURRENCY, `${host} had ${mostOpen} requests open, ${hungUpAtMost} of them hung up on`);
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
  brokenPages: BROKEN_PAGES,
  fanOut: 20,
  timesGaps: true,
  crawlDelaysMs: [0, CRAWL_DELAY_MS],
});
const redis = await startRedisGroup();
const fleet = await startFleet(ROLES, {
  REDIS_URL: redis.url,
  LONGLINE_PARSE_TIMEOUT_MS: parseTimeoutMs,
  LONGLINE_LEASE_MS: leaseMs,
  LONGLINE_PARSER_THREADS: 1,
});
try {
  const sideWork = [await startSideWork(fleet.client), await startRecords(fleet.client)];
  const neighbour = await startNeighbour(fleet, RUNAWAY_PAGES);
  const faults = faultsFor(fleet, { random, leaseMs, roles: ROLES, redis, sites, outageMs, neighbour });
  const startedAt = performance.now();
  const { id } = await fleet.client.create({
    urls: sites.seeds,
    follow: { maxPages: hosts * pagesPerHost },
    request: RETRY,
    politeness: { delayMs: 0, concurrency: CONCURRENCY },
    extract: { fields: { title: 'title' } },
  });
  const [{ no }] = await fleet.sql('SELECT no FROM jobs WHERE id = $1', [id]);
  for (const [name, strike] of shuffled(Object.entries(faults))) {
    await sleep(500 + random() * (flags.short ? 500 : 4000));
    const { state, counts } = await until('the API', () => orAway(fleet.client.get(id)));
    assert.equal(state, 'running', 'the crawl ended before every fault had struck');
    for (const work of sideWork) await work.stir();
    const { undone, onRecovery } = await strike();
    const struckAt = performance.now();
    await awaitRecovery(fleet, sites, no, neighbour.id);
    await onRecovery?.();
    const seconds = ((performance.now() - struckAt) / 1000).toFixed(1);
    console.log(`at ${String(counts.succeeded).padStart(5)} pages: ${name.padEnd(32)} recovered in ${seconds} s`);
    await undone;
  }
  await fleet.client.wait(id, { signal: AbortSignal.timeout(MAX_RUN_MS) });
  const seconds = Math.round((performance.now() - startedAt) / 1000);
  await checkJob(fleet.client, id, hosts * pagesPerHost, isBroken);
  const tallies = await sites.tallies();
  await checkAttempts(fleet.client, id, tallies);
  for (const work of [...sideWork, neighbour]) console.log(`correct beside it: ${await work.check()}`);
  checkLimits(tallies);
  assert.deepEqual(await fleet.sql('SELECT FROM frontier UNION ALL SELECT FROM leases'), []);
  const sum = (counts) => counts.reduce((total, count) => total + count, 0);
  const served = sum(tallies.map(({ requests, failures }) => requests - sum(Object.values(failures))));
  const repeated = served - hosts * (pagesPerHost - BROKEN_PAGES.length + 1);
  const least = (key) => Math.min(...tallies.filter((tally) => tally.crawlDelayMs).map((tally) => tally[key]));
  console.log(
    `seed ${flags.seed}: ${hosts * pagesPerHost} pages in ${seconds} s, each with one correct result; ` +
      `${repeated} pages served twice; at a delay of ${CRAWL_DELAY_MS} ms, the least gap was ` +
      `${least('leastGapMs').toFixed(1)} ms as read, and ${least('leastCertainGapMs').toFixed(1)} ms allowing for the site's own pauses`,
  );
} catch (error) {
  for (const rows of ['SELECT * FROM hosts', 'SELECT * FROM queues', 'SELECT * FROM standings WHERE rests > 0']) {
    console.table(await orAway(fleet.sql(rows)));
  }
  throw error;
} finally {
  sites.stop();
  await fleet.stop();
  await redis.stop();
}
