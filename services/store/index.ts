import { setTimeout as sleep } from 'node:timers/promises';
import type { ParsedBatch } from '../../packages/contracts/work.js';
import { DatabaseAway } from '../../packages/db/core/database.js';
import { UploadMissing } from '../../packages/db/results/objects.js';
import { occasionalWarning } from '../../packages/runtime/log.js';
import { metrics } from '../../packages/runtime/metrics.js';
import { Semaphore } from '../../packages/runtime/semaphore.js';
import { startHeartbeat } from '../../packages/worker/lifecycle/heartbeat.js';
import type { Service, StatefulContext } from '../../packages/worker/lifecycle/service.js';
import { StatsMeter } from '../../packages/worker/lifecycle/stats.js';
import { KnownLinks } from './links.js';
import { settle } from './settle.js';
import { Uploads } from './uploads.js';

const TRANSACTIONS_AT_ONCE = 4;
/** More than leasing lets wait, so that batches which wait for the bucket hold up no other job. */
const BATCHES_AT_ONCE_WITH_BUCKET = 10_000;
const RECONNECT_EVERY_MS = 500;

export async function startStore(context: StatefulContext): Promise<Service> {
  const { channels, db, log } = context;
  const meter = new StatsMeter(TRANSACTIONS_AT_ONCE);
  const known = new KnownLinks();
  const warnAway = occasionalWarning(log, 'results wait for PostgreSQL');
  let stopping = false;
  const uploads = new Uploads(context, () => stopping);
  const turns = new Semaphore(TRANSACTIONS_AT_ONCE);

  async function settleInTurn(parsedBatch: ParsedBatch): ReturnType<typeof settle> {
    await turns.acquire();
    meter.load += 1;
    try {
      return await db.transaction((tx) => settle(tx, parsedBatch, known));
    } finally {
      meter.load -= 1;
      turns.release();
    }
  }

  async function store(parsedBatch: ParsedBatch): Promise<void> {
    const ids = { jobId: parsedBatch.jobId, parcelId: parsedBatch.id, fetchedBy: parsedBatch.worker };
    // An outage is waited out here. Failing would use up the queue's attempts, and the pages would be fetched again.
    for (;;) {
      const startedAt = performance.now();
      try {
        const settled = await uploads.before(parsedBatch, () => settleInTurn(parsedBatch));
        const durationMs = performance.now() - startedAt;
        metrics.storeSeconds.observe(durationMs / 1000);
        for (let page = 0; page < (settled?.pages ?? 0); page += 1) meter.note(true, durationMs);
        if (settled?.lateSlices) log.info({ ...ids, slices: settled.lateSlices }, 'late results were ignored');
        return log.debug({ ...ids, pages: settled?.pages }, 'batch stored');
      } catch (error) {
        if (error instanceof UploadMissing) continue;
        if (!(error instanceof DatabaseAway) || stopping) {
          log.error({ ...ids, err: error }, 'a batch could not be stored');
          throw error;
        }
        warnAway(error);
        await sleep(RECONNECT_EVERY_MS);
      }
    }
  }

  const consumer = channels.store.consume(store, db.bucket ? BATCHES_AT_ONCE_WITH_BUCKET : TRANSACTIONS_AT_ONCE);
  // Listening is what notices a server that has fallen silent.
  db.signals.start();
  const heartbeat = startHeartbeat(context, 'store', meter);

  return {
    async stop() {
      stopping = true;
      heartbeat.drain();
      await consumer.close();
      await heartbeat.leave();
    },
  };
}
