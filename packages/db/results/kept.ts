// The bodies and screenshots that jobs keep of their pages.
import { firstUrlOf } from '../../contracts/request.js';
import type { KeptPage, KeptResponse } from '../../contracts/kept-page.js';
import type { PackedContent } from '../../contracts/work.js';
import { keyOf } from '../../web/urls/key.js';
import type { Queryable, Transaction } from '../core/database.js';
import type { LockedJob } from '../core/locked-job.js';
import type { ResultDraft } from '../core/result-draft.js';
import { encodeForLater } from '../core/stored-request.js';
import { freeContents, holdContents, loadContents } from './contents.js';
import { abandonUploads } from './objects.js';

export type KeptPart = 'body' | 'screenshot';

export interface KeptEntry {
  key: string;
  response: KeptResponse;
  hash: string;
  /** As stored. */
  packedBytes: number;
}

const RELEASE_CHUNK = 1000;

function withScreenshotPath({ request, outputsJson }: ResultDraft, jobId: string): string {
  const screenshot = `/api/jobs/${jobId}/screenshot?url=${encodeURIComponent(firstUrlOf(request))}${request.method ? `&key=${keyOf(request)}` : ''}`;
  return JSON.stringify({ ...(JSON.parse(outputsJson) as object), screenshot });
}

/** Stores what the parsers captured of the new results, and notes in each where its screenshot is. */
export async function keepCaptures({ tx, job, results }: LockedJob): Promise<void> {
  const rows: { part: KeptPart; key: string; content: PackedContent; response: string }[] = [];
  for (const result of results) {
    const { request, finalUrl, status, fetchedAt, outcome, capture, rendered } = result;
    if (!capture || outcome === 'skipped' || fetchedAt === null) continue;
    const accepted = { url: firstUrlOf(request), depth: request.depth, request: encodeForLater(tx.db.vault, request) };
    const response: KeptResponse = { ...accepted, finalUrl, status, fetchedAt, headers: capture.headers, rendered };
    for (const part of ['body', 'screenshot'] as const) {
      const content = capture[part];
      if (content) rows.push({ part, key: keyOf(request), content, response: JSON.stringify(response) });
    }
    if (capture.screenshot) result.outputsJson = withScreenshotPath(result, job.id);
  }
  if (rows.length === 0) return;
  await holdContents(
    tx,
    rows.map(({ content }) => content),
  );
  // A page that failed and is tried again has a body already.
  const replaced = await tx.query<{ hash: string }>(
    `WITH given AS (
       SELECT * FROM unnest($2::text[], $3::uuid[], $4::text[], string_to_array($5, E'\\n')) AS t (part, key, hash, response)
     ), written AS (
       INSERT INTO kept (job_no, part, key, hash, response) SELECT $1, * FROM given
       ON CONFLICT (job_no, part, key) DO UPDATE SET hash = excluded.hash, response = excluded.response
     )
     SELECT k.hash FROM given g, LATERAL (SELECT hash FROM kept WHERE job_no = $1 AND part = g.part AND key = g.key LIMIT 1) k`,
    [
      job.no,
      rows.map(({ part }) => part),
      rows.map(({ key }) => key),
      rows.map(({ content }) => content.hash),
      rows.map(({ response }) => response).join('\n'),
    ],
  );
  await freeContents(
    tx,
    replaced.map(({ hash }) => hash),
  );
}

/** Gives a job the bodies that other jobs have of these pages, and gives by key those that were still there. */
export async function shareBodies(
  tx: Transaction,
  jobNo: number,
  sources: { jobNo: number; key: string }[],
): Promise<Map<string, KeptResponse>> {
  if (sources.length === 0) return new Map();
  const rows = await tx.query<{ key: string; response: string }>(
    `WITH shared AS (
       SELECT k.* FROM unnest($2::bigint[], $3::uuid[]) AS t (job_no, key),
       LATERAL (SELECT key, hash, response FROM kept WHERE job_no = t.job_no AND part = 'body' AND key = t.key LIMIT 1) k,
       LATERAL (SELECT FROM contents WHERE hash = k.hash FOR KEY SHARE) held
     ), written AS (
       INSERT INTO kept (job_no, part, key, hash, response) SELECT $1, 'body', * FROM shared ON CONFLICT DO NOTHING
     )
     SELECT encode(uuid_send(key), 'hex') AS key, response FROM shared`,
    [jobNo, sources.map((source) => source.jobNo), sources.map(({ key }) => key)],
  );
  return new Map(rows.map(({ key, response }) => [key, JSON.parse(response) as KeptResponse]));
}

/** The keys of a job's kept bodies, some at a time. */
export async function* keptBodyKeys(q: Queryable, jobNo: number, size: number): AsyncIterable<string[]> {
  for (let after: string | undefined = '0'.repeat(32); after;) {
    const rows: { key: string }[] = await q.query(
      "SELECT key FROM kept WHERE job_no = $1 AND part = 'body' AND key > $2 ORDER BY key LIMIT $3",
      [jobNo, after, size],
    );
    if (rows.length > 0) yield rows.map(({ key }) => key);
    after = rows.at(-1)?.key;
  }
}

/** One for each key, in order; undefined where nothing is kept. */
export async function findKept(
  q: Queryable,
  jobNo: number,
  part: KeptPart,
  keys: string[],
): Promise<(KeptEntry | undefined)[]> {
  const rows = await q.query<{ index: number; response: string; hash: string; packedBytes: number }>(
    `SELECT index - 1 AS index, response, hash, (SELECT coalesce(octet_length(packed), object_bytes) FROM contents WHERE hash = k.hash) AS "packedBytes"
     FROM unnest($3::uuid[]) WITH ORDINALITY AS t (key, index),
     LATERAL (SELECT response, hash FROM kept WHERE job_no = $1 AND part = $2 AND key = t.key LIMIT 1) k`,
    [jobNo, part, keys],
  );
  const entries: (KeptEntry | undefined)[] = keys.map(() => undefined);
  for (const { index, response, ...facts } of rows) {
    entries[index] = { ...facts, key: keys[index] as string, response: JSON.parse(response) as KeptResponse };
  }
  return entries;
}

const READ_BYTES = 4 * 2 ** 20;

/** What is kept under these keys, in order, with only a few megabytes in memory at once. */
export async function* readKept(q: Queryable, jobNo: number, part: KeptPart, keys: string[]): AsyncIterable<KeptPage> {
  const entries = (await findKept(q, jobNo, part, keys)).filter((entry) => entry !== undefined);
  while (entries.length > 0) {
    let bytes = 0;
    const lastIndex = entries.findIndex(({ packedBytes }) => (bytes += packedBytes) >= READ_BYTES);
    const group = entries.splice(0, lastIndex + 1 || entries.length);
    const contents = await loadContents(
      q,
      group.map(({ hash }) => hash),
    );
    for (const { response, hash } of group) {
      const content = contents.get(hash);
      if (content) yield { response, content };
    }
  }
}

/** Lets go of some of what a job keeps, and says whether there may be more. */
export async function releaseKept(tx: Transaction, jobNo: number): Promise<boolean> {
  const released = await tx.query<{ hash: string }>(
    'DELETE FROM kept WHERE ctid = ANY (ARRAY(SELECT ctid FROM kept WHERE job_no = $1 LIMIT $2)) RETURNING hash',
    [jobNo, RELEASE_CHUNK],
  );
  await freeContents(
    tx,
    released.map(({ hash }) => hash),
  );
  await abandonUploads(tx, jobNo);
  return released.length === RELEASE_CHUNK;
}
