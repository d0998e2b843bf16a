import type { RequestSpec } from '../../contracts/request-spec.js';
import type { SessionEntry } from '../../contracts/session.js';
import { CookieJar } from './cookie-jar.js';
import { entryOf, type Grant, isDue, type Login, loginIn, LoginKeeper } from './login.js';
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
  grant: Grant | null;
  private isLoginNew = false;

  constructor(entries: SessionEntry[]) {
    this.jar = new CookieJar(entries);
    const login = loginIn(entries);
    this.grant = login && { login, cookies: null, hasWorked: false };
  }

  get login(): Login | null {
    return this.grant?.login ?? null;
  }

  get needsLogin(): boolean {
    return !this.grant || isDue(this.grant.login);
  }

  /**
   * Takes over a login of this process. It counts as this visit's change too: the visit that made it may report later
   * or never, and the job waits for the first report.
   */
  adopt(grant: Grant | null): void {
    if (!grant || grant.login.atMs <= (this.login?.atMs ?? -1)) return;
    this.grant = grant;
    this.isLoginNew = true;
    if (grant.cookies) this.jar.copyFrom(grant.cookies);
  }

  changes(): SessionEntry[] {
    return [...this.jar.changes(), ...(this.login && this.isLoginNew ? [entryOf(this.login)] : [])];
  }
}
