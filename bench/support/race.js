// Gives Longline and its peers, or another build of it, the same crawl, one after another, and checks that they took the same data.
import assert from 'node:assert/strict';
import { allPeers, fastPeers } from '../peers/index.js';
import { compareBuilds } from './builds.js';
import { BIN, startUp } from './product.js';
import { median, startMeter } from './usage.js';

async function crawl(up, { seeds, hostConcurrency, delayMs, linkGlob }) {
  const meter = startMeter(up.pid);
  const { id } = await up.client.create({
    urls: seeds,
    follow: { include: [linkGlob], maxPages: 1_000_000 },
    politeness: { delayMs, concurrency: hostConcurrency },
    extract: { fields: { title: 'title', headings: { css: 'h1, h2, h3', pick: 'all' } } },
  });
  await up.client.wait(id, { signal: AbortSignal.timeout(1_200_000) });
  const usage = meter.stop();
  const rows = [];
  for await (const { url, data } of up.client.results(id, { outcome: 'succeeded' })) rows.push({ url, ...data });
  return { ...usage, rows };
}

async function withUp(work, bin, use) {
  const up = await startUp({ LONGLINE_FETCH_CONCURRENCY: work.concurrency }, bin);
  return use(up).finally(up.stop);
}

/** The parsers differ in the white space that they keep, and in nothing else that matters here. */
const comparable = (rows) =>
  rows
    .map(({ url, title, headings }) =>
      JSON.stringify([url.replace(/#.*/, ''), title, headings].flat().map((text) => text.replace(/\s/g, ''))),
    )
    .sort();

/** Gives a check that each crawl took what the first did. */
function sameDataCheck() {
  let expected;
  return (name, rows) => {
    const found = comparable(rows);
    expected ??= new Set(found);
    assert.deepEqual(found.filter((row) => !expected.has(row)).slice(0, 3), [], `${name} took other data`);
    assert.deepEqual([found.length, new Set(found).size], [expected.size, expected.size], `${name} took other pages`);
  };
}

/** `work.crawls` names the crawls that one `up` makes in a row, of which the first also warms V8 up. */
async function raceBuilds(work, options) {
  const { crawls = ['crawl'] } = work;
  const check = sameDataCheck();
  const peers = work.hasPeers && !options.alone ? Object.entries(fastPeers(work)) : [];
  const peerRuns = new Map(peers.map(([name]) => [name, []]));

  async function crawlAll(name, up) {
    const figures = {};
    let pages = 0;
    for (const title of crawls) {
      const { rows, seconds, cpuSeconds, peakMb } = await crawl(up, work);
      check(name, rows);
      pages += rows.length;
      figures[`${title}: pages/s`] = rows.length / seconds;
      figures[`${title}: CPU s`] = cpuSeconds;
      figures[`${title}: peak MB`] = peakMb;
    }
    return { ...figures, 'bytes stored a page': (await up.stopAndCountBytes()) / pages };
  }

  const table = await compareBuilds(options, async ({ name, bin }) => {
    const figures = await withUp(work, bin, (up) => crawlAll(name, up));
    for (const [peer, run] of bin === BIN ? peers : []) {
      const { rows, ...usage } = await run(work);
      check(peer, rows);
      peerRuns.get(peer).push({ ...usage, pace: rows.length / usage.seconds });
    }
    return figures;
  });
  const paceOf = (title) => table.find(({ figure }) => figure === `${title}: pages/s`)['this build'];
  const peerTable = [...peerRuns].map(([peer, runs]) => {
    const [pace, cpuSeconds, peakMb] = ['pace', 'cpuSeconds', 'peakMb'].map((key) =>
      median(runs.map((run) => run[key])),
    );
    const leads = crawls.map((title) => [`lead of the ${title}`, (paceOf(title) / pace).toFixed(2)]);
    const usage = { 'pages/s': Math.round(pace), 'CPU s': cpuSeconds.toFixed(1), 'peak MB': Math.round(peakMb) };
    return { peer, ...usage, ...Object.fromEntries(leads) };
  });
  return peers.length > 0 ? [table, peerTable] : table;
}

export async function race(work, options) {
  if (options.against) return raceBuilds(work, options);
  const runLongline = () => withUp(work, BIN, (up) => crawl(up, work));
  const runners = { Longline: runLongline, ...(!options.alone && allPeers(work)) };
  const runs = Object.fromEntries(Object.keys(runners).map((name) => [name, []]));
  const check = sameDataCheck();
  let pages;
  for (let round = 1; round <= options.rounds; round += 1) {
    for (const [name, run] of Object.entries(runners)) {
      const { rows, ...usage } = await run(work);
      check(name, rows);
      pages = rows.length;
      runs[name].push(usage);
      console.error(`  round ${round}, ${name}: ${pages} pages in ${usage.seconds.toFixed(2)} s`);
    }
  }
  const medianOf = (name, key) => median(runs[name].map((usage) => usage[key]));
  return Object.keys(runs).map((name) => ({
    crawler: name,
    pages,
    'pages/s': Math.round(pages / medianOf(name, 'seconds')),
    'CPU s': medianOf(name, 'cpuSeconds').toFixed(1),
    'peak MB': Math.round(medianOf(name, 'peakMb')),
    "Longline's lead": (medianOf(name, 'seconds') / medianOf('Longline', 'seconds')).toFixed(1),
  }));
}
