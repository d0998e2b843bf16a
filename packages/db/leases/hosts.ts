import type { HostHealth } from '../../politeness/host-health.js';
import type { HostState } from '../../politeness/host-limits.js';
import type { Queryable } from '../core/database.js';
import { restsOf } from './standings.js';

export const HEALTH_COLUMNS = `coalesce(h.slowdown_ms, 0) AS "slowdownMs", h.latency_ms AS "latencyMs",
  h.baseline_ms AS "baselineMs", coalesce(h.failures_in_a_row, 0) AS "failuresInARow"`;

/** One snapshot of the hosts, their slots and the limits of all the jobs that work on them. */
export async function loadHostStates(q: Queryable, names: string[]): Promise<Map<string, HostState>> {
  if (names.length === 0) return new Map();
  const rows = await q.query<Omit<HostState, 'health'> & HostHealth>(
    `SELECT t.name, ${HEALTH_COLUMNS}, h.pause_reason AS "pauseReason",
       coalesce(date_part('epoch', h.paused_until - statement_timestamp()) * 1000, 0) AS "pausedForMs",
       coalesce(date_part('epoch', statement_timestamp() - h.last_request_at) * 1000, 'Infinity') AS "lastRequestAgoMs",
       held.*, asked.*
     FROM (SELECT DISTINCT unnest($1::text[])) AS t (name)
     LEFT JOIN LATERAL (SELECT * FROM hosts WHERE name = t.name LIMIT 1) h ON true,
     LATERAL (
       SELECT coalesce(sum(slots), 0) AS "slotsInUse", coalesce(bool_or(exclusive), false) AS "heldExclusively"
       FROM leases WHERE host = t.name AND fetching
     ) held,
     LATERAL (
       SELECT coalesce(max(j.delay_ms), 0) AS "jobDelayMs", coalesce(max(q.crawl_delay_ms), 0) AS "crawlDelayMs",
         min(j.concurrency) AS "jobConcurrency"
       FROM queues q, LATERAL (SELECT delay_ms, concurrency FROM jobs WHERE no = q.job_no AND state || '' = 'running' LIMIT 1) j
       -- A crawl's queue is often empty for a moment, while its last page is being parsed.
       WHERE q.host = t.name AND (q.head_due_at IS NOT NULL OR q.leased_at > now() - interval '30 seconds')
     ) asked`,
    [names],
  );
  return new Map(
    rows.map(({ slowdownMs, latencyMs, baselineMs, failuresInARow, ...state }) => [
      state.name,
      { health: { slowdownMs, latencyMs, baselineMs, failuresInARow }, ...state },
    ]),
  );
}

/** For people: a host that any job is resting counts as paused. */
export async function describeHosts(q: Queryable, names: string[]): Promise<Map<string, HostState>> {
  const states = await loadHostStates(q, names);
  for (const { host, restsForMs } of await restsOf(q, names)) {
    const state = states.get(host);
    if (state && restsForMs > state.pausedForMs) Object.assign(state, { pausedForMs: restsForMs, pauseReason: 'rest' });
  }
  return states;
}

/** Hosts in use or in trouble first, then those asked most recently. */
export async function notableHostNames(q: Queryable, limit: number): Promise<string[]> {
  const rows = await q.query<{ name: string }>(
    `SELECT name FROM (
       (SELECT name, paused_until > now() OR slowdown_ms > 0 AS troubled, last_request_at AS at FROM hosts
        ORDER BY coalesce(paused_until > now(), false) DESC, last_request_at DESC NULLS LAST LIMIT $1)
       UNION ALL SELECT host, false, now() FROM leases WHERE fetching
       UNION ALL SELECT host, true, NULL FROM standings WHERE down_since IS NOT NULL AND rests_until > now()
     ) known GROUP BY name ORDER BY bool_or(coalesce(troubled, false)) DESC, max(at) DESC NULLS LAST, name LIMIT $1`,
    [limit],
  );
  return rows.map(({ name }) => name);
}
