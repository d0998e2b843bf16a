// Gives Longline and its peers the same crawl, one after another, and checks that they took the same data.
import assert from 'node:assert/strict';
import { PEERS } from '../peers/index.js';
import { startUp } from './product.js';
import { median, startMeter } from './usage.js';

async function runLongline({ seeds, hostConcurrency, concurrency, delayMs, linkGlob }) {
  const up = await startUp({ LONGLINE_FETCH_CONCURRENCY: concurrency });
  try {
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
  } finally {
    await up.stop();
  }
}

/** The parsers differ in the white space that they keep, and in nothing else that matters here. */
const comparable = (rows) =>
  rows
    .map(({ url, title, headings }) =>
      JSON.stringify([url.replace(/#.*/, ''), title, headings].flat().map((text) => text.replace(/\s/g, ''))),
    )
    .sort();

export async function race(work, { rounds, alone }) {
  const runners = { Longline: runLongline, ...(!alone && PEERS) };
  const runs = Object.fromEntries(Object.keys(runners).map((name) => [name, []]));
  let expected;
  for (let round = 1; round <= rounds; round += 1) {
    for (const [name, run] of Object.entries(runners)) {
      const { rows, ...usage } = await run(work);
      const found = comparable(rows);
      expected ??= new Set(found);
      assert.deepEqual(found.filter((row) => !expected.has(row)).slice(0, 3), [], `${name} took other data`);
      assert.deepEqual([found.length, new Set(found).size], [expected.size, expected.size], `${name} took other pages`);
      runs[name].push(usage);
      console.error(`  round ${round}, ${name}: ${rows.length} pages in ${usage.seconds.toFixed(2)} s`);
    }
  }
  const medianOf = (name, key) => median(runs[name].map((usage) => usage[key]));
  return Object.keys(runs).map((name) => ({
    crawler: name,
    pages: expected.size,
    'pages/s': Math.round(expected.size / medianOf(name, 'seconds')),
    'CPU s': medianOf(name, 'cpuSeconds').toFixed(1),
    'peak MB': Math.round(medianOf(name, 'peakMb')),
    "Longline's lead": (medianOf(name, 'seconds') / medianOf('Longline', 'seconds')).toFixed(1),
  }));
}
