// Contents are shared between jobs. Whoever adds a reference holds the content's row until it commits, and whoever
// frees a content locks that row before counting references, so neither can miss the other.
import type { PackedContent } from '../../contracts/work.js';
import { BucketAway } from '../core/bucket.js';
import type { Queryable, Transaction } from '../core/database.js';
import { takeUploads } from './objects.js';

/** Makes sure that the contents are stored, and stay so until the transaction ends. */
export async function holdContents(tx: Transaction, contents: PackedContent[]): Promise<void> {
  const missing = new Map(contents.map((content) => [content.hash, content]));
  const held = await tx.query<{ hash: string }>(
    'SELECT hash FROM contents WHERE hash = ANY ($1) ORDER BY hash FOR KEY SHARE',
    [[...missing.keys()]],
  );
  for (const { hash } of held) missing.delete(hash);
  if (missing.size === 0) return;
  const fresh = [...missing.values()];
  if (tx.db.bucket) return takeUploads(tx, fresh);
  // An update that changes nothing still locks a row that another store has added meanwhile.
  await tx.query(
    `INSERT INTO contents (hash, coding, bytes, packed)
     SELECT hash, coding, bytes, decode(base64, 'base64')
     FROM unnest($1::text[], $2::text[], $3::int[], string_to_array($4, E'\\n')) AS t (hash, coding, bytes, base64)
     ORDER BY hash ON CONFLICT (hash) DO UPDATE SET bytes = excluded.bytes WHERE false`,
    [
      [...missing.keys()],
      fresh.map(({ coding }) => coding),
      fresh.map(({ bytes }) => bytes),
      fresh.map(({ base64 }) => base64).join('\n'),
    ],
  );
}

/** Removes those of the contents that no page has any more. */
export async function freeContents(tx: Transaction, hashes: string[]): Promise<void> {
  if (hashes.length === 0) return;
  await tx.query('SELECT FROM contents WHERE hash = ANY ($1) ORDER BY hash FOR UPDATE', [hashes]);
  // A statement of its own, so that it sees the references of whoever the lock waited for.
  await tx.query(
    `WITH freed AS (
       DELETE FROM contents c WHERE hash = ANY ($1) AND (SELECT true FROM kept WHERE hash = c.hash LIMIT 1) IS NULL
       RETURNING object_key
     )
     INSERT INTO loose_objects (key) SELECT object_key FROM freed WHERE object_key IS NOT NULL`,
    [hashes],
  );
}

type ContentRow = Omit<PackedContent, 'base64'> & { packed: Buffer | null; key: string; objectBytes: number };

function readObject({ db: { bucket } }: Queryable, { key, objectBytes }: ContentRow): Promise<Buffer | null> {
  return bucket ? bucket.get(key, objectBytes) : Promise.reject(new BucketAway('this service lacks the setting'));
}

/** By hash. One that has been freed, or whose object has gone from the bucket, is absent. */
export async function loadContents(q: Queryable, hashes: string[]): Promise<Map<string, PackedContent>> {
  const rows = await q.query<ContentRow>(
    `SELECT hash, coding, bytes, packed, object_key AS key, object_bytes AS "objectBytes"
     FROM contents WHERE hash = ANY ($1)`,
    [hashes],
  );
  const packed = await Promise.all(rows.map((row) => row.packed ?? readObject(q, row)));
  const contents = new Map<string, PackedContent>();
  for (const [index, { hash, coding, bytes }] of rows.entries()) {
    const base64 = packed[index]?.toString('base64');
    if (base64 !== undefined) contents.set(hash, { hash, coding, bytes, base64 });
  }
  return contents;
}
