// The last good version of each page of a schedule, which its runs are compared with.
import type { Request } from '../../contracts/request.js';
import { keyOf, urlKey } from '../../web/urls/key.js';
import type { Queryable } from '../core/database.js';
import type { JobDefinition } from '../core/job-definition.js';
import type { LockedJob } from '../core/locked-job.js';
import type { Outlinks, Version, WatchedFacts, WatchedPage } from '../core/result-draft.js';

/** By key. A page that an earlier run found gone is absent, so it is new if it comes back. */
export async function loadVersions({ tx, job }: LockedJob, keys: string[]): Promise<Map<string, Version>> {
  if (keys.length === 0) return new Map();
  const rows = await tx.query<Version & { key: string }>(
    `SELECT t.key, data AS "dataJson", CASE data WHEN 'null' THEN outputs ELSE '{}' END AS "outputsJson"
     FROM unnest($3::text[]) AS t (key),
     LATERAL (SELECT * FROM watched WHERE schedule_id = $1 AND key = t.key::uuid LIMIT 1) w
     WHERE coalesce(gone_in, $2) = $2`,
    [job.scheduleId, job.no, keys],
  );
  return new Map(rows.map(({ key, ...version }) => [key, version]));
}

export type KnownPage = Omit<WatchedPage, 'key' | 'conditions'> & { readIn: number };

/** By key, those of the pages that can be asked for conditionally. */
export async function loadConditionalPages({ tx, job }: LockedJob, keys: string[]): Promise<Map<string, KnownPage>> {
  const rows = await tx.query<Version & { key: string; facts: string; links: string | null; readIn: number }>(
    `SELECT t.key, data AS "dataJson", outputs AS "outputsJson", facts, links, read_in AS "readIn"
     FROM unnest($2::text[]) AS t (key),
     LATERAL (SELECT * FROM watched WHERE schedule_id = $1 AND key = t.key::uuid LIMIT 1) w WHERE conditions IS NOT NULL`,
    [job.scheduleId, keys],
  );
  return new Map(
    rows.map(({ key, facts, links, ...page }) => [
      key,
      {
        ...page,
        facts: JSON.parse(facts) as WatchedFacts,
        outlinks: links === null ? { links: [], nextLinks: [] } : (JSON.parse(links) as Outlinks),
      },
    ]),
  );
}

/** The headers that make a request conditional. None for a page whose kept body a 304 could not carry on. */
export async function loadConditions(
  q: Queryable,
  { scheduleId, settings }: JobDefinition,
  requests: Request[],
): Promise<Map<Request, Record<string, string>>> {
  if (scheduleId === null) return new Map();
  const pages = requests.filter(({ kind }) => kind !== 'sitemap');
  const rows = await q.query<{ index: number; conditions: string }>(
    `SELECT index - 1 AS index, conditions FROM unnest($2::uuid[]) WITH ORDINALITY AS t (key, index),
     LATERAL (SELECT conditions, read_in FROM watched WHERE schedule_id = $1 AND key = t.key LIMIT 1) w
     WHERE conditions IS NOT NULL
       AND (NOT $3 OR (SELECT true FROM kept WHERE job_no = read_in AND part = 'body' AND key = t.key))`,
    [scheduleId, pages.map(keyOf), settings.keepBody],
  );
  return new Map(
    rows.map(({ index, conditions }) => [pages[index] as Request, JSON.parse(conditions) as Record<string, string>]),
  );
}

export async function savePages({ tx, job }: LockedJob, pages: WatchedPage[]): Promise<void> {
  if (pages.length === 0) return;
  const lines = (textOf: (page: WatchedPage) => string): string => pages.map(textOf).join('\n');
  await tx.query(
    `INSERT INTO watched (schedule_id, key, run_no, read_in, conditions, facts, data, outputs, links)
     SELECT $1, key, $2, $2, nullif(conditions, 'null'), facts, data, outputs, nullif(links, 'null')
     FROM unnest($3::uuid[], string_to_array($4, E'\\n'), string_to_array($5, E'\\n'), string_to_array($6, E'\\n'),
       string_to_array($7, E'\\n'), string_to_array($8, E'\\n')) AS t (key, conditions, facts, data, outputs, links)
     ON CONFLICT (schedule_id, key) DO UPDATE
       SET (run_no, read_in, gone_in, unread, conditions, facts, data, outputs, links) =
         ($2, $2, NULL, false, excluded.conditions, excluded.facts, excluded.data, excluded.outputs, excluded.links)`,
    [
      ...[job.scheduleId, job.no, pages.map(({ key }) => key)],
      lines(({ conditions }) => JSON.stringify(conditions)),
      lines(({ facts }) => JSON.stringify(facts)),
      lines(({ dataJson }) => dataJson),
      lines(({ outputsJson }) => outputsJson),
      lines(({ outlinks }) =>
        JSON.stringify(
          outlinks.links.length + outlinks.nextLinks.length > 0 || outlinks.keys?.length ? outlinks : null,
        ),
      ),
    ],
  );
}

const MARKS = {
  unmodified: 'run_no = $2, read_in = $2, gone_in = NULL, unread = false',
  gone: 'run_no = $2, gone_in = coalesce(gone_in, $2), unread = false',
  unread: 'run_no = $2, gone_in = nullif(gone_in, $2), unread = links IS NOT NULL',
  stale: 'run_no = $2, conditions = NULL',
};

export type Mark = keyof typeof MARKS;

/** Notes what this run found of pages of which it has no new version. */
export async function markPages({ tx, job }: LockedJob, mark: Mark, keys: string[]): Promise<void> {
  if (keys.length === 0) return;
  await tx.query(
    `UPDATE watched SET ${MARKS[mark]} WHERE ctid = ANY (ARRAY(
       SELECT (SELECT ctid FROM watched WHERE schedule_id = $1 AND key = t.key) FROM unnest($3::uuid[]) AS t (key)
     ))`,
    [job.scheduleId, job.no, keys],
  );
}

/**
 * Accounts for the absent pages that some unread ones led to, which become unread in their turn. False once there
 * are no unread pages left.
 */
export async function excuseAbsent({ tx, job }: LockedJob, limit: number): Promise<boolean> {
  const unread = await tx.query<{ links: string }>(
    `UPDATE watched SET unread = false WHERE ctid = ANY (ARRAY(
       SELECT ctid FROM watched WHERE schedule_id = $1 AND run_no = $2 AND unread LIMIT $3
     )) RETURNING links`,
    [job.scheduleId, job.no, limit],
  );
  if (unread.length === 0) return false;
  const ledTo = unread
    .map(({ links }) => JSON.parse(links) as Outlinks)
    .flatMap(({ links, nextLinks, keys = [] }) => [...[...links, ...nextLinks].map(urlKey), ...keys]);
  await tx.query(
    `UPDATE watched SET run_no = $2, unread = links IS NOT NULL WHERE ctid = ANY (ARRAY(
       SELECT (SELECT ctid FROM watched WHERE schedule_id = $1 AND key = t.key AND run_no + 0 < $2)
       FROM unnest($3::uuid[]) AS t (key)
     ))`,
    [job.scheduleId, job.no, [...new Set(ledTo)]],
  );
  return true;
}

/** Forgets up to `limit` of the pages that this run has not accounted for, and gives them. */
export async function takeAbsent(
  { tx, job }: LockedJob,
  limit: number,
): Promise<(Version & { facts: WatchedFacts; wasGone: boolean })[]> {
  const rows = await tx.query<Version & { facts: string; wasGone: boolean }>(
    `DELETE FROM watched WHERE ctid = ANY (ARRAY(
       SELECT ctid FROM watched WHERE schedule_id = $1 AND run_no < $2 ORDER BY run_no LIMIT $3
     ))
     RETURNING facts, data AS "dataJson", CASE data WHEN 'null' THEN outputs ELSE '{}' END AS "outputsJson",
       gone_in IS NOT NULL AS "wasGone"`,
    [job.scheduleId, job.no, limit],
  );
  return rows.map(({ facts, ...page }) => ({ ...page, facts: JSON.parse(facts) as WatchedFacts }));
}
