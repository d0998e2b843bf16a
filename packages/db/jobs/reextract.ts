import type { JobSpec } from '../../contracts/job-spec.js';
import { newRequest } from '../../contracts/request.js';
import { Conflict, type Transaction } from '../core/database.js';
import type { LockedJob } from '../core/locked-job.js';
import { writeWaiting } from '../frontier/requests.js';
import { keptBodyKeys, shareBodies } from '../results/kept.js';
import { createJob } from './create.js';

const SHARE_CHUNK = 5000;

/** Makes a job of the bodies that `source` has kept so far. It has a share in them, and so outlives the source. */
export function createReextraction(
  tx: Transaction,
  source: { no: number; id: string },
  spec: JobSpec,
): Promise<string> {
  async function enqueueKept(locked: LockedJob): Promise<void> {
    for await (const keys of keptBodyKeys(tx, source.no, SHARE_CHUNK)) {
      const sources = keys.map((key) => ({ jobNo: source.no, key }));
      for (const { url, depth } of await shareBodies(tx, locked.job.no, sources)) {
        locked.enqueue(newRequest({ url, kind: 'seed', depth }));
      }
      await writeWaiting(locked);
    }
    if (locked.job.total === 0) {
      throw new Conflict(
        'the job has no kept bodies: only one made with "keepBody": true keeps them, until they expire',
      );
    }
    tx.signal({ topic: 'replay' });
  }
  return createJob(tx, { spec, seeds: [], sitemaps: [], origin: { sourceId: source.id, addRequests: enqueueKept } });
}
