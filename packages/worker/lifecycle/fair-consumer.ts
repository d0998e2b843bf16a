import type { Channel, Consumer, Delivered } from '../../queue/types.js';

/** A batch that has been in hand for this long no longer keeps the next from being taken. */
const SLOW_AFTER_MS = 1500;
const POSTPONE_MS = 1000;

/**
 * Consumes batches so that one job's slow ones hide no other job's behind them in the queue. Once a job has
 * `concurrency` slow batches in hand, its others go back for a moment, and to any other consumer that has room.
 */
export function consumeFairly<Batch>(
  channel: Channel<Batch>,
  concurrency: number,
  jobIdOf: (batch: Batch) => string,
  handle: (batch: Batch, delivered: Omit<Delivered, 'stepAside'>) => Promise<void>,
): Consumer {
  const slow = new Map<Batch, string>();
  return channel.consume(async (batch, delivered) => {
    const jobId = jobIdOf(batch);
    if ([...slow.values()].filter((id) => id === jobId).length >= concurrency) {
      return delivered.postpone(POSTPONE_MS * (1 + Math.random()));
    }
    const timer = setTimeout(() => {
      slow.set(batch, jobId);
      delivered.stepAside();
    }, SLOW_AFTER_MS);
    try {
      await handle(batch, delivered);
    } finally {
      clearTimeout(timer);
      slow.delete(batch);
    }
  }, concurrency);
}
