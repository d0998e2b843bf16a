import type { RequestSpec } from '../contracts/request-spec.js';
import type { SessionEntry } from '../contracts/session.js';
import { HttpError } from './errors.js';
import { type Headers, type JobHeaders, normalizeNames, userinfoHeaders } from './headers.js';
import { MAX_REDIRECTS, type Redirect, redirectOf, requestUrl, tooManyRedirects } from './redirects.js';
import type { Grant, LoginKeeper, LoginSend } from './session/login.js';
import { Session } from './session/session.js';
import { isSuccess, statusError } from './status.js';
import type { Errand, Network, Outgoing, Reply, Transport } from './transport.js';
import type { FetchOutcome, PageRequest } from './types.js';

const MAX_LOGIN_PAGE_BYTES = 4 * 2 ** 20;
/** How often one page is asked for again with a newer login. */
const MAX_RENEWALS = 3;

export interface VisitOptions {
  jobId: string;
  request: RequestSpec;
  /** The origins that may see the job's credentials. */
  credentialOrigins: string[];
  session: SessionEntry[];
}

/** What the visits of one job share in this process. */
export interface JobContext {
  network: Network;
  headers: JobHeaders;
  hasSecretBody: boolean;
  logins: Promise<LoginKeeper> | null;
}

/** How far one page has got. */
interface Trip extends Errand {
  page: PageRequest;
  url: URL;
  asSpecified: boolean;
  hops: number;
  /** From the userinfo of the page's URL, and for its origin alone. */
  userinfo: { origin: string; headers: Headers } | null;
  /** The login that this page itself made, if any. */
  ownGrant: Grant | null;
  renewals: number;
}

function startTrip(page: PageRequest, timeoutMs: number): Trip {
  const { pace, signal, asSpecified, hops } = page;
  const url = new URL(page.url);
  const headers = userinfoHeaders(url);
  const userinfo = headers && { origin: url.origin, headers };
  return {
    page,
    pace,
    signal,
    timeoutMs,
    spentMs: 0,
    url: requestUrl(url),
    asSpecified,
    hops,
    userinfo,
    ownGrant: null,
    renewals: 0,
  };
}

function failureOf(
  { status, code, message, retryable, retryAfterMs }: HttpError,
  finalUrl: string,
  durationMs: number,
): FetchOutcome {
  const failure = { kind: 'failure', finalUrl, status, code, message, retryable, durationMs } as const;
  return retryAfterMs === undefined ? failure : { ...failure, retryAfterMs };
}

/** Fetches pages of one job with one copy of its session: redirects, cookies, credentials and logins. */
export class Visit {
  private readonly session: Session;

  constructor(
    private readonly transport: Transport,
    private readonly job: JobContext,
    private readonly options: VisitOptions,
  ) {
    this.session = new Session(options.session);
  }

  async fetch(page: PageRequest): Promise<FetchOutcome> {
    if (!/^https?:/i.test(page.url) || !URL.canParse(page.url)) {
      return failureOf(new HttpError('protocol', 'not an http(s) URL'), page.url, 0);
    }
    const trip = startTrip(page, this.options.request.timeoutMs);
    try {
      return await this.follow(trip);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      return failureOf(error, trip.url.href, trip.spentMs);
    }
  }

  /** The cookies and tokens that have changed since the visit was opened. */
  changes(): SessionEntry[] {
    return this.session.changes();
  }

  private async follow(trip: Trip): Promise<FetchOutcome> {
    for (;;) {
      const logins = this.job.logins && this.isOwn(trip.url) ? await this.job.logins : null;
      const { reply, redirect } = logins ? await this.askLoggedIn(trip, logins) : await this.ask(trip);
      const { status, headers, body, coding, bytes } = reply;
      if (!redirect) {
        if (!isSuccess(status) && !(status === 304 && this.isConditional(trip.page)))
          throw this.refusalOf(reply, trip.url);
        const { url, hops, spentMs: durationMs } = trip;
        return { kind: 'response', finalUrl: url.href, status, headers, body, coding, bytes, hops, durationMs };
      }
      if ((trip.hops += 1) > MAX_REDIRECTS) throw tooManyRedirects(status);
      trip.url = redirect.target;
      trip.asSpecified &&= redirect.keepsMethod;
      if (!trip.page.mayFollow(trip.url)) {
        const { url, hops, asSpecified, spentMs: durationMs } = trip;
        return { kind: 'redirect', finalUrl: url.href, status, hops, asSpecified, durationMs };
      }
    }
  }

  private isOwn({ origin }: URL): boolean {
    return this.options.credentialOrigins.includes(origin);
  }

  private isConditional(page: PageRequest): boolean {
    const headers = { ...this.job.headers.forAnyone, ...normalizeNames(page.headers ?? {}) };
    return 'if-none-match' in headers || 'if-modified-since' in headers;
  }

  private refusalOf(reply: Reply, url: URL): HttpError {
    const error = statusError(reply);
    if (reply.status !== 401 || !this.options.request.auth) return error;
    const cause = this.isOwn(url)
      ? "it refused the job's credentials"
      : "credentials go only to the origins of the job's own URLs";
    return new HttpError('auth', `${error.message}: ${cause}`, { status: 401 });
  }

  private async ask(trip: Trip): Promise<{ reply: Reply; redirect: Redirect | null }> {
    const { url, page, asSpecified, userinfo } = trip;
    const { request } = this.options;
    const { forAnyone, forOwnOrigins, contentType } = this.job.headers;
    const isOwn = this.isOwn(url);
    if (asSpecified && this.job.hasSecretBody && !isOwn) {
      throw new HttpError('auth', 'it redirects to another origin, and the request body holds a secret');
    }
    const headers: Headers = {
      ...(isOwn ? forOwnOrigins : forAnyone),
      ...(page.headers && normalizeNames(page.headers)),
    };
    const token = isOwn && this.job.logins && this.session.login?.token;
    if (token) headers.authorization = `Bearer ${token}`;
    if (userinfo?.origin === url.origin) Object.assign(headers, userinfo.headers);
    if (asSpecified && contentType) headers['content-type'] = contentType;
    const method = asSpecified ? request.method : 'GET';
    const body = asSpecified ? request.body : null;
    const { maxBytes = request.maxBytes, truncate } = page;
    const reply = await this.send({ url, method, headers, body, maxBytes, truncate }, trip);
    return { reply, redirect: redirectOf(reply, url, method) };
  }

  /** Sends a request with its cookies, and keeps those of the answer. */
  private async send(request: Outgoing, errand: Errand, changes?: SessionEntry[]): Promise<Reply> {
    const { url, headers } = request;
    const { jar } = this.session;
    const cookie = jar.headerFor(url, this.isOwn(url) ? this.job.headers.cookies : []);
    if (cookie) headers.cookie = cookie;
    const reply = await this.transport.send(request, this.job.network, errand);
    if (reply.setCookies.length > 0) {
      const made = jar.store(url, reply.setCookies);
      changes?.push(...made);
    }
    return reply;
  }

  private async askLoggedIn(trip: Trip, logins: LoginKeeper): Promise<{ reply: Reply; redirect: Redirect | null }> {
    const { session } = this;
    session.adopt(logins.newerThan(session.login));
    if (session.needsLogin) await this.renew(trip, logins, session.grant);
    for (;;) {
      const used = session.grant as Grant;
      const answer = await this.ask(trip);
      const { reply, redirect } = answer;
      const verdict = logins.method.judge(used.login, reply, trip.url, redirect?.target ?? null);
      if (verdict === 'fine') {
        used.hasWorked ||= isSuccess(reply.status);
        return answer;
      }
      if (trip.renewals >= MAX_RENEWALS || (used === trip.ownGrant && !used.hasWorked)) {
        if (verdict === 'doubtful') return answer;
        const message = 'the site asks for a login although the job has just logged in';
        throw new HttpError('auth', message, { status: reply.status, retryable: used.hasWorked });
      }
      trip.renewals += 1;
      await this.renew(trip, logins, used);
    }
  }

  private async renew(trip: Trip, logins: LoginKeeper, stale: Grant | null): Promise<void> {
    const { pace, signal, timeoutMs } = trip;
    const previous = stale?.login ?? null;
    let isOwnLogin = false;
    const grant = await logins.renew(previous, signal, async () => {
      isOwnLogin = true;
      const cookies: SessionEntry[] = [];
      const send: LoginSend = (request) => {
        const { forAnyone, forOwnOrigins } = this.job.headers;
        const headers = { ...(this.isOwn(request.url) ? forOwnOrigins : forAnyone), ...request.headers };
        return this.send(
          { ...request, headers, maxBytes: MAX_LOGIN_PAGE_BYTES },
          { pace, signal, timeoutMs, spentMs: 0 },
          cookies,
        );
      };
      return { proof: await logins.method.logIn(send, previous), cookies };
    });
    if (isOwnLogin) trip.ownGrant = grant;
    this.session.adopt(grant);
  }
}
