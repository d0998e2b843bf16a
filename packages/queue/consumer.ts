import { setTimeout as sleep } from 'node:timers/promises';
import { Worker, type IQueueBackend, type Job } from 'bullmq';
import { settlesWithin } from './deadline.js';
import type { Driver, ReportError } from './driver.js';
import type { Consumer, Delivery } from './types.js';

const RETRY_DELAY_MS = 200;
const ACKNOWLEDGE_WAIT_MS = 2_000;

/** A dead consumer's messages are free again after the lock's life and at most two checks: seven seconds. */
const LOCKING = { lockDuration: 5_000, lockRenewTime: 1_000, stalledInterval: 1_000 };
const MAX_STALLS: Record<Delivery, number> = { 'at-most-once': 0, retried: 2 };

class PatientWorker extends Worker<unknown, void, string, IQueueBackend> {
  /** BullMQ would ask again at once after most errors, and spin for the length of an outage. */
  protected override async moveToActive(token: string, name?: string): Promise<Job<unknown, void> | undefined> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      this.emit('error', error as Error);
      await sleep(RETRY_DELAY_MS);
      return undefined;
    }
  }

  /** Without BullMQ's five-second pause after a failed check, which would keep a closed process alive. */
  protected override checkConnectionError<Result>(check: () => Promise<Result>): Promise<Result | undefined> {
    return super.checkConnectionError(check, 0);
  }
}

export interface ConsumerOptions {
  driver: Driver;
  queue: string;
  delivery: Delivery;
  concurrency: number;
  handle: (message: unknown) => Promise<void>;
  report: ReportError;
}

export function startConsumer({ driver, queue, delivery, concurrency, handle, report }: ConsumerOptions): Consumer {
  const inHand = new Set<Promise<void>>();

  async function run(job: Job<unknown, void>): Promise<void> {
    try {
      const message = driver.decode(job.data);
      // The encoded copy need not outlive a slow handler.
      job.data = null;
      await handle(message);
    } catch (error) {
      report(error);
      // BullMQ stores the text of an error as it is, and the handler's may hold secrets or NUL.
      throw new Error('The handler failed', { cause: error });
    }
  }

  function track(job: Job<unknown, void>): Promise<void> {
    const running = run(job).finally(() => inHand.delete(running));
    inHand.add(running);
    return running;
  }

  const worker = new PatientWorker(
    queue,
    track,
    {
      connection: {},
      concurrency,
      ...LOCKING,
      maxStalledCount: MAX_STALLS[delivery],
      drainDelay: 1,
      runRetryDelay: RETRY_DELAY_MS,
    },
    driver.createBackend,
  );
  worker.on('error', report);

  return {
    async close() {
      const closed = worker.close();
      // Handlers get all the time they need. The server, which may be away, does not.
      do {
        await Promise.allSettled(inHand);
        await settlesWithin(closed, ACKNOWLEDGE_WAIT_MS);
      } while (inHand.size > 0);
    },
  };
}
