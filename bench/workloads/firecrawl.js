// What Firecrawl's routes cost: one page against /api/scrape, and the API's memory while a large crawl is polled.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Firecrawl } from '@mendable/firecrawl-js';
import { startFleet } from '../support/product.js';
import { startSites } from '../support/site.js';
import { cpuSeconds, median, residentMb, sum, timed } from '../support/usage.js';

/** Calls go to these in turn, so that none waits for its host's delay. */
const HOSTS = 50;
const CALLS = {
  '/api/scrape': ['/api/scrape', {}],
  '/api/scrape, with Markdown': ['/api/scrape', { outputs: ['metadata', 'mainMarkdown'] }],
  '/v2/scrape': ['/v2/scrape', {}],
};

async function timeScrapes(fleet, rounds) {
  const sites = await startSites({ hosts: HOSTS, pagesPerHost: 1, paragraphs: 30 });
  let turn = 0;
  async function scrape([path, options]) {
    const body = JSON.stringify({ url: sites.seeds[turn++ % HOSTS], ...options });
    const response = await fetch(fleet.url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    });
    const answer = await response.json();
    assert.equal(answer.status ?? answer.data.metadata.statusCode, 200);
  }
  const calls = Object.entries(CALLS).map(([name, call]) => ({ name, call, timesMs: [], cpuMs: 0 }));
  const fleetCpuMs = () => 1000 * sum([...fleet.members].map(({ pid }) => cpuSeconds(pid)));
  // The first round reads every robots.txt and warms the code.
  for (let round = 0; round <= rounds; round += 1) {
    for (const each of calls) {
      const cpuBefore = fleetCpuMs();
      for (let nth = 0; nth < 20; nth += 1) {
        const { ms } = await timed(() => scrape(each.call));
        if (round > 0) each.timesMs.push(ms);
      }
      if (round > 0) each.cpuMs += fleetCpuMs() - cpuBefore;
    }
  }
  sites.stop();
  return calls.map(({ name, timesMs, cpuMs }) => ({
    what: name,
    result: `median ${median(timesMs).toFixed(1)} ms; ${(cpuMs / timesMs.length).toFixed(1)} ms of the services' CPU`,
  }));
}

async function pollCrawl(fleet, pages, polls) {
  const sites = await startSites({ hosts: 1, network: 31, pagesPerHost: pages, fanOut: 10, paragraphs: 30 });
  const sdk = new Firecrawl({ apiKey: 'none', apiUrl: fleet.url });
  const api = [...fleet.members].find(({ role }) => role === 'api');
  const options = { limit: pages, delay: 0, maxConcurrency: 16, crawlEntireDomain: true };
  const rows = [{ what: 'API before the crawl', result: `${residentMb(api.pid).toFixed(0)} MB` }];
  const { id } = await sdk.startCrawl(sites.seeds[0], options);
  while ((await sdk.getCrawlStatus(id)).status === 'scraping') await sleep(2000);
  for (let nth = 1; nth <= polls; nth += 1) {
    let peakMb = 0;
    const timer = setInterval(() => (peakMb = Math.max(peakMb, residentMb(api.pid))), 20);
    const { ms, value } = await timed(() => sdk.getCrawlStatus(id)).finally(() => clearInterval(timer));
    assert.deepEqual([value.data.length, new Set(value.data.map(({ metadata }) => metadata.url)).size], [pages, pages]);
    if (nth === 1 || nth % 5 === 0) {
      rows.push({
        what: `API in poll ${nth} of ${pages} pages`,
        result: `${peakMb.toFixed(0)} MB at most; ${ms.toFixed(0)} ms`,
      });
    }
  }
  sites.stop();
  return rows;
}

export default async function firecrawl({ small }) {
  const fleet = await startFleet(['api', 'coordinator', 'fetcher', 'parser', 'store']);
  try {
    return [
      ...(await timeScrapes(fleet, small ? 2 : 10)),
      ...(await pollCrawl(fleet, small ? 500 : 10_000, small ? 5 : 15)),
    ];
  } finally {
    await fleet.stop();
  }
}
