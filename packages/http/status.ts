import { STATUS_CODES } from 'node:http';
import { announcesChallenge } from '../web/challenge-headers.js';
import { HttpError } from './errors.js';

const MAX_RETRY_AFTER_MS = 24 * 3_600_000;

/** HTTP's dates are in GMT, also in the one form that does not say so. */
function parseHttpDate(text: string): number {
  if (!/\d:\d\d/.test(text)) return NaN;
  return Date.parse(/(?:GMT|UTC|Z|[+-]\d\d:?\d\d)$/i.test(text) ? text : `${text} GMT`);
}

/** The wait that a `Retry-After` value asks for, at most a day; undefined when it is neither seconds nor a date. */
export function parseRetryAfterMs(value: string | null | undefined, nowMs = Date.now()): number | undefined {
  const text = value?.trim() ?? '';
  const waitMs = /^[\d.]+(?:,|$)/.test(text) ? parseFloat(text) * 1000 : parseHttpDate(text) - nowMs;
  return Number.isNaN(waitMs) ? undefined : Math.min(Math.max(Math.ceil(waitMs), 0), MAX_RETRY_AFTER_MS);
}

/** A date is measured against the site's clock, which may differ from ours. */
export function retryAfterMsOf(headers: Record<string, string>): number | undefined {
  return parseRetryAfterMs(headers['retry-after'], parseHttpDate(headers.date ?? '') || Date.now());
}

export const isSuccess = (status: number): boolean => status >= 200 && status < 300;

export const isTransient = (status: number): boolean => status === 408 || status === 429 || status >= 500;

/** Under `readErrorPages`. A site that asks to be left alone has sent no page, and its host must still be slowed. */
export function isErrorPage(status: number, isLastTry: boolean): boolean {
  return status >= 400 && status !== 429 && status !== 503 && (isLastTry || !isTransient(status));
}

export function statusError({ status, headers }: { status: number; headers: Record<string, string> }): HttpError {
  const retryAfterMs = retryAfterMsOf(headers);
  const message = `the site answered ${status} ${STATUS_CODES[status] ?? ''}`.trimEnd();
  const isChallenge = announcesChallenge(headers);
  const options = { status, retryable: isChallenge || isTransient(status), retryAfterMs };
  return new HttpError('http_status', isChallenge ? `${message}, with a bot challenge` : message, options);
}
