// Contents on their way into the bucket and out of it. No transaction waits for an upload or a removal: an object is
// noted as loose, then written, then taken by a content. Each has a key of its own, which is never used again.
import { randomBytes } from 'node:crypto';
import type { PackedContent } from '../../contracts/work.js';
import type { Bucket } from '../core/bucket.js';
import type { Queryable, Transaction } from '../core/database.js';

/** Longer than any upload may take. */
const UPLOAD_PERIOD = "interval '15 minutes'";
const REMOVAL_CHUNK = 200;

/** A content was freed, or its upload removed, after the store looked. Uploading again mends it. */
export class UploadMissing extends Error {
  override readonly name = 'UploadMissing';
}

/** Waits for all, so that no request is still on its way when a failure is acted on. */
async function allEnded(calls: Promise<void>[]): Promise<void> {
  await Promise.allSettled(calls);
  await Promise.all(calls);
}

/** Has those of the uploads that no content took removed. */
export async function endUploads(q: Queryable, keys: string[]): Promise<void> {
  await q.query('UPDATE loose_objects SET remove_at = now() WHERE key = ANY ($1)', [keys]);
}

/** Uploads the contents that are not stored yet, and gives their keys. */
export async function upload(q: Queryable, bucket: Bucket, jobId: string, given: PackedContent[]): Promise<string[]> {
  const fresh = new Map(given.map((content) => [content.hash, content]));
  const stored = await q.query<{ hash: string }>('SELECT hash FROM contents WHERE hash = ANY ($1)', [
    [...fresh.keys()],
  ]);
  for (const { hash } of stored) fresh.delete(hash);
  const contents = [...fresh.values()];
  const keys = contents.map(({ hash }) => `${bucket.prefix}${hash}-${randomBytes(6).toString('hex')}`);
  await q.query(
    `INSERT INTO loose_objects (key, job_no, remove_at, quiet_at)
     SELECT key, (SELECT no FROM jobs WHERE id = $2), now() + ${UPLOAD_PERIOD}, now() + ${UPLOAD_PERIOD}
     FROM unnest($1::text[]) AS key`,
    [keys, jobId],
  );
  const bodies = contents.map(({ base64 }) => Buffer.from(base64, 'base64'));
  try {
    await allEnded(bodies.map((body, index) => bucket.put(keys[index]!, body)));
  } catch (error) {
    await endUploads(q, keys);
    throw error;
  }
  // A row that has lost its job is being removed.
  await q.query(
    `UPDATE loose_objects o SET (ready_hash, coding, bytes) = (t.hash, t.coding, t.bytes)
     FROM unnest($1::text[], $2::text[], $3::text[], $4::int[]) AS t (key, hash, coding, bytes)
     WHERE o.key = t.key AND job_no IS NOT NULL`,
    [keys, [...fresh.keys()], contents.map(({ coding }) => coding), bodies.map(({ length }) => length)],
  );
  return keys;
}

/** Makes contents of uploaded objects. */
export async function takeUploads(tx: Transaction, contents: PackedContent[]): Promise<void> {
  const [row] = await tx.query<{ found: number }>(
    `WITH uploads AS (
       SELECT t.hash, o.coding, t.bytes, o.key, o.bytes AS object_bytes FROM unnest($1::text[], $2::int[]) AS t (hash, bytes),
       LATERAL (SELECT * FROM loose_objects WHERE ready_hash = t.hash LIMIT 1 FOR UPDATE SKIP LOCKED) o
     ), added AS (
       INSERT INTO contents (hash, coding, bytes, object_key, object_bytes) SELECT * FROM uploads
       ORDER BY hash ON CONFLICT (hash) DO UPDATE SET bytes = excluded.bytes WHERE false RETURNING object_key
     ), taken AS (
       DELETE FROM loose_objects WHERE key = ANY (ARRAY(SELECT object_key FROM added))
     )
     SELECT count(*) AS found FROM uploads`,
    [contents.map(({ hash }) => hash), contents.map(({ bytes }) => bytes)],
  );
  if (row?.found !== contents.length) throw new UploadMissing('a body has to be uploaded again');
}

/** For a job that keeps nothing any more: what a crash left of its uploads need not wait for its time. */
export async function abandonUploads(q: Queryable, jobNo: number): Promise<void> {
  await q.query('UPDATE loose_objects SET remove_at = now() WHERE job_no = $1', [jobNo]);
  await q.query('DELETE FROM bucket_waits WHERE job_no = $1', [jobNo]);
}

/** Removes some of the objects that are due, and says whether there may be more. */
export async function removeLooseObjects(q: Queryable, bucket: Bucket): Promise<boolean> {
  const due = await q.query<{ key: string }>(
    `UPDATE loose_objects SET ready_hash = NULL, job_no = NULL WHERE key = ANY (ARRAY(
       SELECT key FROM loose_objects WHERE remove_at <= now() ORDER BY remove_at LIMIT $1 FOR UPDATE SKIP LOCKED
     )) RETURNING key`,
    [REMOVAL_CHUNK],
  );
  const [first, ...rest] = due.map(({ key }) => key);
  if (first === undefined) return false;
  // One alone, so that a bucket that is away is asked once.
  await bucket.remove(first);
  await allEnded(rest.map((key) => bucket.remove(key)));
  await q.query(
    `WITH done AS (DELETE FROM loose_objects WHERE key = ANY ($1) AND quiet_at <= now())
     UPDATE loose_objects SET remove_at = quiet_at WHERE key = ANY ($1) AND quiet_at > now()`,
    [[first, ...rest]],
  );
  return due.length === REMOVAL_CHUNK;
}

/** With null, the job waits no more. */
export async function noteBucketWait(q: Queryable, jobId: string, problem: string | null): Promise<void> {
  if (problem === null) {
    await q.query('DELETE FROM bucket_waits WHERE job_no = (SELECT no FROM jobs WHERE id = $1)', [jobId]);
    return;
  }
  await q.query(
    `INSERT INTO bucket_waits SELECT no, $2 FROM jobs WHERE id = $1 AND state <> 'deleted'
     ON CONFLICT (job_no) DO UPDATE SET problem = excluded.problem`,
    [jobId, problem],
  );
}

export async function bucketWaitOf(q: Queryable, jobNo: number): Promise<string | undefined> {
  const [row] = await q.query<{ problem: string }>('SELECT problem FROM bucket_waits WHERE job_no = $1', [jobNo]);
  return row?.problem;
}
