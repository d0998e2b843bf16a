import { setTimeout as sleep } from 'node:timers/promises';
import type { IQueueBackend, Job, JobJson, WorkerOptions } from 'bullmq';
import { LRUCache } from 'lru-cache';
import { bullmq } from './bullmq.js';
import { settlesWithin } from './deadline.js';
import type { Driver, ReportError, Stored } from './driver.js';
import { bytesToMessage } from './message-bytes.js';
import type { Consumer, Delivered, Delivery } from './types.js';

const RETRY_DELAY_MS = 200;
const ACKNOWLEDGE_WAIT_MS = 2_000;
const REMEMBERED_MESSAGES = 1_000;
/** A message wakes a consumer at once. If that one has just died, the others look by themselves after this long. */
const MISSED_WAKE_UP_SECONDS = 5;

/** A dead consumer's messages are free again after the lock's life and at most two checks: seven seconds. */
const LOCKING = { lockDuration: 5_000, lockRenewTime: 1_000, stalledInterval: 1_000 };
const MAX_STALLS: Record<Delivery, number> = { 'at-most-once': 0, retried: 2 };

/** Waits for the connection before it asks the server anything. */
class PatientWorker extends bullmq.Worker<Stored, void, string, IQueueBackend> {
  /** The processing of the jobs that have stepped aside, which BullMQ no longer waits for. */
  readonly aside = new Set<Promise<unknown>>();
  /** For each job in hand, what makes it step aside. */
  readonly waysAside = new WeakMap<Job<Stored, void>, () => void>();

  constructor(
    private readonly driver: Driver,
    queue: string,
    run: (job: Job<Stored, void>) => Promise<void>,
    options: Omit<WorkerOptions, 'connection'>,
  ) {
    super(queue, run, { ...options, connection: {} }, driver.createBackend);
  }

  /** BullMQ counts a job toward its concurrency until this resolves, but keeps its lock until the handler ends. */
  override processJob(
    job: Job<Stored, void>,
    token: string,
    mayFetchNext = () => true,
  ): Promise<void | Job<Stored, void>> {
    return new Promise((resolve, reject) => {
      this.waysAside.set(job, () => {
        if (this.closing || this.isPaused()) return;
        this.aside.add(processing);
        resolve();
      });
      const processing: Promise<unknown> = super
        .processJob(job, token, () => !this.aside.has(processing) && mayFetchNext())
        .then(resolve, reject)
        .finally(() => this.aside.delete(processing));
    });
  }

  /** Leaves the data as it was stored. */
  protected override createJob(json: JobJson, id: string): Job<Stored, void> {
    return Object.assign(super.createJob({ ...json, data: '' }, id), { data: json.data });
  }

  /** BullMQ would ask again at once after most errors, and spin for the length of an outage. */
  protected override async moveToActive(token: string, name?: string): Promise<Job<Stored, void>> {
    try {
      await this.driver.whenConnected();
      if (!this.closing && !this.isPaused()) return await super.moveToActive(token, name);
    } catch (error) {
      this.emit('error', error as Error);
      await sleep(RETRY_DELAY_MS);
    }
    return this.nextJobFromJobData();
  }

  /** Without BullMQ's five-second pause after a failed check, which would keep a closed process alive. */
  protected override checkConnectionError<Result>(check: () => Promise<Result>): Promise<Result | undefined> {
    return super.checkConnectionError(() => this.driver.whenConnected().then(check), 0);
  }
}

export interface ConsumerOptions {
  driver: Driver;
  queue: string;
  delivery: Delivery;
  concurrency: number;
  handle: (message: unknown, delivered: Delivered) => Promise<void>;
  report: ReportError;
}

export function startConsumer({ driver, queue, delivery, concurrency, handle, report }: ConsumerOptions): Consumer {
  const inHand = new Set<Promise<void>>();
  const handled = new LRUCache<string, true>({ max: REMEMBERED_MESSAGES });

  /** A replica that takes over may not have heard that a message was handed out. */
  function isRepeat({ id, timestamp }: Job<Stored, void>): boolean {
    const key = `${id} ${timestamp}`;
    if (handled.has(key)) return true;
    handled.set(key, true);
    return false;
  }

  async function run(job: Job<Stored, void>): Promise<void> {
    if (delivery === 'at-most-once' && isRepeat(job)) return;
    let postponedMs = 0;
    try {
      const { message, attachments } = bytesToMessage(driver.unwrap(job.data));
      // The encoded copy need not outlive a slow handler.
      job.data = '';
      await handle(message, {
        attachments,
        stepAside: () => worker.waysAside.get(job)?.(),
        postpone: (ms) => (postponedMs = Math.ceil(ms)),
      });
    } catch (error) {
      report(error);
      // BullMQ stores the text of an error as it is, and the handler's may hold secrets or NUL.
      throw new Error('The handler failed', { cause: error });
    } finally {
      worker.waysAside.delete(job);
    }
    if (postponedMs === 0) return;
    await job.moveToDelayed(Date.now() + postponedMs, job.token);
    throw new bullmq.DelayedError();
  }

  function track(job: Job<Stored, void>): Promise<void> {
    const running = run(job).finally(() => inHand.delete(running));
    inHand.add(running);
    return running;
  }

  const worker: PatientWorker = new PatientWorker(driver, queue, track, {
    concurrency,
    ...LOCKING,
    maxStalledCount: MAX_STALLS[delivery],
    drainDelay: MISSED_WAKE_UP_SECONDS,
    runRetryDelay: RETRY_DELAY_MS,
  });
  worker.on('error', report);

  return {
    async close() {
      if (worker.aside.size > 0) {
        await worker.pause(true);
        await Promise.allSettled(inHand);
        await settlesWithin(Promise.all(worker.aside), ACKNOWLEDGE_WAIT_MS);
      }
      const closed = worker.close();
      // Handlers get all the time they need. The server, which may be away, does not.
      do {
        await Promise.allSettled(inHand);
        await settlesWithin(closed, ACKNOWLEDGE_WAIT_MS);
      } while (inHand.size > 0);
    },
  };
}
