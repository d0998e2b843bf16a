import type { Queryable, Transaction } from '../core/database.js';
import type { Outlinks } from '../core/result-draft.js';

/** Marks keys as seen, and gives those that were not. Depths are kept only for a job with a depth limit. */
export async function claimKeys(
  tx: Transaction,
  jobNo: number,
  keys: string[],
  depths: number[] = [],
): Promise<Set<string>> {
  if (keys.length === 0) return new Set();
  const [row] = await tx.query<{ claimed: string | null }>(
    `WITH claimed AS (
       INSERT INTO seen (job_no, key, depth) SELECT $1, * FROM unnest($2::uuid[], $3::int[]) ORDER BY 2
       ON CONFLICT DO NOTHING RETURNING key
     )
     SELECT string_agg(encode(uuid_send(key), 'hex'), ',') AS claimed FROM claimed`,
    [jobNo, `{${keys.join()}}`, `{${depths.join()}}`],
  );
  return new Set(row?.claimed?.split(','));
}

export async function unseenKeys(q: Queryable, jobNo: number, keys: string[]): Promise<Set<string>> {
  if (keys.length === 0) return new Set();
  const rows = await q.query<{ key: string }>(
    `SELECT key FROM unnest($2::text[]) AS t (key)
     WHERE (SELECT true FROM seen WHERE job_no = $1 AND seen.key = t.key::uuid) IS NULL`,
    [jobNo, keys],
  );
  return new Set(rows.map(({ key }) => key));
}

/** Keeps pages' links, and gives the least depth known for each of those pages. */
export async function keepOutlinks(
  tx: Transaction,
  jobNo: number,
  pages: Map<string, Outlinks>,
): Promise<Map<string, number>> {
  if (pages.size === 0) return new Map();
  const rows = await tx.query<{ key: string; depth: number }>(
    `UPDATE seen SET links = t.links FROM unnest($2::text[], string_to_array($3, E'\\n')) AS t (key, links)
     WHERE job_no = $1 AND seen.key = t.key::uuid AND depth IS NOT NULL RETURNING t.key, depth`,
    [
      jobNo,
      [...pages.keys()],
      [...pages.values()]
        .map(({ links, nextLinks, inherited }) => JSON.stringify({ links, nextLinks, inherited }))
        .join('\n'),
    ],
  );
  return new Map(rows.map(({ key, depth }) => [key, depth]));
}

/** Records shorter ways to known pages, and gives the links of those among them that have been read already. */
export async function shortenDepths(
  tx: Transaction,
  jobNo: number,
  keys: string[],
  depths: number[],
): Promise<(Outlinks & { depth: number })[]> {
  if (keys.length === 0) return [];
  const rows = await tx.query<{ depth: number; links: string | null }>(
    `UPDATE seen SET depth = t.depth FROM unnest($2::uuid[], $3::int[]) AS t (key, depth)
     WHERE job_no = $1 AND seen.key = t.key AND seen.depth > t.depth RETURNING seen.depth, links`,
    [jobNo, keys, depths],
  );
  return rows.flatMap(({ depth, links }) => (links === null ? [] : { depth, ...(JSON.parse(links) as Outlinks) }));
}
