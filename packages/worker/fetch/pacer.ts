import { setTimeout as sleep } from 'node:timers/promises';
import type { Turn } from '../../http/types.js';
import type { GiveBack } from '../../runtime/shares.js';

/** Covers the ordinary unevenness between our write and the site's read. */
const marginMs = (delayMs: number): number => Math.min(delayMs * 0.02, 10);
/** The share of the allowed rate that may be spent on making up for requests that reached the site late. */
const SLACK_SHARE = 0.04;
/** The first answer has none to be compared with, so all its time is in doubt. It may use this much of the slack. */
const FIRST_ANSWER_SHARE = 0.2;

export class OutOfTime extends Error {}

export interface PacerOptions {
  delayMs: number;
  startInMs: number;
  expectedRequests: number;
  /** Waits for room among the worker's open requests. */
  takeCapacity(): Promise<GiveBack>;
  /** Fires when no more requests may start. */
  halted: AbortSignal;
  /** Called before each request, and may fire `halted`. */
  checkLease(): void;
}

/** Spaces the requests of one slice so that the gap holds as the site sees it, not merely as we meant it. */
export class Pacer {
  delayMs: number;
  private readonly firstStartAt: number;
  private lastRequestAt: number | null = null;
  private previousSent: Promise<void> = Promise.resolve();
  private quickestAnswerMs = Infinity;
  private slackMs: number;

  constructor(private readonly options: PacerOptions) {
    this.delayMs = options.delayMs;
    this.firstStartAt = performance.now() + options.startInMs + (options.startInMs > 0 ? marginMs(options.delayMs) : 0);
    this.slackMs = SLACK_SHARE * options.delayMs * options.expectedRequests;
  }

  get lastRequestAgoMs(): number | null {
    return this.lastRequestAt === null ? null : Math.max(performance.now() - this.lastRequestAt, 0);
  }

  /** Rejects when halted, or when the turn would come more than `withinMs` after the slice's start. */
  async turn(withinMs = Infinity, halted = this.options.halted): Promise<Turn> {
    const { takeCapacity, checkLease } = this.options;
    let letNextGo = (): void => {};
    try {
      if (this.delayMs > 0) {
        const before = this.previousSent;
        this.previousSent = new Promise((resolve) => (letNextGo = resolve));
        await before;
      }
      for (;;) {
        const now = performance.now();
        const startAt = Math.max(now, this.nextStartAt());
        if (startAt > this.firstStartAt + withinMs) throw new OutOfTime();
        if (startAt === now) break;
        await sleep(Math.ceil(startAt - now), undefined, { signal: halted });
      }
      const giveBack = await takeCapacity();
      checkLease();
      if (halted.aborted) giveBack();
      halted.throwIfAborted();
      return this.begin(letNextGo, giveBack);
    } catch (error) {
      letNextGo();
      throw error;
    }
  }

  private nextStartAt(): number {
    if (this.lastRequestAt === null || this.delayMs === 0) return this.firstStartAt;
    return this.lastRequestAt + this.delayMs + marginMs(this.delayMs);
  }

  private begin(letNextGo: () => void, giveBack: GiveBack): Turn {
    let sentAt = performance.now();
    const requestedAt = (time: number): void => void (this.lastRequestAt = Math.max(this.lastRequestAt ?? 0, time));
    requestedAt(sentAt);
    return {
      sent: () => {
        this.options.checkLease();
        // The bytes leave in this tick, and a pause of the process before its end would shorten the gap.
        setImmediate(() => {
          requestedAt((sentAt = performance.now()));
          letNextGo();
        });
      },
      answered: () => {
        // An answer slower than the quickest may mean that the request was read late. If so, the next gap starts late.
        const answerMs = performance.now() - sentAt;
        const lateMs =
          this.quickestAnswerMs === Infinity
            ? Math.min(answerMs, FIRST_ANSWER_SHARE * this.slackMs)
            : Math.min(Math.max(answerMs - this.quickestAnswerMs, 0), this.slackMs);
        this.quickestAnswerMs = Math.min(this.quickestAnswerMs, answerMs);
        if (this.lastRequestAt !== sentAt) return;
        this.slackMs -= lateMs;
        requestedAt(sentAt + lateMs);
      },
      done: () => {
        giveBack();
        letNextGo();
      },
    };
  }
}
