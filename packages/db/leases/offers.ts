// A device cannot be reached, so its batch waits here for the request that it has open at some API.
import type { Batch } from '../../contracts/work.js';
import type { Database, Queryable, Transaction } from '../core/database.js';

/** A device's id as it stands in a signal. */
export const offerSignalId = (workerId: string): string => encodeURIComponent(workerId);

export async function askForWork(db: Database, workerId: string, forMs: number): Promise<void> {
  await db.transaction(
    async (tx) => {
      await tx.query("UPDATE workers SET wants_until = now() + $2 * interval '1 ms' WHERE id = $1", [workerId, forMs]);
      tx.signal({ topic: 'work' });
    },
    { durable: false },
  );
}

/** Waits out a round of leasing that is under way, so that no offer is made after this returns. */
export async function stopAsking(db: Database, workerId: string): Promise<void> {
  await db.transaction((tx) => tx.query('UPDATE workers SET wants_until = NULL WHERE id = $1', [workerId]), {
    lock: 'leasing',
    durable: false,
  });
}

export async function makeOffer(tx: Transaction, workerId: string, batch: Batch): Promise<void> {
  await tx.query(
    `WITH answered AS (UPDATE workers SET wants_until = NULL WHERE id = $2)
     INSERT INTO offers (batch_id, worker_id, batch) VALUES ($1, $2, $3)`,
    [batch.id, workerId, tx.db.vault.seal(JSON.stringify(batch))],
  );
  tx.signal({ topic: 'offer', id: offerSignalId(workerId) });
}

const IS_LIVE = 'EXISTS (SELECT FROM leases l WHERE l.fetching AND l.batch_id = o.batch_id)';

function openBatches(q: Queryable, rows: { batch: string }[]): Batch[] {
  return rows.flatMap(({ batch }) => JSON.parse(q.db.vault.open(batch) ?? '[]') as Batch | []);
}

/** An offer is taken once. */
export async function takeOffer(q: Queryable, workerId: string): Promise<Batch | undefined> {
  const rows = await q.query<{ batch: string }>(
    `UPDATE offers SET taken = true WHERE batch_id = (
       SELECT batch_id FROM offers o WHERE worker_id = $1 AND NOT taken AND ${IS_LIVE} LIMIT 1 FOR UPDATE SKIP LOCKED
     ) RETURNING batch`,
    [workerId],
  );
  return openBatches(q, rows)[0];
}

/** Those of the batches that the device has taken and still holds. */
export async function heldBatches(q: Queryable, workerId: string, batchIds: string[]): Promise<Batch[]> {
  const rows = await q.query<{ batch: string }>(
    `SELECT batch FROM offers o WHERE worker_id = $1 AND batch_id::text = ANY ($2) AND taken AND ${IS_LIVE}`,
    [workerId, batchIds.filter((id) => !id.includes('\0'))],
  );
  return openBatches(q, rows);
}

export async function dropStaleOffers(q: Queryable): Promise<void> {
  await q.query(`DELETE FROM offers o WHERE NOT ${IS_LIVE}`, []);
}
