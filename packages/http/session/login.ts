import { z } from 'zod';
import { bearerTokenSchema } from '../../contracts/auth-spec.js';
import type { SessionEntry } from '../../contracts/session-entry.js';
import { MAX_RETRY_AFTER_MS } from '../../politeness/retry.js';
import { HttpError } from '../errors.js';
import type { Redirect } from '../redirects.js';
import type { Outgoing, Reply } from '../sender.js';
import type { CookieJar } from './cookie-jar.js';
import { readJson } from './json.js';

const LOGIN_KEY = 'login';
/** Refused credentials are not tried again for each page: sites lock accounts for that. */
const REMEMBER_REFUSAL_MS = 10_000;

const proofSchema = z.object({
  /** OAuth2's access token, and when to get the next. */
  token: bearerTokenSchema.optional(),
  renewAtMs: z.number().optional(),
  /** Origin and path of the pages that led to the login form, and of the form's action. */
  formPages: z.array(z.string()).optional(),
  formAction: z.string().optional(),
});

const loginSchema = proofSchema.extend({ atMs: z.number() });

/** What logging in yields, besides cookies. */
export type Proof = z.output<typeof proofSchema>;
export type Login = z.output<typeof loginSchema>;

/** `lapsed`: the page was withheld for want of a session. `doubtful`: it may have been; a new login will tell. */
export type SessionVerdict = 'fine' | 'doubtful' | 'lapsed';

/** Sends one request of a login, with the visit's cookies and pace. */
export type LoginSend = (request: Pick<Outgoing, 'url' | 'method' | 'headers' | 'body' | 'bodyOf'>) => Promise<Reply>;

export interface PageReply {
  url: URL;
  /** Whether a redirect led to `url`. */
  wasRedirected: boolean;
  reply: Reply;
  redirect: Redirect | null;
}

export interface LoginMethod {
  /** Throws an HttpError: a final one when the site refused, a retryable one when it could not say. */
  logIn(send: LoginSend, previous: Login | null): Promise<Proof>;
  /** Whether the login holds at an origin that is not one of the job's own. */
  alsoCovers(url: URL): boolean;
  /** Whether an answer shows a live session. */
  judge(login: Login, answer: PageReply): SessionVerdict;
}

export interface ActiveLogin {
  login: Login;
  /** As they were when the login ended. Null for a login that came with the batch. */
  cookies: CookieJar | null;
  /** A page has been served with it, so the credentials are right. */
  hasWorked: boolean;
}

type LogIn = () => Promise<{ proof: Proof; cookies: CookieJar }>;

export function loginIn(session: SessionEntry[]): Login | null {
  const value = session.find(({ site, key }) => site === '' && key === LOGIN_KEY)?.value;
  return value ? readJson(loginSchema, value) : null;
}

export function entryOf(login: Login): SessionEntry {
  return { site: '', key: LOGIN_KEY, value: JSON.stringify(login) };
}

export const isDue = ({ renewAtMs = Infinity }: Login): boolean => renewAtMs <= Date.now();

/** A job's logins in this process. However many pages find the session gone, one of them logs in. */
export class LoginKeeper {
  private latest: ActiveLogin | null = null;
  private underWay: Promise<unknown> | null = null;
  private failure: { error: HttpError; untilMs: number } | null = null;

  constructor(readonly method: LoginMethod) {}

  /** A login made here since `known`. */
  newerThan(known: Login | null): ActiveLogin | null {
    const { latest } = this;
    return latest && latest.login.atMs > (known?.atMs ?? -1) && !isDue(latest.login) ? latest : null;
  }

  /** Gives a login to replace `stale`: one that another page has made, or else the one that `logIn` makes. */
  async renew(stale: Login | null, signal: AbortSignal, logIn: LogIn): Promise<ActiveLogin> {
    const failureBefore = this.failure;
    // If the page that is logging in is called off, the next in line takes over.
    while (this.underWay) await settledOrAborted(this.underWay, signal);
    const newer = this.newerThan(stale);
    if (newer) return newer;
    const { failure } = this;
    if (failure && (failure !== failureBefore || Date.now() < failure.untilMs)) {
      const { code, message, retryable, retryAfterMs } = failure.error;
      const leftMs = retryAfterMs && Math.max(failure.untilMs - Date.now(), 0);
      throw new HttpError(code, message, { retryable, retryAfterMs: leftMs });
    }
    const attempt = this.record(stale, logIn);
    this.underWay = attempt;
    return attempt;
  }

  private async record(stale: Login | null, logIn: LogIn): Promise<ActiveLogin> {
    try {
      const { proof, cookies } = await logIn();
      // Later than the one it replaces, even if that came from a machine whose clock is ahead.
      const atMs = Math.max(Date.now(), (stale?.atMs ?? 0) + 1);
      return (this.latest = { login: { ...proof, atMs }, cookies, hasWorked: false });
    } catch (thrown) {
      if (!(thrown instanceof HttpError)) throw thrown;
      const { code, message, retryable } = thrown;
      const retryAfterMs = retryable ? thrown.retryAfterMs : undefined;
      const isOurSide = code === 'proxy' || code === 'blocked_address';
      const error = new HttpError(isOurSide ? code : 'auth', `could not log in: ${message}`, {
        retryable,
        retryAfterMs,
      });
      const waitMs = retryable ? Math.min(retryAfterMs ?? 0, MAX_RETRY_AFTER_MS) : REMEMBER_REFUSAL_MS;
      this.failure = { error, untilMs: Date.now() + waitMs };
      throw error;
    } finally {
      this.underWay = null;
    }
  }
}

function settledOrAborted(work: Promise<unknown>, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason);
    const onSettled = (): void => {
      signal.removeEventListener('abort', onAbort);
      resolve();
    };
    signal.addEventListener('abort', onAbort, { once: true });
    work.then(onSettled, onSettled);
  });
}
