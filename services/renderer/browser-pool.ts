import type { Browser } from 'playwright-core';
import type { Logger } from '../../packages/runtime/log.js';
import { Shares } from '../../packages/runtime/shares.js';
import { within } from '../../packages/runtime/time.js';
import type { BrowserSource } from './find-browser.js';
import { JobContext } from './job-context.js';
import { openBrowser } from './launch.js';
import type { Assignment } from './types.js';

/** Chromium and Playwright both keep a little of every page, so a browser is replaced after this many. */
const PAGES_PER_BROWSER = 200;
const MAX_IDLE_CONTEXTS = 8;
const IDLE_BROWSER_MS = 60_000;
const CLOSE_TIMEOUT_MS = 40_000;

interface Generation {
  browser: Promise<Browser>;
  /** By job id, the one used last at the end. */
  contexts: Map<string, { context: Promise<JobContext>; seats: number }>;
  pagesGiven: number;
  seats: number;
}

/** The right to have one page open. */
export interface Seat {
  context: JobContext;
  /** A browser that is no longer `healthy` gets no more pages. */
  leave(healthy: boolean): void;
}

const ignore = (): void => {};

/** Keeps a browser running while there is work for it, with a context for each job. */
export class BrowserPool {
  private readonly freeSeats: Shares;
  private readonly generations = new Set<Generation>();
  private current: Generation | null = null;
  private idleTimer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly source: BrowserSource,
    pagesAtOnce: number,
    private readonly log: Logger,
  ) {
    this.freeSeats = new Shares(pagesAtOnce);
  }

  async take(assignment: Pick<Assignment, 'jobId' | 'request'>): Promise<Seat> {
    const giveBack = await this.freeSeats.take(assignment.jobId);
    if (this.isClosed) {
      giveBack();
      throw new Error('the renderer is stopping');
    }
    clearTimeout(this.idleTimer);
    const generation = (this.current ??= this.start());
    const { browser, contexts } = generation;
    const entry = contexts.get(assignment.jobId) ?? {
      context: browser.then((started) => JobContext.open(started, assignment.request)),
      seats: 0,
    };
    contexts.delete(assignment.jobId);
    contexts.set(assignment.jobId, entry);
    entry.seats += 1;
    generation.seats += 1;
    if ((generation.pagesGiven += 1) >= PAGES_PER_BROWSER) this.retire(generation);

    const leave = (healthy: boolean): void => {
      entry.seats -= 1;
      generation.seats -= 1;
      if (healthy && generation === this.current) this.tidy(generation);
      else this.retire(generation);
      giveBack();
    };
    try {
      return { context: await entry.context, leave };
    } catch (error) {
      leave(false);
      throw error;
    }
  }

  /** Starts a browser unless one runs, and rejects if it cannot. */
  async warm(): Promise<void> {
    if (this.isClosed) return;
    const generation = (this.current ??= this.start());
    try {
      await generation.browser;
    } catch (error) {
      this.retire(generation);
      throw error;
    }
    if (generation === this.current) this.tidy(generation);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.idleTimer);
    await Promise.all([...this.generations].map((generation) => this.end(generation)));
  }

  private start(): Generation {
    const browser = openBrowser(this.source, this.log);
    const generation: Generation = { browser, contexts: new Map(), pagesGiven: 0, seats: 0 };
    this.generations.add(generation);
    browser.then((started) => {
      this.log.info({ version: started.version() }, 'a browser is ready');
      started.once('disconnected', () => {
        if (generation === this.current && !this.isClosed) this.log.warn('the browser has gone, and will be replaced');
        this.retire(generation);
      });
    }, ignore);
    return generation;
  }

  private tidy(generation: Generation): void {
    const idle = [...generation.contexts].filter(([, { seats }]) => seats === 0);
    for (const [jobId, { context }] of idle.slice(0, -MAX_IDLE_CONTEXTS)) {
      generation.contexts.delete(jobId);
      context.then((opened) => opened.close()).catch(ignore);
    }
    clearTimeout(this.idleTimer);
    if (generation.seats === 0) this.idleTimer = setTimeout(() => this.retire(generation), IDLE_BROWSER_MS).unref();
  }

  /** Its open pages may finish. */
  private retire(generation: Generation): void {
    if (generation === this.current) this.current = null;
    if (generation.seats === 0) void this.end(generation);
  }

  /** Playwright kills a browser that does not close. A remote one only loses our contexts. */
  private async end(generation: Generation): Promise<void> {
    const closing = generation.browser.then((browser) => browser.close());
    await within(CLOSE_TIMEOUT_MS, closing).catch(ignore);
    this.generations.delete(generation);
  }
}
