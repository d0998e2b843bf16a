import type { LockedJob } from '../../../packages/db/core/locked-job.js';
import { changeJob } from '../../../packages/db/jobs/save.js';
import { assumeRequestedNow } from '../../../packages/db/leases/host-feedback.js';
import {
  endLeases,
  expiredLeases,
  expireLeasesIn,
  type ExpiredLease,
  type Lease,
} from '../../../packages/db/leases/leases.js';
import { groupBy } from '../../../packages/runtime/collections.js';
import { metrics } from '../../../packages/runtime/metrics.js';
import type { Channels } from '../../../packages/worker/lifecycle/channels.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { LOSSES } from '../leasing/assign.js';

/** A parser sends a fetched batch on before it lets go of it, so looking in this order cannot miss one. */
async function locateBatch(channels: Channels, id: string): Promise<'held' | 'failed' | 'absent'> {
  const inParse = await channels.parse.locate(id);
  if (inParse === 'held') return inParse;
  const inStore = await channels.store.locate(id);
  return inStore === 'absent' ? inParse : inStore;
}

function returnUrls(locked: LockedJob, { requests }: Lease, suspect: boolean): void {
  for (const request of requests) {
    const losses = (request.losses ?? 0) + Number(suspect);
    if (losses >= LOSSES.toFail)
      locked.refuse(request, 'worker_lost', `a worker died each of the ${losses} times it had this page`);
    else locked.requeue({ ...request, losses });
  }
}

/**
 * Returns the URLs of leases that have run out to the frontier, with their attempts untouched. A fetched batch that is only
 * waiting in a queue is given more time.
 */
export async function reassignExpired({ db, channels, settings, log }: StatefulContext): Promise<void> {
  const lost: (ExpiredLease & { suspect: boolean })[] = [];
  for (const [batchId, leases] of groupBy(await expiredLeases(db), (lease) => lease.fetchedBatchId)) {
    const fate = batchId === null ? null : await locateBatch(channels, batchId);
    if (fate === 'held')
      await expireLeasesIn(
        db,
        leases.map(({ id }) => id),
        settings.LONGLINE_LEASE_MS / 2,
      );
    else
      lost.push(
        ...leases.map((lease) => ({ ...lease, suspect: fate === null ? lease.workerDied : fate === 'failed' })),
      );
  }
  for (const [jobNo, leases] of groupBy(lost, (lease) => lease.jobNo)) {
    const suspects = new Set(leases.filter(({ suspect }) => suspect).map(({ id }) => id));
    await changeJob(db, jobNo, async (locked) => {
      const { tx, job } = locked;
      const ended = await endLeases(
        tx,
        jobNo,
        leases.map(({ id }) => id),
        { ifExpired: true },
      );
      await assumeRequestedNow(
        tx,
        ended.filter(({ fetching }) => fetching).map(({ host }) => host),
      );
      if (job.state !== 'deleted') for (const lease of ended) returnUrls(locked, lease, suspects.has(lease.id));
      tx.signal({ topic: 'work' });
      tx.afterCommit(() => {
        for (const [batchId, [lease]] of groupBy(ended, (each) => each.batchId)) {
          metrics.reassigned.inc();
          log.warn(
            { jobId: job.id, batchId, peer: lease?.workerId },
            'a batch was lost, and its URLs will be leased again',
          );
        }
      });
    });
  }
}
