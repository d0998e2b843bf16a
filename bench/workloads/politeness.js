// Three fetchers and two jobs on one host at a delay of 100 ms, measured at the site.
import { startFleet } from '../support/product.js';
import { startSites } from '../support/site.js';

const DELAY_MS = 100;
const PAGES_PER_JOB = 150;

export default async function politeness() {
  const { client, stop } = await startFleet(['api', 'coordinator', 'parser', 'store', 'fetcher', 'fetcher', 'fetcher']);
  const rows = [];
  for (const latencyMs of [0, 50, 150]) {
    const sites = await startSites({ hosts: 1, pagesPerHost: PAGES_PER_JOB, latencyMs, timesGaps: true });
    const spec = {
      urls: [`${sites.origins[0]}/p/{0..${PAGES_PER_JOB - 1}}`],
      politeness: { delayMs: DELAY_MS, concurrency: 2 },
    };
    await Promise.all([1, 2].map(async () => client.wait((await client.create(spec)).id)));
    const [{ requests, firstAt, lastAt, leastGapMs, mostOpen }] = await sites.tallies();
    const used = ((requests - 1) * DELAY_MS) / (lastAt - firstAt);
    rows.push({
      'latency ms': latencyMs,
      requests,
      'least gap ms': leastGapMs.toFixed(1),
      'most open': mostOpen,
      'rate used': `${(used * 100).toFixed(1)}%`,
    });
    sites.stop();
  }
  await stop();
  return rows;
}
