import type { Pace, Turn } from '../../http/types.js';

const WORKER_BYTES = 128 * 2 ** 20;
/** Less than the whole, so that one job's large pages leave room for another's. */
const JOB_BYTES = 96 * 2 ** 20;

/** One slice's part of the budget. */
export interface BodyAccount {
  /** Counts bodies that have arrived, until they are handed on. Negative for those that are gone. */
  add(bytes: number): void;
  /** Makes the body of each of its turns ask for room. */
  meter(pace: Pace): Pace;
  close(): void;
}

interface Holder {
  jobId: string;
  /** Lower for an older slice. */
  order: number;
  bytes: number;
  isClosed: boolean;
}

/** The room of one body that is being read. */
interface Claim {
  holder: Holder;
  bytes: number;
  wantedBytes: number;
  resume(): void;
}

/**
 * Bounds the bytes of the bodies that a worker holds, from the network to the queue. A large body that finds no room
 * is not read on until there is some, so nothing is dropped or requested twice.
 */
export class BodyBudget {
  bytes = 0;
  private readonly bytesByJob = new Map<string, number>();
  private readonly waiting = new Set<Claim>();
  /** The room may all be held by slices that need more to finish. So one slice may go over, by a body at a time. */
  private overdraft: { holder: Holder; claim: Claim | null } | null = null;
  private opened = 0;
  private isReviewDue = false;

  open(jobId: string): BodyAccount {
    const holder: Holder = { jobId, order: this.opened++, bytes: 0, isClosed: false };
    return {
      add: (bytes) => this.add(holder, bytes),
      meter: (pace) => ({ turn: async () => this.meter(holder, await pace.turn()) }),
      close: () => {
        this.add(holder, -holder.bytes);
        holder.isClosed = true;
        if (this.overdraft?.holder === holder) this.overdraft = null;
      },
    };
  }

  private meter(holder: Holder, turn: Turn): Turn {
    const claim: Claim = { holder, bytes: 0, wantedBytes: 0, resume: () => {} };
    return {
      sent: turn.sent,
      answered: turn.answered,
      makeRoom: (bytes) => {
        claim.wantedBytes = bytes;
        if (this.waiting.size === 0 && this.fits(claim)) return void this.grant(claim);
        this.waiting.add(claim);
        this.reviewSoon();
        return new Promise((resolve) => (claim.resume = resolve));
      },
      done: () => {
        this.waiting.delete(claim);
        if (this.overdraft?.claim === claim) this.overdraft.claim = null;
        if (claim.wantedBytes > 0) this.add(holder, -claim.bytes);
        turn.done();
      },
    };
  }

  private add(holder: Holder, bytes: number): void {
    if (holder.isClosed) return;
    holder.bytes += bytes;
    this.bytes += bytes;
    const jobBytes = (this.bytesByJob.get(holder.jobId) ?? 0) + bytes;
    if (jobBytes > 0) this.bytesByJob.set(holder.jobId, jobBytes);
    else this.bytesByJob.delete(holder.jobId);
    if (bytes <= 0) this.reviewSoon();
  }

  private fits({ holder, bytes, wantedBytes }: Claim): boolean {
    const free = Math.min(WORKER_BYTES - this.bytes, JOB_BYTES - (this.bytesByJob.get(holder.jobId) ?? 0));
    return wantedBytes - bytes <= free;
  }

  private overdraws(claim: Claim): boolean {
    const { holder = claim.holder, claim: current } = this.overdraft ?? {};
    if (holder !== claim.holder || holder.isClosed || (current && current !== claim)) return false;
    this.overdraft = { holder, claim };
    return true;
  }

  private grant(claim: Claim): void {
    this.waiting.delete(claim);
    this.add(claim.holder, claim.wantedBytes - claim.bytes);
    claim.bytes = claim.wantedBytes;
    claim.resume();
  }

  /** Not at once: a body that has just given back its room is about to be counted as arrived. */
  private reviewSoon(): void {
    if (this.waiting.size === 0 || this.isReviewDue) return;
    this.isReviewDue = true;
    setImmediate(() => {
      this.isReviewDue = false;
      // Within a job the oldest slice goes first, or the room would be spread over bodies of which none can finish.
      const blockedJobs = new Set<string>();
      for (const claim of [...this.waiting].sort((a, b) => a.holder.order - b.holder.order)) {
        const { jobId } = claim.holder;
        if ((!blockedJobs.has(jobId) && this.fits(claim)) || this.overdraws(claim)) this.grant(claim);
        else blockedJobs.add(jobId);
      }
    });
  }
}
