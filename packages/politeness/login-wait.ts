// A login server's `Retry-After` holds for the whole job. It travels in the job's session, which every worker reports.
import type { SessionEntry } from '../contracts/session-entry.js';
import { MAX_RETRY_AFTER_MS } from './retry.js';

const KEY = 'login-wait';

export const isLoginWait = ({ site, key }: SessionEntry): boolean => site === '' && key === KEY;

export function loginWaitEntry(waitMs: number): SessionEntry {
  return { site: '', key: KEY, value: String(Date.now() + Math.min(waitMs, MAX_RETRY_AFTER_MS)) };
}

/** How much longer the login server wants to be left alone. */
export function loginWaitMs(session: SessionEntry[]): number {
  const leftMs = Number(session.find(isLoginWait)?.value) - Date.now();
  return leftMs > 0 ? Math.min(leftMs, MAX_RETRY_AFTER_MS) : 0;
}
