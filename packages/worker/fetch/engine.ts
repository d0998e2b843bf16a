import { setTimeout as sleep } from 'node:timers/promises';
import type { InboxMessage, Renewal } from '../../contracts/messages.js';
import type { Batch, FetchedBatch } from '../../contracts/work.js';
import { leaseClockMs } from '../lifecycle/lease-clock.js';
import type { StatsMeter } from '../lifecycle/stats.js';
import type { Logger } from '../../runtime/log.js';
import { Shares } from '../../runtime/shares.js';
import { BodyBudget } from './body-budget.js';
import { countFetched } from './fetched-page.js';
import { Outbox } from './outbox.js';
import { SliceRun, type SliceTools } from './slice-run.js';

const LEASE_CHECK_MS = 200;
const DELIVERY_RETRY_MS = 500;
/** The more slices are running, the sooner another will finish and the less one idle host matters. */
const lingerMs = (running: number): number => Math.min(running * 0.4, 100);

export interface EngineOptions extends Omit<SliceTools, 'capacity' | 'bodies'> {
  workerId: string;
  /** It also says how many requests may be open at once. */
  meter: StatsMeter;
  log: Logger;
  /** Hands a fetched batch on. It is called again after a rejection, for as long as the fetched batch's leases last. */
  deliver(fetchedBatch: FetchedBatch): Promise<void>;
}

/** Runs leased batches, wherever they come from: the fetcher, the renderer and a remote device all wrap one. */
export class FetchEngine {
  private readonly meter: StatsMeter;
  private readonly tools: SliceTools;
  private readonly outbox: Outbox;
  /** By lease id, from a slice's arrival until its fetched batch is delivered. */
  private readonly held = new Map<number, SliceRun>();
  private readonly leaseChecks = setInterval(() => this.held.forEach((run) => run.checkLease()), LEASE_CHECK_MS);
  private running = 0;
  private draining = false;

  constructor(private readonly options: EngineOptions) {
    this.meter = options.meter;
    this.tools = { ...options, capacity: new Shares(options.meter.capacity), bodies: new BodyBudget() };
    this.outbox = new Outbox(options.workerId, (fetchedBatch) => void this.deliver(fetchedBatch));
  }

  readonly heldLeaseIds = (): number[] => [...this.held.keys()];

  take(message: InboxMessage): void {
    if (message.type === 'batch') this.start(message.batch);
    else if (message.type === 'renewal') this.renew(message);
    else for (const run of this.held.values()) if (run.batch.jobId === message.jobId) run.halt();
  }

  /** Lets open requests finish for `graceMs`, and hands everything else back. */
  async drain(graceMs: number): Promise<void> {
    this.draining = true;
    for (const run of this.held.values()) run.halt();
    await this.untilIdle(graceMs);
    for (const run of this.held.values()) run.abort();
    await this.untilIdle(2000);
    this.held.clear();
    clearInterval(this.leaseChecks);
  }

  private async untilIdle(withinMs: number): Promise<void> {
    const end = performance.now() + withinMs;
    while (this.held.size > 0 && performance.now() < end) await sleep(10);
  }

  private start(batch: Batch): void {
    const log = this.options.log.child({ jobId: batch.jobId, batchId: batch.id });
    log.debug({ slices: batch.slices.length }, 'batch received');
    for (const slice of batch.slices) {
      const run = new SliceRun(batch, slice, this.tools);
      this.held.set(slice.leaseId, run);
      if (this.draining) run.halt();
      this.fetch(run, log).catch((error: unknown) => {
        log.error({ err: error }, 'a slice broke off, and its lease is left to run out');
        run.abort();
        this.letGo(slice.leaseId);
      });
    }
  }

  private async fetch(run: SliceRun, log: Logger): Promise<void> {
    const { batch, slice } = run;
    this.running += 1;
    this.meter.load += slice.lanes;
    const fetched = await run.run().finally(() => {
      this.running -= 1;
      this.meter.load -= slice.lanes;
    });
    for (const page of fetched.pages) {
      countFetched(page);
      if (page.kind !== 'failure' || page.code !== 'robots') this.meter.note(page.kind !== 'failure', page.durationMs);
      if (page.kind === 'failure') log.debug({ host: slice.host, code: page.code }, page.message);
    }
    if (slice.isolated) this.outbox.sendAlone(batch.plan, fetched);
    else this.outbox.add(batch.plan, fetched, lingerMs(this.running));
  }

  private renew({ renewed, lost, validUntilMs }: Renewal): void {
    for (const id of renewed) {
      const run = this.held.get(id);
      if (run) run.validUntilMs = Math.max(run.validUntilMs, validUntilMs);
    }
    for (const id of lost) {
      const run = this.held.get(id);
      if (!run) continue;
      this.options.log.warn(
        { jobId: run.batch.jobId, batchId: run.batch.id },
        'a lease was lost, so its fetching stops',
      );
      run.validUntilMs = 0;
      run.abort();
    }
  }

  private async deliver(fetchedBatch: FetchedBatch): Promise<void> {
    const ids = fetchedBatch.slices.map(({ release }) => release.leaseId);
    const stillLeased = (): boolean => ids.some((id) => (this.held.get(id)?.validUntilMs ?? 0) > leaseClockMs());
    for (;;) {
      try {
        await this.options.deliver(fetchedBatch);
        break;
      } catch (error) {
        if (!stillLeased()) {
          this.options.log.warn(
            { err: error, jobId: fetchedBatch.plan.jobId },
            'fetched pages could not be handed on, and will be fetched again',
          );
          break;
        }
        await sleep(DELIVERY_RETRY_MS);
      }
    }
    for (const id of ids) this.letGo(id);
  }

  private letGo(leaseId: number): void {
    this.held.get(leaseId)?.letGo();
    this.held.delete(leaseId);
  }
}
