import { setMaxListeners } from 'node:events';
import type { Page } from 'playwright-core';
import { PageError } from '../../packages/contracts/errors.js';
import { renderOptionsOf } from '../../packages/contracts/render-spec.js';
import { HttpError } from '../../packages/http/errors.js';
import { requestUrl } from '../../packages/http/redirects.js';
import type { FetchOutcome, PageRequest } from '../../packages/http/types.js';
import { failureOf } from '../../packages/http/visit.js';
import { routeOf } from '../../packages/web/urls/key.js';
import { Activity } from './activity.js';
import { captureScreenshot, DomReader } from './capture.js';
import { Deadline } from './deadline.js';
import { asText } from './header-text.js';
import { inPage } from './in-page-scripts.js';
import { intercept } from './intercept.js';
import type { JobContext } from './job-context.js';
import { reasonOf } from './launch.js';
import { type Document, Navigation } from './navigation.js';
import { Relay } from './relay.js';
import { CapturedResponses } from './responses.js';
import { LOADED_QUIET_MS, Script } from './script.js';
import { Subresources } from './subresources.js';
import type { BrowserReply, Assignment, BrowserRequest } from './types.js';
import { relayWebSockets } from './web-sockets.js';

const MAX_SETTLE_MS = 5000;
/** For reading a page whose time ran out in a repeated action. */
const LAST_READING_MS = 10_000;
/** Playwright's words for a step that would fail in the same way another time. */
const WRONG_STEP = /selector|Unknown key|not an? <|cannot be filled|Cannot type|Malformed value/i;

export interface TabOptions {
  assignment: Assignment;
  request: PageRequest;
  context: JobContext;
  /** The page as our client has fetched it, and what that took. */
  document: Document;
  route: string;
  hops: number;
  spentMs: number;
}

/** Takes one fetched page through the browser, within the job's timeout. */
export class Tab {
  private readonly over = new AbortController();
  private readonly activity = new Activity(this.over.signal);
  private readonly relay: Relay;
  private readonly subresources: Subresources;
  private readonly navigation: Navigation;
  private readonly deadline: Deadline;
  private readonly responses: CapturedResponses;
  private readonly warnings = new Set<string>();
  private readonly warn = (message: string): void => void this.warnings.add(message);
  private readonly script = new Script(this.over.signal, this.warn);
  private loads = 0;
  private end: (outcome: FetchOutcome) => void = () => {};
  private callOff: (reason: unknown) => void = () => {};

  constructor(
    private readonly page: Page,
    private readonly options: TabOptions,
  ) {
    const { assignment, request, context, document, hops, spentMs } = options;
    const { signal } = this.over;
    const spec = assignment.request;
    setMaxListeners(0, signal);
    const relay = (this.relay = new Relay(assignment, new URL(request.url)));
    this.subresources = new Subresources(spec, relay, context.assets, signal);
    this.deadline = new Deadline(spec.timeoutMs - spentMs, () => this.runOutOfTime());
    this.responses = new CapturedResponses(renderOptionsOf(spec.render).capture ?? [], spec.maxBytes, this.warn);
    const pace = { turn: () => this.deadline.excluding(request.pace.turn()) };
    const end = (outcome: FetchOutcome): void => this.end(outcome);
    this.navigation = new Navigation(document, hops, { spec, page: request, relay, pace, signal, end });
  }

  /** Rejects only when the work is called off. The page is left open, with all its requests dropped. */
  async render(): Promise<FetchOutcome> {
    const { assignment, request } = this.options;
    const onAbort = (): void => this.callOff(request.signal.reason);
    try {
      const outcome = await new Promise<FetchOutcome>((resolve, reject) => {
        [this.end, this.callOff] = [resolve, reject];
        request.signal.throwIfAborted();
        request.signal.addEventListener('abort', onAbort);
        const crashed = (): void => this.fail(new HttpError('render', 'the browser crashed', { retryable: true }));
        this.page.on('crash', crashed).on('close', crashed);
        this.drive().then(resolve, (error: unknown) => this.fail(error));
      });
      return { ...outcome, durationMs: assignment.request.timeoutMs - this.deadline.leftMs };
    } finally {
      request.signal.removeEventListener('abort', onAbort);
      this.deadline.stop();
      this.over.abort();
    }
  }

  private runOutOfTime(): void {
    const { timeoutMs } = this.options.assignment.request;
    const isWorthReading = this.script.cutShort(`time ran out (request.timeoutMs is ${timeoutMs})`);
    if (isWorthReading) return this.deadline.extend(LAST_READING_MS);
    const { firstFailure } = this.subresources;
    const message = `not rendered within ${timeoutMs} ms: still ${this.script.doing}`;
    this.fail(new HttpError('timeout', firstFailure ? `${message}; ${firstFailure}` : message));
  }

  private fail(thrown: unknown): void {
    const { url, status } = this.navigation.document;
    const reason = reasonOf(thrown);
    const error =
      thrown instanceof HttpError
        ? thrown
        : new HttpError('render', `the browser failed while ${this.script.doing}: ${reason}`, {
            retryable: !WRONG_STEP.test(reason),
          });
    this.end({ ...failureOf(error, url.href, 0), status, inBrowser: true });
  }

  private async drive(): Promise<FetchOutcome> {
    const { page, activity, navigation, script } = this;
    const { assignment, route } = this.options;
    const dom = await this.prepare();
    await page.goto(navigation.document.url.href + route, { waitUntil: 'commit' });
    const settle = (quietMs: number): Promise<void> => this.settle(quietMs).then(() => navigation.noteAction());
    await script.run({ page, activity, assignment, dom, settle });
    return this.capture(dom);
  }

  private async prepare(): Promise<DomReader> {
    const { page, relay, activity, subresources } = this;
    const { assignment, context, document } = this.options;
    const session = await page.context().newCDPSession(page);
    const frameId = (await session.send('Target.getTargetInfo')).targetInfo.targetId;
    const cookies = assignment.visit.additionsFor(document.url, true).cookies.map(asText);
    await Promise.all([
      intercept(session, frameId, (request) => this.respond(request)),
      relayWebSockets(page, {
        ...{ assignment, relay, signal: this.over.signal, onMessage: activity.touch },
        onFailure: (url, error) => subresources.noteFailure(url, error),
      }),
      cookies.length > 0 && page.addInitScript(inPage.showCookies({ origin: document.url.origin, cookies })),
      context.cookies.run(assignment, document.url),
    ]);
    return new DomReader({ page, session, frameId }, assignment.request, this.warn);
  }

  private async respond(request: BrowserRequest): Promise<BrowserReply | null> {
    const { activity, navigation, subresources } = this;
    if (this.over.signal.aborted) return null;
    if (request.isFromMainFrame && request.type === 'Document' && !request.headers['sec-purpose']) {
      this.loads += 1;
      return activity.during('navigations', navigation.answer(request)).catch((error: unknown) => {
        if (error instanceof PageError) this.fail(new HttpError(error.code, error.message));
        else this.callOff(error);
        return null;
      });
    }
    const loading = this.responses.watch(request, subresources.load(request));
    return request.headers.accept === 'text/event-stream' ? loading : activity.during('requests', loading);
  }

  private async settle(quietMs: number): Promise<void> {
    for (let loads = -1; loads !== this.loads;) {
      loads = this.loads;
      await this.page.waitForLoadState('domcontentloaded');
      await this.activity.untilQuiet(quietMs, Math.min(MAX_SETTLE_MS, this.deadline.leftMs / 2));
    }
  }

  /** A page that navigates while it is being read is read again. */
  private async capture(dom: DomReader): Promise<FetchOutcome> {
    const { screenshot, capture } = renderOptionsOf(this.options.assignment.request.render);
    for (; ; await this.settle(LOADED_QUIET_MS)) {
      const { loads, navigation, page } = this;
      try {
        await this.activity.untilQuiet(0, 0);
        await page.waitForLoadState('domcontentloaded');
        const { url, body } = await dom.readBody();
        const png = screenshot && { screenshot: await captureScreenshot(page, screenshot !== 'viewport') };
        if (loads !== this.loads) continue;
        const { status, headers: served } = navigation.document;
        // The DOM can change while the document behind it does not, so its validators say nothing.
        const { etag: _tag, 'last-modified': _time, 'content-length': _size, 'content-encoding': _, ...kept } = served;
        const headers = { ...kept, 'content-type': 'text/html; charset=utf-8' };
        const browser = { responses: capture && this.responses.list(), warnings: [...this.warnings].slice(0, 20) };
        const finalUrl = requestUrl(new URL(url)).href + routeOf(url);
        const facts = { finalUrl, browser, status, headers, hops: navigation.hops, durationMs: 0 };
        return { kind: 'response', ...facts, body, coding: 'identity', bytes: body.length, ...png };
      } catch (error) {
        if (loads === this.loads) throw error;
      }
    }
  }
}
