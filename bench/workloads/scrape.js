// POST /api/scrape on an idle system, to a known host with no delay.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { startUp } from '../support/product.js';
import { startSites } from '../support/site.js';
import { median, medianMs, timed } from '../support/usage.js';

const CALLS = 100;

export default async function scrape() {
  const [sites, up] = [await startSites({ hosts: 1, pagesPerHost: 1, paragraphs: 100 }), await startUp()];
  const [url] = sites.seeds;
  const call = () => up.client.scrape({ url, politeness: { delayMs: 0 }, extract: { fields: { h1: 'h1' } } });
  await call();
  const all = [];
  for (let nth = 0; nth < CALLS; nth += 1) {
    await sleep(100);
    const { ms, value } = await timed(call);
    assert.equal(value.data.h1, 'Page 0');
    all.push(ms);
  }
  const siteMs = await medianMs(CALLS, async () => (await fetch(url)).text());
  sites.stop();
  await up.stop();
  const p95 = all.toSorted((a, b) => a - b)[Math.floor(CALLS * 0.95)];
  return [
    {
      calls: CALLS,
      'site ms': siteMs.toFixed(1),
      'median ms above it': (median(all) - siteMs).toFixed(1),
      'p95 ms above it': (p95 - siteMs).toFixed(1),
    },
  ];
}
