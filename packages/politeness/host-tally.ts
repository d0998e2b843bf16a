import type { PageErrorCode } from '../contracts/errors.js';
import type { HostReport } from '../contracts/work.js';
import { FAILURES_BEFORE_REST } from './standing.js';

interface Failure {
  kind: 'failure';
  durationMs: number;
  status: number | null;
  code: PageErrorCode;
  message: string;
  retryable?: boolean;
  retryAfterMs?: number;
  inBrowser?: boolean;
}

type Exchange = Failure | { kind: 'response' | 'redirect'; finalUrl: string; durationMs: number };

const UNREACHABLE: PageErrorCode[] = ['timeout', 'dns', 'connection', 'tls', 'truncated'];
/** These say nothing about the site. */
const OUR_SIDE: PageErrorCode[] = ['proxy', 'blocked_address', 'render'];

/** Whether a host that is down would fail in this way. */
export function isHostFailure({ code, status, inBrowser }: Pick<Failure, 'code' | 'status' | 'inBrowser'>): boolean {
  if (OUR_SIDE.includes(code) || inBrowser) return false;
  // A 501 is a running server's refusal of the method, as when a page that takes only POST is asked for as a witness.
  return UNREACHABLE.includes(code) || status === 429 || ((status ?? 0) >= 500 && status !== 501);
}

/** No other refusal is worth a retry. */
const isChallenge = ({ code, status, retryable }: Failure): boolean =>
  code === 'http_status' && retryable === true && status !== null && status !== 408 && status < 500;

/** Sums up what the exchanges of one slice say about their host. */
export class HostTally {
  failuresInARow = 0;
  throttled = false;
  /** By a 429 or `Retry-After`, which unlike a bare 503 cannot be a broken page. */
  wasToldToWait = false;
  servedUrl: string | undefined;
  private readonly latenciesMs: number[] = [];
  private lastFailure: HostReport['lastFailure'] = null;
  private retryAfterMs = 0;
  private witnessRefused = false;

  /** A sitemap is no witness, since it often outlives the pages' server. */
  note(exchange: Exchange, { isSitemap = false } = {}): void {
    if (exchange.kind === 'failure') {
      const { code, message, status, retryAfterMs = 0 } = exchange;
      if (OUR_SIDE.includes(code) || exchange.inBrowser) return;
      const isRefusal = status === 429 || isChallenge(exchange);
      if (isRefusal || status === 503) {
        this.throttled = true;
        this.wasToldToWait ||= isRefusal || retryAfterMs > 0;
        this.retryAfterMs = Math.max(this.retryAfterMs, retryAfterMs);
      }
      if (isHostFailure(exchange)) {
        this.failuresInARow += 1;
        this.lastFailure = { code, message };
        return;
      }
    }
    if (exchange.kind === 'response' && !isSitemap) this.servedUrl = exchange.finalUrl;
    this.failuresInARow = 0;
    this.latenciesMs.push(exchange.durationMs);
  }

  noteWitness(exchange: Exchange): void {
    this.witnessRefused = exchange.kind === 'failure' && isHostFailure(exchange);
    this.note(exchange);
  }

  /** It has refused its witness, and served nothing since. */
  get isDown(): boolean {
    return this.witnessRefused && this.failuresInARow > 0;
  }

  /** The pace that the slice was given no longer fits, so the rest of it should go back. */
  get needsNewPace(): boolean {
    return this.throttled || this.failuresInARow >= FAILURES_BEFORE_REST;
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
      witness: this.servedUrl,
      witnessRefused: this.isDown || undefined,
    };
  }
}
