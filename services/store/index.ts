import { setTimeout as sleep } from 'node:timers/promises';
import type { ParsedBatch } from '../../packages/contracts/work.js';
import { DatabaseAway } from '../../packages/db/core/database.js';
import { UploadMissing } from '../../packages/db/results/objects.js';
import { occasionalWarning } from '../../packages/runtime/log.js';
import { metrics } from '../../packages/runtime/metrics.js';
import { Shares } from '../../packages/runtime/shares.js';
import { consumeFairly } from '../../packages/worker/lifecycle/fair-consumer.js';
import { freeSlots } from '../../packages/db/leases/host-feedback.js';
import { startHeartbeat } from '../../packages/worker/lifecycle/heartbeat.js';
import type { Service, StatefulContext } from '../../packages/worker/lifecycle/service.js';
import { StatsMeter } from '../../packages/worker/lifecycle/stats.js';
import { KnownLinks } from './links.js';
import { settle } from './settle.js';
import { Uploads } from './uploads.js';

const TRANSACTIONS_AT_ONCE = 4;
/** One has the job's lock and one waits for it. More would only hold connections. */
const TRANSACTIONS_OF_ONE_JOB = 2;
/** More than leasing lets wait, so that batches which wait for the bucket hold up no other job. */
const BATCHES_AT_ONCE_WITH_BUCKET = 10_000;
const RECONNECT_EVERY_MS = 500;
const MANY_LINKS = 5000;

const takesLong = ({ links, slices }: ParsedBatch): boolean =>
  links.length > MANY_LINKS || slices.some(({ pages }) => pages.some(({ kind }) => kind === 'sitemap'));

export async function startStore(context: StatefulContext): Promise<Service> {
  const { channels, db, log } = context;
  const meter = new StatsMeter(TRANSACTIONS_AT_ONCE);
  const known = new KnownLinks();
  const warnAway = occasionalWarning(log, 'results wait for PostgreSQL');
  let stopping = false;
  const uploads = new Uploads(context, () => stopping);
  const turns = new Shares(TRANSACTIONS_AT_ONCE, TRANSACTIONS_OF_ONE_JOB);

  async function settleInTurn(parsedBatch: ParsedBatch): ReturnType<typeof settle> {
    if (takesLong(parsedBatch)) {
      // Settling would do it too, but would keep the hosts' rows locked, and so the coordinator waiting, to its end.
      const slices = parsedBatch.slices.map(({ release }) => ({ release, bytes: 0 }));
      const fetched = { type: 'fetched' as const, parcelId: parsedBatch.id, slices };
      await freeSlots(db, [fetched], context.settings.LONGLINE_LEASE_MS, { wakeLeasing: true });
    }
    const giveBack = await turns.take(parsedBatch.jobId);
    meter.load += 1;
    try {
      return await db.transaction((tx) => settle(tx, parsedBatch, known));
    } finally {
      meter.load -= 1;
      giveBack();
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

  const consumer = consumeFairly(
    channels.store,
    db.bucket ? BATCHES_AT_ONCE_WITH_BUCKET : TRANSACTIONS_AT_ONCE,
    ({ jobId }) => jobId,
    store,
  );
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
