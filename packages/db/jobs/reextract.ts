import type { JobSpec } from '../../contracts/job-spec.js';
import { Conflict, createJob } from './create.js';
import type { Transaction } from '../core/database.js';
import { keptBodyKeys, shareBodies } from '../results/kept.js';
import type { JobLedger } from '../core/locked-job.js';

const SHARE_CHUNK = 5000;

/** Makes a job of the bodies that `source` has kept so far. It has a share in them, and so outlives the source. */
export function createReextraction(
  tx: Transaction,
  source: { no: number; id: string },
  spec: JobSpec,
): Promise<string> {
  async function admitKept(ledger: JobLedger): Promise<void> {
    for await (const keys of keptBodyKeys(tx, source.no, SHARE_CHUNK)) {
      const sources = keys.map((key) => ({ jobNo: source.no, key }));
      for (const { url, depth } of await shareBodies(tx, ledger.job.no, sources)) {
        ledger.accept({ url, kind: 'seed', depth });
      }
      await ledger.flush();
    }
    if (ledger.job.total === 0) {
      throw new Conflict(
        'the job has no kept bodies: only one made with "keepBody": true keeps them, until they expire',
      );
    }
    tx.signal({ topic: 'replay' });
  }
  return createJob(tx, { spec, seeds: [], sitemaps: [], origin: { sourceId: source.id, admit: admitKept } });
}
