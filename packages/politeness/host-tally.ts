import type { PageErrorCode } from '../contracts/errors.js';
import type { HostReport } from '../contracts/work.js';

type Exchange =
  | { kind: 'response' | 'redirect'; durationMs: number }
  | {
      kind: 'failure';
      durationMs: number;
      status: number | null;
      code: PageErrorCode;
      message: string;
      retryAfterMs?: number;
      inBrowser?: boolean;
    };

const UNREACHABLE: PageErrorCode[] = ['timeout', 'dns', 'connection', 'tls'];
/** These say nothing about the site. */
const OUR_SIDE: PageErrorCode[] = ['proxy', 'blocked_address', 'render'];

/** Sums up what the exchanges of one slice say about their host. */
export class HostTally {
  private readonly latenciesMs: number[] = [];
  private failuresInARow = 0;
  private lastFailure: HostReport['lastFailure'] = null;
  private retryAfterMs = 0;
  private throttled = false;

  note(exchange: Exchange): void {
    if (exchange.kind === 'failure') {
      const { code, message, retryAfterMs = 0 } = exchange;
      const status = exchange.status ?? 0;
      if (OUR_SIDE.includes(code) || exchange.inBrowser) return;
      if (status === 429 || status === 503) {
        this.throttled = true;
        this.retryAfterMs = Math.max(this.retryAfterMs, retryAfterMs);
      }
      if (UNREACHABLE.includes(code) || status === 429 || status >= 500) {
        this.failuresInARow += 1;
        this.lastFailure = { code, message };
        return;
      }
    }
    this.failuresInARow = 0;
    this.latenciesMs.push(exchange.durationMs);
  }

  /** The pace that the slice was given no longer fits, so the rest of it should go back. */
  get needsNewPace(): boolean {
    return this.throttled || this.failuresInARow >= 8;
  }

  report(lastRequestAgoMs: number | null): HostReport {
    const sorted = this.latenciesMs.toSorted((a, b) => a - b);
    return {
      lastRequestAgoMs,
      served: sorted.length,
      failuresInARow: this.failuresInARow,
      lastFailure: this.lastFailure,
      throttled: this.throttled,
      retryAfterMs: this.retryAfterMs,
      medianLatencyMs: sorted[(sorted.length - 1) >> 1] ?? null,
    };
  }
}
