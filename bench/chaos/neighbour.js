// A job whose regex never ends on any of its pages.
import assert from 'node:assert/strict';
import { until } from '../support/product.js';
import { startSites } from '../support/site.js';

const WAIT_MS = 300_000;

export async function startNeighbour(fleet, pages) {
  const sites = await startSites({ hosts: 1, network: 33, pagesPerHost: pages, paragraphs: 1 });
  const { client } = fleet;
  let id;

  return {
    /** Resolves when its pages are with the parsers. */
    async start() {
      ({ id } = await client.create({
        urls: [`${sites.origins[0]}/p/{0..${pages - 1}}`],
        politeness: { delayMs: 0, concurrency: 8 },
        extract: { fields: { cry: { css: 'p', regex: '^(.+)+!$' } } },
      }));
      await until('requests for its pages', async () => (await sites.tallies())[0].requests > pages);
    },
    async checkStillRunning() {
      assert.equal(
        (await client.get(id)).state,
        'running',
        'the crawl did not recover until the runaway job had ended',
      );
    },
    async check() {
      const { errors } = await client.wait(id, { signal: AbortSignal.timeout(WAIT_MS) });
      assert.deepEqual(errors, { parse: pages });
      sites.stop();
      return `${pages} pages of a runaway regex`;
    },
    get id() {
      return id;
    },
  };
}
