// What a job knows of its scripted login. The coordinator reads it to send one slice to a renderer, and slices report to it.
import { z } from 'zod';
import type { SessionEntry } from '../../contracts/session-entry.js';
import { readJson } from './json.js';

/** Sites lock an account after more. */
export const MAX_LOGIN_TRIES = 3;
const KEY = 'scripted';

const loginSchema = z.object({
  /** Logins in a row after which no page was served, this one among them. */
  tries: z.number(),
  /** Where the site sends those who are not logged in. */
  places: z.array(z.string()),
  /** Signs of a lapse that a page showed even with a new session. */
  falseSigns: z.array(z.string()),
  /** Why it failed, if it did so in the browser. */
  problem: z.string().optional(),
});

export type ScriptedLogin = z.output<typeof loginSchema>;

/** Only the slice that logs in writes `login`. Any may set the marks, so each is an entry of its own. */
export interface ScriptedSession {
  login: ScriptedLogin | null;
  hasWorked: boolean;
  hasLapsed: boolean;
}

export function readScriptedSession(entries: SessionEntry[]): ScriptedSession {
  const valueOf = (name: keyof ScriptedSession): string =>
    entries.find(({ site, key }) => site === '' && key === `${KEY} ${name}`)?.value ?? 'null';
  return {
    login: readJson(loginSchema, valueOf('login')),
    hasWorked: valueOf('hasWorked') === 'true',
    hasLapsed: valueOf('hasLapsed') === 'true',
  };
}

export function changesBetween(before: ScriptedSession, after: ScriptedSession): SessionEntry[] {
  return (['login', 'hasWorked', 'hasLapsed'] as const)
    .filter((name) => before[name] !== after[name])
    .map((name) => ({ site: '', key: `${KEY} ${name}`, value: JSON.stringify(after[name]) }));
}

export function stateOf({ login, hasWorked, hasLapsed }: ScriptedSession): 'live' | 'wanted' | 'refused' {
  if (login && !hasLapsed) return 'live';
  return login && !hasWorked && login.tries >= MAX_LOGIN_TRIES ? 'refused' : 'wanted';
}
