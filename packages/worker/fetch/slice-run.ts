import { setMaxListeners } from 'node:events';
import { messageOf } from '../../contracts/errors.js';
import { isSitemapDiscovery, type Request } from '../../contracts/request.js';
import type { Batch, FetchedPage, FetchedSlice, RobotsPolicy, Slice } from '../../contracts/work.js';
import type { HttpClient } from '../../http/index.js';
import { isErrorPage } from '../../http/status.js';
import type { FetchFailure, FetchOutcome, PageRequest, Turn } from '../../http/types.js';
import { MAX_CRAWL_DELAY_MS } from '../../politeness/host-limits.js';
import { HostTally } from '../../politeness/host-tally.js';
import { SLICE_BUDGET_MS } from '../../politeness/slice-size.js';
import type { Shares } from '../../runtime/shares.js';
import { isAllowed, MAX_ROBOTS_BYTES } from '../../web/robots/index.js';
import { matchesAnyGlob } from '../../web/urls/globs.js';
import { originOf } from '../../web/urls/key.js';
import { leaseClockMs } from '../lifecycle/lease-clock.js';
import type { BodyAccount, BodyBudget } from './body-budget.js';
import { isOnlyParsed, toFetchedPage, wireBytes } from './fetched-page.js';
import { OutOfTime, Pacer } from './pacer.js';
import type { PageSource } from './page-source.js';
import { disallowed, readRobotsOutcome, robotsRequestOf } from './robots-fetch.js';
import { ScriptedLoginPages } from './scripted-login.js';
import { Witness } from './witness.js';

/** No page starts once a slice holds this much, and a page that arrives when it holds the second figure goes back. */
const BYTE_BUDGET = 4 * 2 ** 20;
const BYTE_CEILING = 32 * 2 ** 20;
/** While all of a worker's slices hold this much, each fetches only its first page. */
const WORKER_BYTE_BUDGET = 64 * 2 ** 20;
/** The sitemap protocol allows 50 MiB. */
export const SITEMAP_BYTES = 64 * 2 ** 20;

export interface SliceTools {
  http: HttpClient;
  capacity: Shares;
  /** The bodies that the worker has fetched and not yet handed on. */
  bodies: BodyBudget;
  /** In place of plain HTTP, for pages but not for robots.txt or sitemaps. */
  openPages?(batch: Batch, slice: Slice): PageSource;
  /** Its pages go straight to the parsers, and not through a browser or the API. */
  feedsParsers?: boolean;
  /** Asked before each slice, which goes back untried after a no. */
  canWork?(): Promise<boolean>;
}

/** Fetches one slice. Whatever it does not report goes back to the frontier without using an attempt. */
export class SliceRun {
  validUntilMs: number;
  private readonly halting = new AbortController();
  /** Stops the pages, but not the question to the witness. */
  private readonly yielding = new AbortController();
  private readonly aborting = new AbortController();
  private readonly pacer: Pacer;
  private readonly tally = new HostTally();
  private readonly pages: FetchedPage[] = [];
  private readonly robots = new Map<string, RobotsPolicy | FetchFailure>();
  private readonly learned: Record<string, RobotsPolicy> = {};
  private bytes = 0;
  private readonly account: BodyAccount;

  constructor(
    readonly batch: Batch,
    readonly slice: Slice,
    private readonly tools: SliceTools,
  ) {
    this.validUntilMs = batch.validUntilMs;
    this.account = tools.bodies.open(batch.jobId);
    setMaxListeners(0, this.yielding.signal, this.aborting.signal);
    this.pacer = new Pacer({
      delayMs: slice.delayMs,
      startInMs: slice.startInMs,
      expectedRequests: slice.pages.length,
      takeCapacity: () => tools.capacity.take(batch.jobId),
      halted: this.yielding.signal,
      checkLease: this.checkLease,
    });
  }

  /** Starts no more requests. */
  halt(): void {
    this.halting.abort();
    this.yielding.abort();
  }

  /** Drops the open ones too. */
  abort(): void {
    this.halt();
    this.aborting.abort();
  }

  /** Its pages have been handed on, or dropped. */
  letGo(): void {
    this.account.close();
  }

  readonly checkLease = (): void => {
    if (leaseClockMs() > this.validUntilMs) this.abort();
  };

  async run(): Promise<FetchedSlice> {
    const { batch, slice, tools } = this;
    if (tools.canWork && !(await tools.canWork())) this.halt();
    const plain = this.openVisit(batch.request);
    const { auth } = batch.request;
    const pages = tools.openPages?.(batch, slice) ?? plain;
    const loggedIn = auth?.type === 'browser' && new ScriptedLoginPages(pages, auth, slice.session, () => this.halt());
    const [source, sitemaps] = loggedIn ? [loggedIn, loggedIn] : [pages, plain];
    const witness = new Witness(batch, slice, this.tally, (request, delayMs = this.pacer.delayMs) => {
      this.pacer.delayMs = delayMs;
      return this.request(plain, Infinity, request, this.halting.signal);
    });
    await witness.askBeforePages();
    if (batch.obeyRobots && !this.tally.wasToldToWait) await this.learnRobots();
    const queue = slice.pages.entries();
    const lane = async (): Promise<void> => {
      for (const [index, page] of queue) {
        if (!witness.mayRequest(page)) continue;
        const outcome =
          this.refusal(page) ?? (await this.fetchPage(page.kind === 'sitemap' ? sitemaps : source, page, index));
        if (outcome) await this.keep(index, page, outcome);
      }
    };
    await Promise.all(Array.from({ length: Math.min(slice.concurrency, slice.pages.length) }, lane));
    await witness.askAfterPages(this.pages, this.pacer.delayMs);
    return {
      pages: this.pages.sort((a, b) => a.index - b.index),
      release: {
        leaseId: slice.leaseId,
        host: this.tally.report(this.pacer.lastRequestAgoMs),
        robots: this.learned,
        session: pages === plain ? source.changes() : [...plain.changes(), ...source.changes()],
      },
    };
  }

  private openVisit(request: Batch['request'], session = this.slice.session): PageSource {
    const { credentialOrigins } = this.slice;
    return this.tools.http.open({ jobId: this.batch.jobId, request, credentialOrigins, session });
  }

  private async learnRobots(): Promise<void> {
    const { request } = this.batch;
    for (const origin of new Set(this.slice.pages.map(({ url }) => originOf(url)))) {
      const policy = this.slice.robots[origin] ?? (await this.fetchRobots(origin, request));
      if (!policy) return this.halt();
      this.robots.set(origin, policy);
      if ('rules' in policy)
        this.pacer.delayMs = Math.max(this.pacer.delayMs, Math.min(policy.crawlDelayMs, MAX_CRAWL_DELAY_MS));
    }
  }

  private async fetchRobots(origin: string, request: Batch['request']): Promise<RobotsPolicy | FetchFailure | null> {
    // The cookies that a site has set are this job's alone, and the answer may serve others.
    const visit = this.openVisit(robotsRequestOf(request), []);
    const outcome = await this.request(visit, Infinity, {
      url: `${origin}/robots.txt`,
      asSpecified: false,
      hops: 0,
      maxBytes: MAX_ROBOTS_BYTES,
      truncate: true,
      mayFollow: () => true,
    });
    if (!outcome) return null;
    const policy = readRobotsOutcome(outcome, request.userAgent);
    if ('rules' in policy) this.learned[origin] = policy;
    else this.tally.note(policy);
    return policy;
  }

  private refusal(page: Request, url = page.url): FetchFailure | null {
    const policy = this.robots.get(originOf(url));
    if (!policy) return null;
    if (!('rules' in policy)) return { ...policy, finalUrl: url, status: null, durationMs: 0 };
    return policy.rules.length === 0 || isSitemapDiscovery(page) || isAllowed(policy, new URL(url))
      ? null
      : disallowed(url);
  }

  private async fetchPage(source: PageSource, page: Request, index: number): Promise<FetchOutcome | null> {
    if (this.slice.robotsOnly || this.yielding.signal.aborted || this.bytes >= BYTE_BUDGET) return null;
    if (index > 0 && this.tools.bodies.bytes >= WORKER_BYTE_BUDGET) return null;
    // A slice has to get somewhere, so its first page waits as long as it takes, unless robots.txt was the progress.
    const mustProgress = index === 0 && Object.keys(this.learned).length === 0;
    const { readErrorPages, retries } = this.batch.request;
    const isLastTry = (page.attempts ?? 0) >= retries;
    const wishes: Omit<PageRequest, keyof Request | 'pace' | 'signal'> = {
      maxBytes: page.kind === 'sitemap' ? SITEMAP_BYTES : undefined,
      keepBroken: page.kind === 'sitemap' && !isSitemapDiscovery(page) && isLastTry,
      readsError: readErrorPages && page.kind !== 'sitemap' ? (status) => isErrorPage(status, isLastTry) : undefined,
      leavesUnchecked: this.tools.feedsParsers && page.kind !== 'sitemap' && isOnlyParsed(this.batch),
      mayFollow: (target, options) => this.mayFollow(page, target, options?.mustStay),
    };
    const outcome = await this.request(source, mustProgress ? Infinity : SLICE_BUDGET_MS, Object.assign(wishes, page));
    if (!outcome) return null;
    this.tally.note(outcome, { isSitemap: page.kind === 'sitemap' });
    const awaitsLogin = outcome.kind === 'failure' && outcome.code === 'auth' && outcome.retryAfterMs;
    if (this.tally.needsNewPace || awaitsLogin) this.yielding.abort();
    return outcome;
  }

  /** A hop that needs another host's lease, another robots.txt or a verdict on scope goes back through the store. */
  private mayFollow(page: Request, target: URL, mustStay = false): boolean {
    if (target.origin !== originOf(page.url) || (this.pacer.delayMs > SLICE_BUDGET_MS && !mustStay)) return false;
    if (page.kind === 'link' && matchesAnyGlob(this.batch.plan.follow?.exclude ?? [])(target.href)) return false;
    return this.refusal(page, target.href) === null;
  }

  /** Null when the request was called off. */
  private async request(
    source: PageSource,
    startWithinMs: number,
    request: Omit<PageRequest, 'pace' | 'signal'>,
    halted = this.yielding.signal,
  ): Promise<FetchOutcome | null> {
    let turns = 0;
    const turn = (): Promise<Turn> => this.pacer.turn(turns++ === 0 ? startWithinMs : Infinity, halted);
    try {
      return await source.fetch(
        Object.assign({ pace: this.account.meter({ turn }), signal: this.aborting.signal }, request),
      );
    } catch (error) {
      if (halted.aborted || error instanceof OutOfTime) return null;
      const message = `the request could not be made: ${messageOf(error)}`;
      return {
        kind: 'failure',
        finalUrl: request.url,
        status: null,
        code: 'protocol',
        message,
        retryable: true,
        durationMs: 0,
      };
    }
  }

  private async keep(index: number, page: Request, outcome: FetchOutcome): Promise<void> {
    const unpackedBytes = outcome.kind === 'response' ? outcome.body.length : 0;
    this.account.add(unpackedBytes);
    const fetched = await toFetchedPage(index, page, outcome).finally(() => this.account.add(-unpackedBytes));
    if (this.bytes >= BYTE_CEILING && fetched.kind === 'response') return;
    const bytes = wireBytes([fetched]);
    this.bytes += bytes;
    this.account.add(bytes);
    this.pages.push(fetched);
  }
}
