import { hash } from 'node:crypto';
import type { RequestSpec } from '../../contracts/request-spec.js';
import { hasCredentials } from '../../contracts/secrets.js';
import type { RobotsPolicy } from '../../contracts/work.js';
import type { Queryable, Transaction } from '../core/database.js';

export interface RobotsKey {
  origin: string;
  /** From `robotsAgentOf`. */
  agent: string;
}

export interface RobotsEntry extends RobotsKey {
  policy: RobotsPolicy;
}

export const robotsKeyText = ({ origin, agent }: RobotsKey): string => `${origin} ${agent}`;

const agents = new WeakMap<RequestSpec, string>();

/** A site may answer by any of these, so only jobs that agree in them share its robots.txt. */
export function robotsAgentOf({ db }: Queryable, request: RequestSpec): string {
  let agent = agents.get(request);
  if (agent === undefined) {
    const { userAgent, headers, cookies, auth, proxies, tls } = request;
    const text = JSON.stringify([userAgent, headers, cookies, auth, proxies, tls]);
    agent = (hasCredentials(request) ? db.vault.digest(text) : hash('sha256', text)).slice(0, 16);
    agents.set(request, agent);
  }
  return agent;
}

/** Kept for the day that RFC 9309 allows. */
export async function saveRobots(tx: Transaction, entries: RobotsEntry[]): Promise<void> {
  if (entries.length === 0) return;
  await tx.query(
    `INSERT INTO robots (origin, agent, policy, expires_at)
     SELECT DISTINCT ON (origin, agent) *, now() + interval '24 hours'
     FROM unnest($1::text[], $2::text[], $3::text[]) AS t (origin, agent, policy) ORDER BY origin, agent
     ON CONFLICT (origin, agent) DO UPDATE SET policy = excluded.policy, expires_at = excluded.expires_at`,
    [
      entries.map(({ origin }) => origin),
      entries.map(({ agent }) => agent),
      entries.map(({ policy }) => JSON.stringify(policy)),
    ],
  );
}

/** By `robotsKeyText`. */
export async function loadRobots(q: Queryable, keys: RobotsKey[]): Promise<Map<string, RobotsPolicy>> {
  if (keys.length === 0) return new Map();
  const rows = await q.query<RobotsKey & { policy: string }>(
    `SELECT r.* FROM (SELECT DISTINCT * FROM unnest($1::text[], $2::text[])) AS t (origin, agent),
     LATERAL (SELECT origin, agent, policy FROM robots WHERE origin = t.origin AND agent = t.agent AND expires_at > now() LIMIT 1) r`,
    [keys.map(({ origin }) => origin), keys.map(({ agent }) => agent)],
  );
  return new Map(rows.map((row) => [robotsKeyText(row), JSON.parse(row.policy) as RobotsPolicy]));
}
