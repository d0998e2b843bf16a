import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { setImmediate as nextTick } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { requestSchema } from '../../../packages/contracts/request-spec.js';
import { FetchEngine } from '../../../packages/worker/fetch/engine.js';
import { StatsMeter } from '../../../packages/worker/lifecycle/stats.js';
import { HttpClient } from '../../../packages/http/index.js';
import { createLogger } from '../../../packages/runtime/log.js';
import { startSite } from '../../support/web.js';

/** It does not pack, so eight of them fill a worker's 64 MiB. */
const LARGE_BODY = randomBytes(8 * 2 ** 20);

function batchOf(leaseId, urls) {
  const pages = urls.map((url) => ({ url, kind: 'seed', asSpecified: true, hops: 0 }));
  const pace = { concurrency: 1, lanes: 1, delayMs: 0, startInMs: 0 };
  const slice = { leaseId, pages, ...pace, isolated: true, robots: {}, credentialOrigins: [], session: [] };
  const job = { jobId: 'job', request: requestSchema.parse({}), obeyRobots: false, plan: { jobId: 'job' } };
  return { id: `batch-${leaseId}`, ...job, validUntilMs: Infinity, slices: [slice] };
}

test('a worker that holds 64 MiB of bodies fetches one page a slice, until it has handed them on', async () => {
  const site = await startSite({ '/large': { body: LARGE_BODY }, '*': 'small' });
  const http = new HttpClient({ allowPrivate: [site.host] });
  const queue = new EventEmitter();
  const accepted = once(queue, 'accepting');
  const engine = new FetchEngine({
    http,
    workerId: 'worker',
    meter: new StatsMeter(8),
    log: createLogger('silent'),
    async deliver(fetchedBatch) {
      queue.emit('fetched', fetchedBatch);
      await accepted;
    },
  });
  let leaseId = 0;
  async function pagesFetchedOf(...paths) {
    const urls = paths.map((path) => site.origin + path);
    engine.take({ type: 'batch', batch: batchOf(++leaseId, urls) });
    const [fetchedBatch] = await once(queue, 'fetched');
    return fetchedBatch.slices[0].pages.length;
  }

  try {
    for (let held = 0; held < 7; held++) await pagesFetchedOf('/large');
    expect(await pagesFetchedOf('/1', '/2', '/3')).toBe(3);
    await pagesFetchedOf('/large');
    expect(await pagesFetchedOf('/4', '/5', '/6')).toBe(1);
    expect(site.hits('/5') + site.hits('/6')).toBe(0);
    queue.emit('accepting');
    await nextTick();
    expect(await pagesFetchedOf('/5', '/6')).toBe(2);
  } finally {
    queue.emit('accepting');
    await engine.drain(0);
    await http.close();
  }
});
