// A device cannot be reached, so its batch waits here for the request that it has open at some API.
import type { Batch } from '../contracts/work.js';
import type { Database, Queryable, Transaction } from './database.js';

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
  tx.signal({ topic: 'offer', id: workerId });
}

/** An offer is taken once. One whose leases have run out meanwhile is dropped. */
export async function takeOffer(q: Queryable, workerId: string): Promise<Batch | null> {
  for (;;) {
    const [row] = await q.query<{ batch: string; live: boolean }>(
      `DELETE FROM offers o WHERE batch_id = (SELECT batch_id FROM offers WHERE worker_id = $1 LIMIT 1 FOR UPDATE SKIP LOCKED)
       RETURNING batch, EXISTS (SELECT FROM leases l WHERE l.fetching AND l.batch_id = o.batch_id) AS live`,
      [workerId],
    );
    if (!row) return null;
    const batch = row.live && q.db.vault.open(row.batch);
    if (batch) return JSON.parse(batch) as Batch;
  }
}

export async function dropStaleOffers(q: Queryable): Promise<void> {
  await q.query(
    'DELETE FROM offers o WHERE NOT EXISTS (SELECT FROM leases l WHERE l.fetching AND l.batch_id = o.batch_id)',
    [],
  );
}
