import { randomUUID } from 'node:crypto';
import type { IQueueBackend, Job, JobJson, JobsOptions } from 'bullmq';
import { bullmq } from './bullmq.js';
import { startConsumer } from './consumer.js';
import type { Driver, ReportError, Stored } from './driver.js';
import { messageToBytes } from './message-bytes.js';
import type { Channel, Consumer, Delivery } from './types.js';

const SLOWEST_SEND_BYTES_PER_MS = 1_000;

const JOB_OPTIONS: Record<Delivery, JobsOptions> = {
  'at-most-once': { attempts: 1, removeOnComplete: true, removeOnFail: true },
  retried: { attempts: 4, backoff: { type: 'exponential', delay: 250 }, removeOnComplete: true, removeOnFail: false },
};

/** BullMQ refuses an id that is a number, and on Redis one such as `meta` would name a key of the queue itself. */
const toJobId = (id: string): string => `m-${id}`;

/** Its data is encoded already, which BullMQ would do once more. */
class EncodedJob extends bullmq.Job {
  override asJSON(): JobJson {
    const data = this.data as string;
    this.data = null;
    const json = { ...super.asJSON(), data };
    this.data = data;
    return json;
  }
}

class EncodedQueue extends bullmq.Queue<Stored, void, string, Stored, void, string, IQueueBackend> {
  protected override get Job(): typeof Job {
    return EncodedJob as typeof Job;
  }
}

export interface ChannelOptions {
  driver: Driver;
  name: string;
  delivery: Delivery;
  report: ReportError;
  /** Runs a call once the backend is connected, under a deadline. */
  call: <Result>(work: () => Promise<Result>, extraMs?: () => number) => Promise<Result>;
  /** The hub's consumers, which it closes even when their channel has been released. */
  hubConsumers: Set<Consumer>;
  onRelease: () => void;
}

export function createChannel(options: ChannelOptions): Channel<unknown> {
  const { driver, name, delivery, report, call, hubConsumers, onRelease } = options;
  // It owns no connection and no timer, so there is nothing in it to close.
  const queue = new EncodedQueue(name, { connection: {}, skipMetasUpdate: true }, driver.createBackend);
  queue.on('error', report);

  return {
    async send(message, { id = randomUUID(), priority, attachments } = {}) {
      const data = driver.wrap(messageToBytes(message, attachments));
      await call(
        () => queue.add('message', data, { ...JOB_OPTIONS[delivery], jobId: toJobId(id), priority }),
        () => data.length / SLOWEST_SEND_BYTES_PER_MS,
      );
    },

    consume(handle, concurrency) {
      const running = startConsumer({ driver, queue: name, delivery, concurrency, handle, report });
      const consumer: Consumer = {
        async close() {
          await running.close();
          hubConsumers.delete(consumer);
        },
      };
      hubConsumers.add(consumer);
      return consumer;
    },

    locate: (id) =>
      call(async () => {
        const state = await queue.getJobState(toJobId(id));
        if (state === 'unknown' || state === 'completed') return 'absent';
        if (state !== 'failed') return 'held';
        await queue.remove(toJobId(id));
        return 'failed';
      }),

    counts: () =>
      call(async () => {
        const [{ waiting = 0, prioritized = 0, active = 0, delayed = 0, failed = 0 }, sentAt] = await Promise.all([
          queue.getJobCounts('waiting', 'prioritized', 'active', 'delayed', 'failed'),
          driver.oldestSentAt(name),
        ]);
        const oldestWaitMs = sentAt === null ? 0 : Math.max(0, Date.now() - sentAt);
        return { waiting: waiting + prioritized, active, delayed, failed, oldestWaitMs };
      }),

    release: onRelease,

    async destroy() {
      onRelease();
      await call(() => queue.obliterate({ force: true }));
    },
  };
}
