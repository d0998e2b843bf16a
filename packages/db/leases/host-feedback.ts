import type { FetchedEvent } from '../../contracts/messages.js';
import type { HostFeedback } from '../../contracts/work.js';
import { judgeHost, type HostHealth, type HostVerdict } from '../../politeness/host-health.js';
import { hostOf } from '../../web/urls/key.js';
import type { Database, Transaction } from '../core/database.js';
import { loadJob } from '../core/job-definition.js';
import { HEALTH_COLUMNS } from './hosts.js';
import { markFetched, type LeaseTerms } from './leases.js';
import { robotsAgentOf, saveRobots, type RobotsEntry } from './robots.js';
import { saveSessionChanges } from './sessions.js';
import { judgeStandings, saveStandingsFrom, type SliceReport, type StandingChange } from './standings.js';

interface HostChange {
  health: HostHealth;
  agoMs: number | null;
  pause: HostVerdict['pause'];
}

async function lockHosts(tx: Transaction, names: string[]): Promise<Map<string, HostChange>> {
  const rows = await tx.query<HostHealth & { name: string }>(
    `INSERT INTO hosts AS h (name) SELECT DISTINCT unnest($1::text[]) ORDER BY 1
     ON CONFLICT (name) DO UPDATE SET slowdown_ms = h.slowdown_ms RETURNING name, ${HEALTH_COLUMNS}`,
    [names],
  );
  return new Map(rows.map(({ name, ...health }) => [name, { health, agoMs: null, pause: null }]));
}

async function saveHosts(
  tx: Transaction,
  hosts: Map<string, HostChange>,
  standings: StandingChange[] = [],
): Promise<void> {
  const rows = [...hosts].map(([name, { health, agoMs, pause }]) => ({
    name,
    ...health,
    agoMs,
    pauseMs: pause?.ms,
    reason: pause?.reason,
  }));
  // A report is older than it says by its time in the queue, which errs on the polite side.
  await tx.query(
    `WITH standing AS (${saveStandingsFrom('$3')})
     UPDATE hosts h SET slowdown_ms = "slowdownMs", latency_ms = "latencyMs", baseline_ms = "baselineMs",
       failures_in_a_row = "failuresInARow",
       last_request_at = greatest(last_request_at, clock_timestamp() - "agoMs" * interval '1 ms'),
       paused_until = greatest(paused_until, clock_timestamp() + "pauseMs" * interval '1 ms'),
       pause_reason = coalesce(reason, pause_reason)
     FROM json_to_recordset($1) AS t (name text, "slowdownMs" int, "latencyMs" real, "baselineMs" real,
       "failuresInARow" int, "agoMs" float8, "pauseMs" float8, reason text)
     WHERE h.name = t.name AND h.name = ANY ($2)`,
    [JSON.stringify(rows), [...hosts.keys()], JSON.stringify(standings)],
  );
}

/** Takes in what slices learned, in the transaction that frees their slots, so that the next slice knows it. */
export async function applyFeedback(tx: Transaction, leases: LeaseTerms[], feedback: HostFeedback[]): Promise<void> {
  if (leases.length === 0) return;
  const feedbackOf = new Map(feedback.map((own) => [own.leaseId, own]));
  const hosts = await lockHosts(
    tx,
    leases.map(({ host }) => host),
  );
  const robots: RobotsEntry[] = [];
  const reports: SliceReport[] = [];
  for (const lease of leases) {
    const [own, host] = [feedbackOf.get(lease.id), hosts.get(lease.host)];
    if (!own || !host) continue;
    const { request } = (await loadJob(tx, lease.jobNo)).settings;
    const { health, pause } = judgeHost(host.health, own.host, lease, request);
    const { lastRequestAgoMs } = own.host;
    host.health = health;
    if (lastRequestAgoMs !== null) host.agoMs = Math.min(host.agoMs ?? Infinity, lastRequestAgoMs);
    if (pause && pause.ms > (host.pause?.ms ?? 0)) host.pause = pause;
    reports.push({ lease, report: own.host });
    for (const [origin, policy] of Object.entries(own.robots)) {
      if (hostOf(`${origin}/`) === lease.host) robots.push({ origin, agent: robotsAgentOf(tx, request), policy });
    }
    await saveSessionChanges(tx, lease.jobNo, own.session);
  }
  await saveHosts(tx, hosts, await judgeStandings(tx, reports));
  await saveRobots(tx, robots);
}

/** Frees the hosts of fetched batches that are on their way to the parsers. */
export async function freeSlots(
  db: Database,
  fetchedEvents: FetchedEvent[],
  leaseMs: number,
  { wakeLeasing = false } = {},
): Promise<void> {
  const feedback = fetchedEvents.flatMap(({ slices }) => slices.map(({ release }) => release));
  const free = async (tx: Transaction): Promise<void> => {
    await applyFeedback(tx, await markFetched(tx, fetchedEvents, leaseMs), feedback);
    if (wakeLeasing) tx.signal({ topic: 'work' });
  };
  // If this is lost the store does it, and a lease that builds on it commits it too.
  await db.transaction(free, { durable: false });
}

/** Nobody knows when a lost slice made its last request, so its host's delay starts now. */
export async function assumeRequestedNow(tx: Transaction, hostNames: string[]): Promise<void> {
  if (hostNames.length === 0) return;
  const hosts = await lockHosts(tx, hostNames);
  for (const host of hosts.values()) host.agoMs = 0;
  await saveHosts(tx, hosts);
}
