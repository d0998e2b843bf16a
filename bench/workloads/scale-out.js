// One site with 200 ms of latency, and 1, 2 and 4 fetchers that may each have 16 requests open.
import assert from 'node:assert/strict';
import { startFleet } from '../support/product.js';
import { startSites } from '../support/site.js';
import { median, timed } from '../support/usage.js';

const PAGES_PER_FETCHER = 1200;

export default async function scaleOut({ rounds }) {
  const sites = await startSites({ hosts: 1, pagesPerHost: 4 * PAGES_PER_FETCHER, latencyMs: 200 });
  const rates = new Map();
  for (const fetchers of [1, 2, 4]) {
    const roles = ['api', 'coordinator', 'parser', 'store', ...Array(fetchers).fill('fetcher')];
    const { client, stop } = await startFleet(roles, { LONGLINE_FETCH_CONCURRENCY: 16 });
    const pages = fetchers * PAGES_PER_FETCHER;
    const spec = {
      urls: [`${sites.origins[0]}/p/{0..${pages - 1}}`],
      politeness: { delayMs: 0, concurrency: 256 },
      extract: { fields: { title: 'title' } },
    };
    const runs = [];
    for (let round = 0; round < rounds; round += 1) {
      const { ms, value: job } = await timed(async () => client.wait((await client.create(spec)).id));
      assert.equal(job.counts.succeeded, pages);
      runs.push((pages * 1000) / ms);
    }
    rates.set(fetchers, median(runs));
    await stop();
  }
  sites.stop();
  return [...rates].map(([fetchers, rate]) => ({
    fetchers,
    'pages/s': Math.round(rate),
    'times one': (rate / rates.get(1)).toFixed(2),
  }));
}
