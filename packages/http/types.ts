import type { BrowserReport } from '../contracts/browser-work.js';
import type { PageErrorCode } from '../contracts/errors.js';
import type { Request } from '../contracts/request.js';
import type { BodyCoding } from '../contracts/work.js';

/** Spaces the requests of one host. Every request passes it: pages, redirect hops, robots.txt and logins. */
export interface Pace {
  /** Resolves when a request may start, and rejects when the work has been called off. */
  turn(): Promise<Turn>;
}

export interface Turn {
  /** The request is being written to its socket. The next turn is timed from here. */
  sent(): void;
  /** The response's head has arrived. */
  answered(): void;
  /** A large body is going to take this many bytes. Gives a promise if it may not be read on until then. */
  makeRoom?(bytes: number): Promise<void> | undefined;
  /** The exchange is over, however it went. Always called, once. */
  done(): void;
}

/** A request, with the terms on which it is fetched. */
export interface PageRequest extends Pick<
  Request,
  'url' | 'firstUrl' | 'method' | 'body' | 'headers' | 'asSpecified' | 'hops' | 'renderFor'
> {
  /** Replaces the job's `maxBytes`. */
  maxBytes?: number;
  /** Keep the first `maxBytes` of a longer body instead of failing, as robots.txt asks. */
  truncate?: boolean;
  /** Keep what arrived of a body that breaks off instead of failing. */
  keepBroken?: boolean;
  /** Only a parser will read the body, so likely gzip is left for it to check. */
  leavesUnchecked?: boolean;
  /** Whether an answer with this error status is a response all the same. */
  readsError?: (status: number) => boolean;
  /**
   * Whether a redirect's target may be requested here and now. If not, the outcome is that redirect. A browser
   * `mustStay` for its turn however long that takes, since the state of its page cannot be handed back.
   */
  mayFollow(target: URL, options?: { mustStay: boolean }): boolean;
  pace: Pace;
  /** When it fires, or when `pace` rejects, `fetch` rejects. It rejects for no other reason. */
  signal: AbortSignal;
}

/** A 2xx, a 304 to a conditional request, or an error that the request `readsError`. */
export interface FetchedResponse {
  kind: 'response';
  finalUrl: string;
  status: number;
  /** Lower-case names; never `set-cookie`. */
  headers: Record<string, string>;
  /** As the server sent it when that was flawless gzip or br; otherwise decoded. */
  body: Buffer;
  coding: BodyCoding;
  /** The size after decoding. */
  bytes: number;
  /** Only under `keepBroken`. */
  brokeOff?: boolean;
  /** Only under `leavesUnchecked`. */
  uncheckedMaxBytes?: number;
  hops: number;
  /** Time on the network, without waits for a turn. */
  durationMs: number;
  /** A PNG of the rendered page, in base64. */
  screenshot?: string;
  /** The hash route that the page's URL or a redirect has named. */
  route?: string;
  /** Only on a page that was rendered. */
  browser?: BrowserReport;
}

export interface FetchedRedirect {
  kind: 'redirect';
  route?: string;
  /** The target, absolute and without a fragment. */
  finalUrl: string;
  status: number;
  hops: number;
  asSpecified: boolean;
  durationMs: number;
}

export interface FetchFailure {
  kind: 'failure';
  finalUrl: string;
  status: number | null;
  code: PageErrorCode;
  /** Free of secrets. */
  message: string;
  retryable: boolean;
  retryAfterMs?: number;
  /** The site served the page and its rendering failed, which says nothing about the host's health. */
  inBrowser?: boolean;
  durationMs: number;
}

export type FetchOutcome = FetchedResponse | FetchedRedirect | FetchFailure;
