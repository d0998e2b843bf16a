import type { JobSpec } from '../../contracts/job-spec.js';
import { newRequest } from '../../contracts/request.js';
import { Conflict, type Transaction } from '../core/database.js';
import type { LockedJob } from '../core/locked-job.js';
import { decodeRequest } from '../core/stored-request.js';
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
  const hasDetails = [spec.extract ?? []].flat().some(({ detail }) => detail);
  async function enqueueKept(locked: LockedJob): Promise<void> {
    for await (const keys of keptBodyKeys(tx, source.no, SHARE_CHUNK)) {
      const sources = keys.map((key) => ({ jobNo: source.no, key }));
      for (const { url, depth, request: stored } of (await shareBodies(tx, locked.job.no, sources)).values()) {
        const request = stored ? decodeRequest(tx.db.vault, stored) : newRequest({ url, kind: 'seed', depth });
        // Under a spec with details, a detail page is read when its list, with the new fields, leads to it.
        if (request.detail && (hasDetails || request.detail.isRepeat)) continue;
        locked.enqueue({ ...request, detail: undefined, pagedFrom: undefined });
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
