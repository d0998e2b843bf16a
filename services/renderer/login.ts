import type { BrowserLoginSpec } from '../../packages/contracts/auth-spec.js';
import type { PageRequest } from '../../packages/http/types.js';
import type { LoginReport } from '../../packages/worker/fetch/page-source.js';
import type { BrowserPool } from './browser-pool.js';
import { renderPage } from './render.js';
import type { Assignment } from './types.js';

/** A job's own timeout may be meant for plain pages. */
const MIN_TIMEOUT_MS = 30_000;

const spellingsOf = (text: string): string[] => {
  const inForm = new URLSearchParams({ '': text }).toString().slice(1);
  return [text, inForm, inForm.replaceAll('+', '%20')];
};

/** Takes the steps of a login, starting with no cookies, and leaves those that it ends with in the slice's jar. */
export async function logIn(
  pool: BrowserPool,
  slice: Assignment,
  { loginUrl, actions, trustOrigins }: BrowserLoginSpec,
  { pace, signal }: PageRequest,
): Promise<LoginReport> {
  const timeoutMs = Math.max(slice.request.timeoutMs, MIN_TIMEOUT_MS);
  const job = { ...slice, request: { ...slice.request, timeoutMs, render: { actions } }, session: [] };
  const { origin } = new URL(loginUrl);
  const loginOrigins = [origin, origin.replace('http:', 'https:'), ...trustOrigins.map((url) => new URL(url).origin)];
  const assignment = { ...job, visit: slice.http.open(job), loginOrigins };
  const urls = [loginUrl];
  let hasMovedOn = false;
  const outcome = await renderPage(pool, assignment, {
    ...{ url: loginUrl, asSpecified: false, hops: 0, pace, signal },
    mayFollow(target, options) {
      if (options?.mustStay) hasMovedOn = true;
      else urls.push(target.href);
      return true;
    },
  });
  if (outcome.kind !== 'failure') {
    slice.visit.jar.copyFrom(assignment.visit.jar);
    return { urls };
  }
  // A browser's words may quote a field, or an address that holds one.
  const typed = actions.flatMap((action) => ('fill' in action && action.value.length > 3 ? action.value : []));
  const message = typed.flatMap(spellingsOf).reduce((text, value) => text.replaceAll(value, '***'), outcome.message);
  // Whatever the answer to a form, the password may have been tried, and only so many tries are safe.
  return { urls, failure: { ...outcome, message, inBrowser: hasMovedOn || outcome.inBrowser } };
}
