import type { RequestSpec } from '../../packages/contracts/request-spec.js';
import { mediaTypeOf, sniffKind } from '../../packages/extract/sniff.js';
import { HttpError } from '../../packages/http/errors.js';
import { MAX_REDIRECTS, redirectOf, tooManyRedirects } from '../../packages/http/redirects.js';
import { isSuccess, statusError } from '../../packages/http/status.js';
import type { FetchOutcome, Pace, PageRequest } from '../../packages/http/types.js';
import { failureOf } from '../../packages/http/visit.js';
import { decodeBody } from '../../packages/web/charsets/decode.js';
import type { Relay } from './relay.js';
import type { BrowserReply, BrowserRequest } from './types.js';

/** What a page's own navigation is reported as: a plain GET of another address. */
const SEE_OTHER = 303;

export interface Document extends BrowserReply {
  url: URL;
}

export function isHtml({ body, headers }: BrowserReply): boolean {
  return body.length > 0 && sniffKind(body, headers['content-type'] ?? null) === 'html';
}

/** Has the browser show the document, in the encoding in which a job without rendering would read it. */
function forDisplay(document: BrowserReply, override: string | null): BrowserReply {
  const { 'content-disposition': _, 'content-type': contentType = null, ...headers } = document.headers;
  const { encoding } = decodeBody(document.body, { kind: 'html', contentType, override });
  const type = mediaTypeOf(contentType) === 'application/xhtml+xml' ? 'application/xhtml+xml' : 'text/html';
  return { ...document, headers: { ...headers, 'content-type': `${type}; charset=${encoding}` } };
}

export interface NavigationTools {
  spec: RequestSpec;
  page: PageRequest;
  relay: Relay;
  pace: Pace;
  signal: AbortSignal;
  /** Ends the rendering, when the main frame has gone where a browser is of no more use. */
  end(outcome: FetchOutcome): void;
}

/** Answers the requests of the main frame, which are page loads: paced, and held to robots.txt and the job's scope. */
export class Navigation {
  private isFirstShown = false;
  /** The steps of a job may lead through many pages, so only those since the last step count as redirects. */
  private hopsSinceAction = 0;

  constructor(
    public document: Document,
    readonly hops: number,
    private readonly tools: NavigationTools,
  ) {}

  noteAction(): void {
    this.hopsSinceAction = 0;
  }

  async answer(request: BrowserRequest): Promise<BrowserReply | null> {
    if (!this.isFirstShown) {
      this.isFirstShown = true;
      return forDisplay(this.document, this.tools.spec.encoding);
    }
    try {
      return await this.follow(request);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      return this.end(failureOf(error, request.url.href, 0));
    }
  }

  private async follow(request: BrowserRequest): Promise<BrowserReply | null> {
    const { spec, page, relay, pace, signal } = this.tools;
    const { url, method } = request;
    const facts = { finalUrl: url.href, hops: this.hops + 1, durationMs: 0 };
    if (this.hops + (this.hopsSinceAction += 1) > MAX_REDIRECTS) throw tooManyRedirects(SEE_OTHER);
    if (!page.mayFollow(url, { mustStay: true })) {
      if (method === 'GET') return this.end({ kind: 'redirect', ...facts, status: SEE_OTHER, asSpecified: false });
      throw new HttpError('render', 'the page sends a form to another origin, or to a path that the job may not fetch');
    }
    const answer = await relay.send(request, { pace, signal, timeoutMs: spec.timeoutMs });
    const { status, headers, body } = answer;
    if (!isSuccess(status)) {
      if (redirectOf(answer, url, method)) return answer;
      throw statusError(answer);
    }
    // In a browser, too, the page stays as it is.
    if (status === 204 || status === 205 || /^attachment/i.test(headers['content-disposition'] ?? '')) return null;
    if (!isHtml(answer)) {
      return this.end({ kind: 'response', ...facts, status, headers, body, coding: 'identity', bytes: body.length });
    }
    this.document = { ...answer, url };
    return forDisplay(answer, spec.encoding);
  }

  private end(outcome: FetchOutcome): null {
    this.tools.end(outcome);
    return null;
  }
}
