// 5,000 hosts with 4 pages each, 100 ms of latency, and Longline's default politeness for all.
// Against another build it has half the hosts, so that five rounds of both end within a few minutes.
import { race } from '../support/race.js';
import { startSites } from '../support/site.js';

export default async function wide(options) {
  const sites = await startSites({
    hosts: options.small ? 50 : options.against ? 2500 : 5000,
    pagesPerHost: 4,
    latencyMs: 100,
    paragraphs: 20,
  });
  const links = { linkGlob: '/p/*', linkPattern: '^http://127\\.30\\.[^/]*/p/' };
  return race({ seeds: sites.seeds, concurrency: 256, hostConcurrency: 2, delayMs: 250, ...links }, options).finally(
    sites.stop,
  );
}
