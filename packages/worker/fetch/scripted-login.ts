import type { BrowserLoginSpec } from '../../contracts/auth-spec.js';
import type { SessionEntry } from '../../contracts/session-entry.js';
import { HttpError } from '../../http/errors.js';
import {
  changesBetween,
  MAX_LOGIN_TRIES,
  readScriptedSession,
  stateOf,
  type ScriptedSession,
} from '../../http/session/scripted-session.js';
import type { FetchFailure, FetchOutcome, PageRequest } from '../../http/types.js';
import { failureOf } from '../../http/visit.js';
import { decodeBody } from '../../web/charsets/decode.js';
import { unpackBody } from '../../web/content-coding.js';
import { routeOf } from '../../web/urls/key.js';
import type { PageSource } from './page-source.js';

/** The last two are what Laravel and IIS answer when a session has run out. */
const LAPSED_STATUSES = [401, 419, 440];
const MAX_SEARCHED_BYTES = 2 ** 20;
const ADVICE = 'check the values and selectors in auth.actions, and that the site keeps its session in a cookie';

/** All but `certain` have other causes too, and a new login tells which it was. */
type LapseSign = 'certain' | 'forbidden' | 'sent home' | 'password field';

function placeOf(url: string): string {
  const { origin, pathname } = new URL(url);
  return (origin + pathname.replace(/;.*|\/$/, '') + routeOf(url).replace(/\?.*/, '')).slice(0, 1000);
}

/**
 * A slice's pages, for a job with a scripted login. A slice that finds the session gone says so and hands its pages
 * back. The coordinator then waits for the job's other slices, and sends a single one to a renderer, which logs in.
 */
export class ScriptedLoginPages implements PageSource {
  private readonly atStart: ScriptedSession;
  private readonly session: ScriptedSession;
  private loggingIn: Promise<FetchFailure | null> | undefined;

  constructor(
    private readonly source: PageSource,
    private readonly spec: BrowserLoginSpec,
    entries: SessionEntry[],
    private readonly haltSlice: () => void,
  ) {
    this.atStart = readScriptedSession(entries);
    this.session = { ...this.atStart };
  }

  changes(): SessionEntry[] {
    return [...this.source.changes(), ...changesBetween(this.atStart, this.session)];
  }

  async fetch(page: PageRequest): Promise<FetchOutcome> {
    const { session } = this;
    if (stateOf(this.atStart) === 'refused') {
      const why = session.login?.problem ?? 'the site still asked for a login';
      return failureOf(
        new HttpError('auth', `could not log in, in ${MAX_LOGIN_TRIES} tries: ${why}; ${ADVICE}`),
        page.url,
        0,
      );
    }
    if (stateOf(this.atStart) === 'wanted') {
      const outage = await (this.loggingIn ??= this.logInOnce(page));
      if (outage) return { ...outage, finalUrl: page.url };
    }
    // What such a page shows cannot be blamed on the session's age.
    const isFirstUse = this.loggingIn !== undefined && !session.hasWorked;
    const outcome = await this.source.fetch(page);
    const sign = this.signOfLapse(page, outcome);
    if (!sign || session.login?.falseSigns.includes(sign)) {
      session.hasWorked ||= outcome.kind === 'response';
      return outcome;
    }
    if (!isFirstUse) return this.handBack();
    if (sign !== 'certain') {
      session.login?.falseSigns.push(sign);
      return outcome;
    }
    const message = `the site asks for a login although the job has just logged in; ${ADVICE}`;
    return failureOf(
      new HttpError('auth', message, { status: outcome.status ?? undefined }),
      page.url,
      outcome.durationMs,
    );
  }

  private handBack(): never {
    this.session.hasLapsed = true;
    this.haltSlice();
    throw new Error('the job has to log in');
  }

  /** Gives a failure when the login page cannot be had just now, which is no verdict on the password. */
  private async logInOnce(page: PageRequest): Promise<FetchFailure | null> {
    const { login: last, hasWorked } = this.session;
    if (!this.source.logIn) return this.handBack();
    const { urls, failure } = await this.source.logIn(this.spec, page);
    if (failure?.retryable && !failure.inBrowser)
      return { ...failure, message: `could not log in: ${failure.message}` };
    const tries = (hasWorked ? 0 : (last?.tries ?? 0)) + 1;
    const login = { tries, places: urls.map(placeOf), falseSigns: last?.falseSigns ?? [], problem: failure?.message };
    Object.assign(this.session, { login, hasWorked: false, hasLapsed: false });
    return failure ? this.handBack() : null;
  }

  private signOfLapse(page: PageRequest, outcome: FetchOutcome): LapseSign | null {
    if (LAPSED_STATUSES.includes(outcome.status ?? 0)) return 'certain';
    if (outcome.status === 403) return 'forbidden';
    const place = placeOf(outcome.finalUrl);
    if (this.session.login?.places.includes(place)) {
      if (place === placeOf(page.url)) return null;
      return place === new URL(page.url).origin ? 'sent home' : 'certain';
    }
    if (outcome.kind !== 'response') return null;
    const body = unpackBody(outcome.body, outcome.coding).subarray(0, MAX_SEARCHED_BYTES);
    const { loggedOutText } = this.spec;
    if (!loggedOutText)
      return /<input[^<>]{0,500}type=["']?password/i.test(body.toString('latin1')) ? 'password field' : null;
    const { text } = decodeBody(body, { kind: 'html', contentType: outcome.headers['content-type'] });
    return text.includes(loggedOutText) ? 'certain' : null;
  }
}
