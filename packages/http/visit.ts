import type { RequestSpec } from '../contracts/request-spec.js';
import { holdsSecret } from '../contracts/secrets.js';
import type { SessionEntry } from '../contracts/session-entry.js';
import { formatOfBody, MEDIA_TYPES } from '../web/request-bodies.js';
import { originOf } from '../web/urls/key.js';
import { HttpError } from './errors.js';
import { jobHeadersOf, normalizeNames, withOwnHeaders, type Headers, type JobHeaders } from './headers.js';
import { initialState, type RedirectState } from './redirect-state.js';
import { MAX_REDIRECTS, redirectOf, tooManyRedirects } from './redirects.js';
import type { Network, Outgoing, Reply, RequestContext, Sender } from './sender.js';
import { CookieJar } from './session/cookie-jar.js';
import type { ActiveLogin, Login, LoginKeeper, LoginSend, PageReply } from './session/login.js';
import { Session } from './session/session.js';
import { isSuccess, statusError } from './status.js';
import type { FetchFailure, FetchOutcome, PageRequest } from './types.js';

const MAX_LOGIN_PAGE_BYTES = 4 * 2 ** 20;
/** How often one page is asked for again with a newer login. */
const MAX_RENEWALS = 3;
const PLAIN_GET = { method: 'GET', body: null } as const;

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
  logins: Promise<LoginKeeper> | null;
}

export function failureOf(
  { status, code, message, retryable, retryAfterMs }: HttpError,
  finalUrl: string,
  durationMs: number,
): FetchFailure {
  const failure = { kind: 'failure', finalUrl, status, code, message, retryable, durationMs } as const;
  return retryAfterMs === undefined ? failure : { ...failure, retryAfterMs };
}

/** Fetches pages of one job with one copy of its session: redirects, cookies, credentials and logins. */
export class Visit {
  private readonly session: Session;
  private readonly headers: JobHeaders;

  constructor(
    private readonly sender: Sender,
    private readonly job: JobContext,
    private readonly options: VisitOptions,
  ) {
    this.session = new Session(options.session);
    this.headers = jobHeadersOf(options.request);
  }

  async fetch(page: PageRequest): Promise<FetchOutcome> {
    const url = URL.parse(page.url);
    if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
      return failureOf(new HttpError('protocol', 'not an http(s) URL'), page.url, 0);
    }
    const state = initialState(page, url, this.options.request.timeoutMs);
    try {
      return await this.follow(state);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      if (error.code === 'auth' && error.retryAfterMs) this.session.waitForLogin(error.retryAfterMs);
      return failureOf(error, state.url.href, state.spentMs);
    }
  }

  /** The cookies and tokens that have changed since the visit was opened. */
  changes(): SessionEntry[] {
    return this.session.changes();
  }

  get jar(): CookieJar {
    return this.session.jar;
  }

  /** The headers and cookies (each `name=value`) that the job adds to a request for `url`, if it may have them. */
  additionsFor(url: URL, withCredentials: boolean): { headers: Headers; cookies: string[] } {
    const { forAnyone, forOwnOrigins, cookies } = this.headers;
    if (!withCredentials || !this.isOwn(url)) return { headers: forAnyone, cookies: [] };
    const token = this.job.logins && this.session.login?.token;
    return { headers: token ? { ...forOwnOrigins, authorization: `Bearer ${token}` } : forOwnOrigins, cookies };
  }

  /** Sends a browser's request as it is, by the job's route. Redirects and cookies are left to the browser. */
  relay(request: Outgoing, context: RequestContext): Promise<Reply> {
    return this.sender.send(request, this.job.network, context);
  }

  private async follow(state: RedirectState): Promise<FetchOutcome> {
    const { page, url: firstUrl } = state;
    const logins = this.job.logins && (await this.job.logins);
    for (let wasPosted = false; ;) {
      const isCovered = logins && (this.isOwn(state.url) || logins.method.alsoCovers(state.url));
      const answer = await (isCovered ? this.askLoggedIn(state, logins) : this.ask(state));
      if (!answer) {
        if (wasPosted) throw new HttpError('auth', 'the login lapsed after the POST was taken', { retryable: true });
        // The redirects so far may have been the way to the login form.
        Object.assign(state, { url: firstUrl, hops: page.hops, asSpecified: page.asSpecified });
        continue;
      }
      const { reply, redirect } = answer;
      if (!redirect) return this.responseOf(reply, state);
      if ((state.hops += 1) > MAX_REDIRECTS) throw tooManyRedirects(reply.status);
      wasPosted ||= redirect.endsPost;
      state.url = redirect.target;
      state.route = redirect.route || state.route;
      state.asSpecified &&= redirect.keepsMethod;
      if (!page.mayFollow(state.url)) {
        const { url, route, hops, asSpecified, spentMs: durationMs } = state;
        return { kind: 'redirect', finalUrl: url.href, route, status: reply.status, hops, asSpecified, durationMs };
      }
    }
  }

  private responseOf(reply: Reply, { page, url, route, hops, spentMs: durationMs }: RedirectState): FetchOutcome {
    const { status, headers, body, coding, bytes, brokeOff, uncheckedMaxBytes } = reply;
    if (!isSuccess(status) && !(status === 304 && this.isConditional(page))) {
      const refusal = this.refusalOf(reply, url);
      if (refusal.code !== 'http_status' || !page.readsError?.(status)) throw refusal;
    }
    return {
      kind: 'response',
      finalUrl: url.href,
      route,
      status,
      headers,
      body,
      coding,
      bytes,
      brokeOff,
      uncheckedMaxBytes,
      hops,
      durationMs,
    };
  }

  private isOwn({ origin }: URL): boolean {
    return this.options.credentialOrigins.includes(origin);
  }

  private isConditional(page: PageRequest): boolean {
    const headers = { ...this.headers.forAnyone, ...normalizeNames(page.headers ?? {}) };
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

  private async ask(state: RedirectState): Promise<PageReply> {
    const { url, page, asSpecified, userinfo } = state;
    const { request } = this.options;
    const { method, body } = !asSpecified
      ? PLAIN_GET
      : page.method
        ? { method: page.method, body: page.body ?? null }
        : request;
    const isAsGiven = url.origin === originOf(page.firstUrl ?? page.url);
    if (holdsSecret(body) && !(this.isOwn(url) || (page.method && isAsGiven))) {
      throw new HttpError('auth', 'it redirects to another origin, and the request body holds a secret');
    }
    const headers = withOwnHeaders(this.additionsFor(url, true).headers, page.headers, isAsGiven);
    const contentType =
      headers['content-type'] ?? this.headers.contentType ?? (body && MEDIA_TYPES[formatOfBody(body)]);
    delete headers['content-type'];
    if (userinfo?.origin === url.origin) Object.assign(headers, userinfo.headers);
    if (asSpecified && contentType) headers['content-type'] = contentType;
    const { maxBytes = request.maxBytes, truncate, keepBroken, readsError, leavesUnchecked } = page;
    const { jar, activeLogin } = this.session;
    const reply = await this.send(
      { url, method, headers, body, maxBytes, truncate, keepBroken, readsError, leavesUnchecked },
      state,
      jar,
    );
    // An answer to a lapsed session may start an anonymous one, which must not replace a login made meanwhile.
    if (reply.setCookies.length > 0 && activeLogin === this.session.activeLogin) jar.store(url, reply.setCookies);
    return { url, wasRedirected: state.hops > 0, reply, redirect: redirectOf(reply, url, method) };
  }

  private send(request: Outgoing, context: RequestContext, jar: CookieJar): Promise<Reply> {
    const given = request.headers.cookie?.split(/;\s*/) ?? (this.isOwn(request.url) ? this.headers.cookies : []);
    const cookie = jar.headerFor(request.url, given);
    if (cookie) request.headers.cookie = cookie;
    return this.sender.send(request, this.job.network, context);
  }

  /** Null when the session had lapsed and has been renewed, so that the page is to be asked for again. */
  private async askLoggedIn(state: RedirectState, logins: LoginKeeper): Promise<PageReply | null> {
    const { session } = this;
    session.adopt(logins.newerThan(session.login));
    if (session.needsLogin && !state.ownLogin) await this.renew(state, logins, session.login);
    const used = session.activeLogin as ActiveLogin;
    const answer = await this.ask(state);
    const { status } = answer.reply;
    const verdict = logins.method.judge(used.login, answer);
    if (verdict === 'fine') {
      used.hasWorked ||= isSuccess(status);
      return answer;
    }
    const isWorthRenewing = state.renewals < MAX_RENEWALS;
    if (verdict === 'doubtful' && (state.ownLogin || !isWorthRenewing)) return answer;
    // Other pages may have used up a fresh login, if it has served any.
    if (!isWorthRenewing || (used === state.ownLogin && !used.hasWorked)) {
      const message = 'the site asks for a login although the job has just logged in';
      throw new HttpError('auth', message, { status, retryable: used.hasWorked });
    }
    state.renewals += 1;
    await this.renew(state, logins, used.login);
    return null;
  }

  private async renew(state: RedirectState, logins: LoginKeeper, stale: Login | null): Promise<void> {
    const { pace, signal, timeoutMs } = state;
    // The login has a jar of its own, or the answers to other pages would change its session halfway.
    const cookies = new CookieJar();
    const send: LoginSend = async (request) => {
      const { forAnyone, forOwnOrigins } = this.headers;
      const headers = { ...(this.isOwn(request.url) ? forOwnOrigins : forAnyone), ...request.headers };
      const context = { pace, signal, timeoutMs, spentMs: 0 };
      const reply = await this.send({ ...request, headers, maxBytes: MAX_LOGIN_PAGE_BYTES }, context, cookies);
      if (reply.setCookies.length > 0) cookies.store(request.url, reply.setCookies);
      return reply;
    };
    const activeLogin = await logins.renew(stale, signal, async () => {
      cookies.copyFrom(this.session.jar);
      return { proof: await logins.method.logIn(send, stale), cookies };
    });
    if (activeLogin.cookies === cookies) state.ownLogin = activeLogin;
    this.session.adopt(activeLogin);
  }
}
