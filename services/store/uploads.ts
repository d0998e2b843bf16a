import { setTimeout as sleep } from 'node:timers/promises';
import type { PackedContent, ParsedBatch } from '../../packages/contracts/work.js';
import { BucketAway, type Bucket } from '../../packages/db/core/bucket.js';
import { findJob } from '../../packages/db/jobs/views.js';
import { endUploads, noteBucketWait, upload } from '../../packages/db/results/objects.js';
import { occasionalWarning } from '../../packages/runtime/log.js';
import { Semaphore } from '../../packages/runtime/semaphore.js';
import type { StatefulContext } from '../../packages/worker/lifecycle/service.js';

const RETRY_EVERY_MS = 1000;

function contentsOf({ slices }: ParsedBatch): PackedContent[] {
  return slices
    .flatMap(({ pages }) => pages)
    .flatMap((page) => ('capture' in page ? [page.capture?.body, page.capture?.screenshot] : []))
    .filter((content) => content !== undefined);
}

/** Puts what a batch keeps into the bucket before the batch is settled, waiting for as long as the bucket is away. */
export class Uploads {
  /** While the bucket is away, one batch tries for all. */
  private readonly retryTurn = new Semaphore(1);
  private readonly warn: (error: unknown) => void;
  private outage: BucketAway | null = null;

  constructor(
    private readonly context: StatefulContext,
    private readonly isStopping: () => boolean,
  ) {
    this.warn = occasionalWarning(context.log, 'results wait for the S3 store');
  }

  async before<Value>(batch: ParsedBatch, settle: () => Promise<Value>): Promise<Value> {
    const { db } = this.context;
    const contents = db.bucket ? contentsOf(batch) : [];
    if (!db.bucket || contents.length === 0) return settle();
    const keys =
      (this.outage ? null : await this.attempt(db.bucket, batch.jobId, contents)) ??
      (await this.outlast(db.bucket, batch.jobId, contents));
    await noteBucketWait(db, batch.jobId, null);
    const value = await settle();
    await endUploads(db, keys);
    return value;
  }

  private async attempt(bucket: Bucket, jobId: string, contents: PackedContent[]): Promise<string[] | null> {
    try {
      // Each upload leaves rows to clear, so none begins while the bucket does not even answer.
      if (this.outage) await bucket.remove(`${bucket.prefix}probe`);
      const keys = await upload(this.context.db, bucket, jobId, contents);
      this.outage = null;
      return keys;
    } catch (error) {
      if (!(error instanceof BucketAway)) throw error;
      this.warn((this.outage = error));
      return null;
    }
  }

  private async outlast(bucket: Bucket, jobId: string, contents: PackedContent[]): Promise<string[]> {
    const { db } = this.context;
    const explain = (): Promise<void> => noteBucketWait(db, jobId, this.outage?.message ?? null);
    await explain();
    await this.retryTurn.acquire();
    try {
      for (;;) {
        if (this.outage && this.isStopping()) throw this.outage;
        // A job that was deleted meanwhile keeps nothing.
        const keys = (await findJob(db, jobId)) ? await this.attempt(bucket, jobId, contents) : [];
        if (keys) return keys;
        await explain();
        await sleep(RETRY_EVERY_MS);
      }
    } finally {
      this.retryTurn.release();
    }
  }
}
