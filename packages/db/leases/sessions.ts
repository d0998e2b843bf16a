import { hash } from 'node:crypto';
import type { SessionEntry } from '../../contracts/session-entry.js';
import type { Queryable, Transaction } from '../core/database.js';

/** A row for each entry, so that two workers' changes to one jar do not overwrite each other. */
export async function saveSessionChanges(tx: Transaction, jobNo: number, changes: SessionEntry[]): Promise<void> {
  if (changes.length === 0) return;
  const latest = new Map(changes.map((entry) => [hash('sha256', `${entry.site} ${entry.key}`).slice(0, 32), entry]));
  const entries = [...latest.values()];
  await tx.query(
    `WITH change AS (SELECT * FROM unnest($2::text[], $3::uuid[], $4::text[]) AS t (site, key, entry)),
     removed AS (
       DELETE FROM sessions s USING change c WHERE s.job_no = $1 AND s.site = c.site AND s.key = c.key AND c.entry IS NULL
     )
     INSERT INTO sessions (job_no, site, key, entry) SELECT $1, * FROM change WHERE entry IS NOT NULL ORDER BY key
     ON CONFLICT (job_no, site, key) DO UPDATE SET entry = excluded.entry`,
    [
      jobNo,
      entries.map(({ site }) => site.replaceAll('\0', '')),
      [...latest.keys()],
      entries.map((entry) => (entry.value === null ? null : tx.db.vault.seal(JSON.stringify(entry)))),
    ],
  );
}

/** An entry that was encrypted with another key is left out: the site will set it again. */
export async function loadSession(q: Queryable, jobNo: number, sites: string[]): Promise<SessionEntry[]> {
  const rows = await q.query<{ entry: string }>('SELECT entry FROM sessions WHERE job_no = $1 AND site = ANY ($2)', [
    jobNo,
    sites,
  ]);
  return rows.flatMap(({ entry }) => JSON.parse(q.db.vault.open(entry) ?? '[]') as SessionEntry | []);
}
