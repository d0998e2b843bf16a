import { randomUUID } from 'node:crypto';
import type { Delivery, DeliveryAttempt, Webhook } from '../../contracts/webhook.js';
import type { Queryable } from '../core/database.js';
import type { LockedJob } from '../core/locked-job.js';

const DELIVERIES_SHOWN = 100;

export async function queueDelivery(locked: LockedJob, type: Delivery['type'], data: object): Promise<void> {
  const { tx, job, settings, nowMs } = locked;
  if (settings.webhook?.events?.includes(type) === false) return;
  const { vault } = tx.db;
  const payload = JSON.stringify({ type, timestamp: new Date(nowMs).toISOString(), data });
  // The job's secrets are copied as they are, since this process may lack the key to them.
  await tx.query(
    `INSERT INTO deliveries (id, job_no, type, receiver, secrets, payload)
     SELECT $2, no, $3, $4, coalesce(secrets, $5), $6 FROM jobs WHERE no = $1`,
    [
      ...[job.no, randomUUID(), type, vault.digest(settings.webhook?.url ?? '')],
      ...[vault.seal(JSON.stringify({ webhook: settings.webhook })), payload],
    ],
  );
  tx.signal({ topic: 'webhook' });
}

export interface Claim {
  no: number;
  id: string;
  claims: number;
  receiver: string;
  /** Null when it was encrypted with another key. */
  webhook: Webhook | null;
  payload: string;
  attempts: DeliveryAttempt[];
}

const IS_WANTED = "state = 'pending' AND receiver <> ALL ($1)";

/** Takes the delivery that has been due longest. If its attempt is not recorded within `forMs`, it is due again. */
export async function claimDelivery(q: Queryable, busyReceivers: string[], forMs: number): Promise<Claim | null> {
  const [row] = await q.query<Omit<Claim, 'webhook' | 'attempts'> & { secrets: string; attempts: string }>(
    `UPDATE deliveries SET claims = claims + 1, due_at = now() + $2 * interval '1 ms' WHERE no = (
       SELECT no FROM deliveries WHERE ${IS_WANTED} AND due_at <= now() ORDER BY due_at LIMIT 1 FOR UPDATE SKIP LOCKED
     ) RETURNING no, id, claims, receiver, secrets, payload, attempts`,
    [busyReceivers, forMs],
  );
  if (!row) return null;
  const { secrets, attempts, ...claim } = row;
  const { webhook = null } = JSON.parse(q.db.vault.open(secrets) ?? '{}') as { webhook?: Webhook };
  return { ...claim, webhook, attempts: JSON.parse(attempts) as DeliveryAttempt[] };
}

export async function msUntilNextDelivery(q: Queryable, busyReceivers: string[]): Promise<number> {
  const [row] = await q.query<{ ms: number }>(
    `SELECT date_part('epoch', due_at - now()) * 1000 AS ms FROM deliveries WHERE ${IS_WANTED} ORDER BY due_at LIMIT 1`,
    [busyReceivers],
  );
  return row?.ms ?? Infinity;
}

export interface DeliveryVerdict {
  state: Delivery['state'];
  retryInMs: number;
}

/** Ends a claim, with the attempts as they now stand. */
export async function recordAttempts(q: Queryable, claim: Claim, { state, retryInMs }: DeliveryVerdict): Promise<void> {
  await q.query(
    `UPDATE deliveries SET state = $3, attempts = $4, due_at = now() + $5 * interval '1 ms',
       secrets = CASE $3 WHEN 'pending' THEN secrets END, payload = CASE $3 WHEN 'pending' THEN payload END
     WHERE no = $1 AND claims = $2`,
    [claim.no, claim.claims, state, JSON.stringify(claim.attempts), retryInMs],
  );
}

/** A job's latest, oldest first. */
export async function listDeliveries(q: Queryable, jobNo: number): Promise<Delivery[]> {
  const rows = await q.query<Pick<Delivery, 'id' | 'type' | 'state'> & { attempts: string; dueAt: Date }>(
    `SELECT id, type, state, attempts, due_at AS "dueAt" FROM deliveries WHERE job_no = $1 ORDER BY no DESC LIMIT $2`,
    [jobNo, DELIVERIES_SHOWN],
  );
  return rows.reverse().map(({ attempts, dueAt, ...delivery }) => ({
    ...delivery,
    attempts: JSON.parse(attempts) as DeliveryAttempt[],
    nextAttemptAt: delivery.state === 'pending' ? dueAt.toISOString() : null,
  }));
}
