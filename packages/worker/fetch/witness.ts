import { formOf, type Request } from '../../contracts/request.js';
import type { Batch, FetchedPage, Slice } from '../../contracts/work.js';
import type { FetchOutcome, PageRequest } from '../../http/types.js';
import { isHostFailure, type HostTally } from '../../politeness/host-tally.js';
import { FAILURES_BEFORE_REST } from '../../politeness/standing.js';

/** Until a host has served a job, its bare 503s slow it no further than this: they may be broken pages. */
const MAX_BLIND_SLOWDOWN_MS = 1000;
/** Under a longer delay the question is left to a probe, since no worker waits that long. */
const MAX_WAIT_MS = 60_000;
/** Enough to see whether its body breaks off too. */
const WITNESS_BYTES = 2 ** 18;

/** Makes a request after at least this gap, if one is given. Null when it was called off. */
type Send = (request: Omit<PageRequest, 'pace' | 'signal'>, delayMs?: number) => Promise<FetchOutcome | null>;

/** A failed page says little by itself. One that the host has served before, asked for again, says whose fault it is. */
export class Witness {
  private readonly standing: NonNullable<Slice['standing']>;

  constructor(
    private readonly batch: Batch,
    private readonly slice: Slice,
    private readonly tally: HostTally,
    private readonly send: Send,
  ) {
    this.standing = slice.standing ?? { witness: null, failuresInARow: 0, probe: false, agreedDelayMs: slice.delayMs };
  }

  /** If a probe finds its witness served, what fails after that is the page. */
  async askBeforePages(): Promise<void> {
    if (this.standing.probe) await this.ask();
  }

  /** A host that is down still gets the probe's page, in case it is the witness that has broken. */
  mayRequest(page: Request): boolean {
    return !this.tally.isDown || (this.isRepeatable(page) && !this.tally.wasToldToWait);
  }

  /** Marks the failures among the pages that are to use no attempt. */
  async askAfterPages(pages: FetchedPage[], delayMs: number): Promise<void> {
    const { tally, slice, standing } = this;
    // A site that limits its rate refuses a request that follows at once, and one with a broken page serves it.
    const isSlowedAgain =
      tally.throttled && !tally.wasToldToWait && delayMs === slice.delayMs && delayMs > standing.agreedDelayMs;
    const mayAsk = !standing.probe && tally.failuresInARow > 0 && !tally.wasToldToWait && delayMs <= MAX_WAIT_MS;
    if (mayAsk && (isSlowedAgain || this.isMuchAtStake(pages))) {
      await this.ask(isSlowedAgain ? standing.agreedDelayMs : undefined);
    }
    if (isSlowedAgain && !tally.wasToldToWait) {
      tally.throttled = this.url ? tally.failuresInARow > 0 || !mayAsk : delayMs < MAX_BLIND_SLOWDOWN_MS;
    }
    if (!tally.isDown) return;
    for (const page of pages) {
      const request = slice.pages[page.index];
      if (page.kind !== 'failure' || !request || !this.isRepeatable(request)) continue;
      if (page.retryable || isHostFailure(page)) page.excused = true;
    }
  }

  /** The latest is the most like the pages that fail. */
  private get url(): string | null {
    return this.tally.servedUrl ?? this.standing.witness;
  }

  private async ask(delayMs?: number): Promise<void> {
    if (!this.url) return;
    const request = {
      url: this.url,
      asSpecified: false,
      hops: 0,
      maxBytes: WITNESS_BYTES,
      truncate: true,
      mayFollow: () => false,
    };
    const outcome = await this.send(request, delayMs);
    if (outcome) this.tally.noteWitness(outcome);
  }

  private isMuchAtStake(pages: FetchedPage[]): boolean {
    if (this.standing.failuresInARow + this.tally.failuresInARow >= FAILURES_BEFORE_REST) return true;
    return pages.some((page) => {
      if (page.kind !== 'failure' || !isHostFailure(page)) return false;
      // Alone, either comes from a site that is running.
      if (page.status === 500 || page.code === 'truncated') return false;
      return !page.retryable || (this.slice.pages[page.index]?.attempts ?? 0) >= this.batch.request.retries;
    });
  }

  /** Any other request is sent again only as one of its retries. */
  private isRepeatable(page: Request): boolean {
    return !page.asSpecified || !['POST', 'PATCH'].includes(formOf(page, this.batch.request).method);
  }
}
