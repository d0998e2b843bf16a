// Shares out something scarce, such as threads or open requests, among jobs.

/** What has been in use for longer than this is stuck. */
const STUCK_AFTER_MS = 1000;
const LOOK_EVERY_MS = 250;
/** This many jobs can be stuck on the reserve, one after another, before it is used up. */
const MAX_RESERVES = 4;

/** Kept moving beyond `capacity` when the rest is stuck. A job that has this much stuck gets none of it. */
export const reserveOf = (capacity: number): number => Math.ceil(capacity / 4);

/** The most that is ever in use beyond `capacity`. */
export const mostBeyond = (capacity: number): number => MAX_RESERVES * reserveOf(capacity);

/** How much more may be given out to jobs that are not stuck, even where that goes beyond `capacity`. */
export function freeReserve(capacity: number, inUse: number, stuck: number): number {
  return Math.min(reserveOf(capacity) - (inUse - stuck), capacity + mostBeyond(capacity) - inUse);
}

/** Gives back what was taken. Calling it again does nothing. */
export type GiveBack = () => void;

interface Holder {
  holds: Set<{ since: number }>;
  waiting: ((giveBack: GiveBack) => void)[];
}

/** A semaphore that serves first the job that holds least, and keeps a reserve moving while other jobs are stuck. */
export class Shares {
  /** In the order of their turns. */
  private readonly holders = new Map<string, Holder>();
  private inUse = 0;
  private waiting = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly capacity: number,
    private readonly mostForOne = capacity,
  ) {}

  take(jobId: string): Promise<GiveBack> {
    const holder = this.holders.get(jobId) ?? { holds: new Set(), waiting: [] };
    this.holders.set(jobId, holder);
    return new Promise((resolve) => {
      holder.waiting.push(resolve);
      const isFree = this.waiting++ === 0 && this.inUse < this.capacity && holder.holds.size < this.mostForOne;
      if (isFree) this.grant(jobId, holder);
      else this.serve();
    });
  }

  async use<Value>(jobId: string, work: () => Promise<Value>): Promise<Value> {
    const giveBack = await this.take(jobId);
    try {
      return await work();
    } finally {
      giveBack();
    }
  }

  private serve(): void {
    for (;;) {
      if (this.waiting === 0) return;
      const wanting = [...this.holders]
        .filter(([, { holds, waiting }]) => waiting.length > 0 && holds.size < this.mostForOne)
        .sort(([, a], [, b]) => a.holds.size - b.holds.size);
      if (wanting.length === 0) return;
      const next = this.inUse < this.capacity ? wanting[0] : this.chooseForReserve(wanting);
      if (!next) break;
      this.grant(...next);
    }
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.serve();
    }, LOOK_EVERY_MS).unref();
  }

  private chooseForReserve(wanting: [string, Holder][]): [string, Holder] | undefined {
    const stuckIfBefore = performance.now() - STUCK_AFTER_MS;
    const stuckOf = ({ holds }: Holder): number => [...holds].filter(({ since }) => since < stuckIfBefore).length;
    const stuck = [...this.holders.values()].reduce((sum, holder) => sum + stuckOf(holder), 0);
    if (freeReserve(this.capacity, this.inUse, stuck) < 1) return undefined;
    return wanting.find(([, holder]) => stuckOf(holder) < reserveOf(this.capacity));
  }

  private grant(jobId: string, holder: Holder): void {
    const hold = { since: performance.now() };
    holder.holds.add(hold);
    this.inUse += 1;
    this.waiting -= 1;
    this.holders.delete(jobId);
    this.holders.set(jobId, holder);
    holder.waiting.shift()?.(() => {
      if (!holder.holds.delete(hold)) return;
      this.inUse -= 1;
      if (holder.holds.size + holder.waiting.length === 0) this.holders.delete(jobId);
      this.serve();
    });
  }
}
