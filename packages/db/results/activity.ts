import type { Timeline } from '../../contracts/fleet.js';
import { metrics } from '../../runtime/metrics.js';
import type { Queryable, Transaction } from '../core/database.js';
import type { ResultDraft } from '../core/result-draft.js';

export const ACTIVITY_STEP_SECONDS = 10;

/** Counts under flat keys: an outcome, `error:CODE`, `timed`, `ms` (their sum) and `under:MS`, a histogram. */
export type Activity = Record<string, number>;

/** Buckets a quarter apart, so a percentile read from them is at most that much too high. */
const bucketOf = (durationMs: number): number =>
  Math.ceil(1.25 ** Math.ceil(Math.log(Math.max(durationMs, 1)) / Math.log(1.25)));

export async function recordActivity(tx: Transaction, jobNo: number, results: ResultDraft[]): Promise<void> {
  tx.afterCommit(() => {
    for (const { outcome, error } of results) {
      metrics.pages.inc({ outcome });
      if (error) metrics.errors.inc({ code: error.code });
    }
  });
  const tally: Activity = {};
  const add = (key: string, amount = 1): void => void (tally[key] = (tally[key] ?? 0) + amount);
  for (const { outcome, error, durationMs } of results) {
    add(outcome);
    if (error && outcome === 'failed') add(`error:${error.code}`);
    if (durationMs === null) continue;
    add('timed');
    add('ms', durationMs);
    add(`under:${bucketOf(durationMs)}`);
  }
  await tx.query(
    `INSERT INTO activity AS a (at, job_no, tally)
     VALUES (date_bin('${ACTIVITY_STEP_SECONDS} seconds', now(), 'epoch'), $1, $2)
     ON CONFLICT (at, job_no) DO UPDATE SET tally = a.tally || (
       SELECT jsonb_object_agg(key, value::numeric + coalesce((a.tally ->> key)::numeric, 0)) FROM jsonb_each_text(excluded.tally)
     )`,
    [jobNo, JSON.stringify(tally)],
  );
}

/** The sum over all jobs for the last `seconds`, and how many of those seconds it reaches back. */
export async function recentActivity(
  q: Queryable,
  seconds: number,
): Promise<{ activity: Activity; spanSeconds: number }> {
  const rows = await q.query<{ key: string; amount: number; spanSeconds: number }>(
    `SELECT key, sum(value::numeric) AS amount, extract(epoch FROM now() - min(at)) AS "spanSeconds"
     FROM activity, jsonb_each_text(tally) WHERE at > now() - make_interval(secs => $1) GROUP BY key`,
    [seconds],
  );
  return {
    activity: Object.fromEntries(rows.map(({ key, amount }) => [key, amount])),
    spanSeconds: Math.max(0, ...rows.map(({ spanSeconds }) => spanSeconds)),
  };
}

const TIMELINE_STEPS = 30;

/** The latest steps of all jobs, or those of one job up to its end. */
export async function activityTimeline(q: Queryable, job?: { no: number; finishedAt: Date | null }): Promise<Timeline> {
  const rows = await q.query<{ at: Date; seconds: number; succeeded: number; failed: number }>(
    `WITH ending AS (SELECT coalesce($2::timestamptz, now()) AS at, interval '${ACTIVITY_STEP_SECONDS} seconds' AS step)
     SELECT start AS at, least(date_part('epoch', ending.at - start), ${ACTIVITY_STEP_SECONDS}) AS seconds,
       coalesce(sum((tally ->> 'succeeded')::int), 0) AS succeeded, coalesce(sum((tally ->> 'failed')::int), 0) AS failed
     FROM ending, generate_series(0, ${TIMELINE_STEPS - 1}) back, date_bin(step, ending.at - step * back, 'epoch') start
     LEFT JOIN activity a ON a.at = start AND ($1::bigint IS NULL OR a.job_no = $1)
     GROUP BY start, ending.at ORDER BY start`,
    [job?.no ?? null, job?.finishedAt ?? null],
  );
  return { stepSeconds: ACTIVITY_STEP_SECONDS, steps: rows.map((row) => ({ ...row, at: row.at.toISOString() })) };
}
