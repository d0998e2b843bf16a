// A list of 10,000 small pages on 10 hosts, with no links followed: what each request costs by itself.
import assert from 'node:assert/strict';
import { compareBuilds } from '../support/builds.js';
import { startUp } from '../support/product.js';
import { startSites } from '../support/site.js';
import { startMeter } from '../support/usage.js';

const HOSTS = 10;

export default async function plain(options) {
  const pagesPerHost = options.small ? 20 : 1000;
  const pages = HOSTS * pagesPerHost;
  const sites = await startSites({ hosts: HOSTS, pagesPerHost });

  async function crawl(up) {
    const meter = startMeter(up.pid);
    const { id } = await up.client.create({
      urls: sites.origins.map((origin) => `${origin}/p/{0..${pagesPerHost - 1}}`),
      politeness: { delayMs: 0, concurrency: 8 },
      extract: { fields: { title: 'title' } },
    });
    const { counts } = await up.client.wait(id, { signal: AbortSignal.timeout(600_000) });
    const { seconds, cpuSeconds, peakMb } = meter.stop();
    assert.equal(counts.succeeded, pages);
    const bytes = await up.stopAndCountBytes();
    return { 'pages/s': pages / seconds, 'CPU s': cpuSeconds, 'peak MB': peakMb, 'bytes stored a page': bytes / pages };
  }

  return compareBuilds(options, async ({ bin }) => {
    const up = await startUp({}, bin);
    return crawl(up).finally(up.stop);
  }).finally(sites.stop);
}
