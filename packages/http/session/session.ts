import type { RequestSpec } from '../../contracts/request-spec.js';
import type { SessionEntry } from '../../contracts/session-entry.js';
import { loginWaitEntry } from '../../politeness/login-wait.js';
import { CookieJar } from './cookie-jar.js';
import { entryOf, isDue, loginIn, LoginKeeper, type ActiveLogin, type Login } from './login.js';
import { OAuth2Login } from './oauth2.js';

/** Null for a job that does not log in, which then loads no HTML parser. */
export function loginKeeperOf(auth: RequestSpec['auth']): Promise<LoginKeeper> | null {
  if (auth?.type === 'oauth2') return Promise.resolve(new LoginKeeper(new OAuth2Login(auth)));
  if (auth?.type === 'form')
    return import('./form-login.js').then(({ FormLogin }) => new LoginKeeper(new FormLogin(auth)));
  return null;
}

/** One visit's copy of its job's cookies and login. */
export class Session {
  readonly jar: CookieJar;
  activeLogin: ActiveLogin | null;
  private isLoginNew = false;
  private loginWait: SessionEntry | null = null;

  constructor(entries: SessionEntry[]) {
    this.jar = new CookieJar(entries);
    const login = loginIn(entries);
    this.activeLogin = login && { login, cookies: null, hasWorked: false };
  }

  get login(): Login | null {
    return this.activeLogin?.login ?? null;
  }

  get needsLogin(): boolean {
    return !this.activeLogin || isDue(this.activeLogin.login);
  }

  /**
   * Takes over a login of this process. It counts as this visit's change too: the visit that made it may report later
   * or never, and the job waits for the first report.
   */
  adopt(activeLogin: ActiveLogin | null): void {
    if (!activeLogin || activeLogin.login.atMs <= (this.login?.atMs ?? -1)) return;
    this.activeLogin = activeLogin;
    this.isLoginNew = true;
    if (activeLogin.cookies) this.jar.copyFrom(activeLogin.cookies);
  }

  /** Passes the login server's `Retry-After` on to the rest of the job. */
  waitForLogin(waitMs: number): void {
    this.loginWait = loginWaitEntry(waitMs);
  }

  changes(): SessionEntry[] {
    const login = this.login && this.isLoginNew ? entryOf(this.login) : null;
    return [...this.jar.changes(), ...[login, this.loginWait].filter((entry) => entry !== null)];
  }
}
