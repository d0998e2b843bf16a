import type { PageErrorCode } from '../../contracts/errors.js';
import type { RequestSpec } from '../../contracts/request-spec.js';
import { needsLogin } from '../../contracts/secrets.js';
import type { RobotsPolicy } from '../../contracts/work.js';
import { unpackBody } from '../../web/content-coding.js';
import type { FetchFailure, FetchOutcome } from '../../http/types.js';
import { parseRobots } from '../../web/robots/index.js';

const ALLOW_ALL: RobotsPolicy = { rules: [], crawlDelayMs: 0 };

/** The page itself would have met these too, and its result is clearer with the cause than with `robots`. */
const SHARED_WITH_PAGES: PageErrorCode[] = ['timeout', 'dns', 'connection', 'tls', 'blocked_address', 'proxy'];

/** These are about the job's pages. Sent for robots.txt, they would get a 304, a 406 or a part of it. */
const ABOUT_PAGES = /^(?:accept|accept-.*|if-.*|range)$/i;

/** How a job asks for robots.txt. Logging in is itself something that robots.txt comes before. */
export function robotsRequestOf(request: RequestSpec): RequestSpec {
  const headers = Object.fromEntries(Object.entries(request.headers).filter(([name]) => !ABOUT_PAGES.test(name)));
  return { ...request, headers, auth: needsLogin(request) ? null : request.auth };
}

/** RFC 9309: a file that is not there allows everything, and one that cannot be had allows nothing. */
export function readRobotsOutcome(outcome: FetchOutcome, userAgent: string): RobotsPolicy | FetchFailure {
  if (outcome.kind === 'response') return parseRobots(unpackBody(outcome.body, outcome.coding), userAgent);
  if (outcome.kind === 'redirect') return ALLOW_ALL;
  const { code, message, status } = outcome;
  // A redirect that leads nowhere is an answer in HTTP, and counts as no file.
  const isUnreadable = code === 'protocol' && !(status && status >= 300 && status < 400);
  if (SHARED_WITH_PAGES.includes(code) || isUnreadable) {
    const retryable = outcome.retryable || isUnreadable;
    return { ...outcome, retryable, message: `${message} (while fetching robots.txt)` };
  }
  if (!outcome.retryable) return ALLOW_ALL;
  return { ...outcome, code: 'robots', message: `robots.txt cannot be read, so nothing is allowed: ${message}` };
}

export function disallowed(url: string): FetchFailure {
  const message = 'robots.txt disallows this URL';
  return { kind: 'failure', finalUrl: url, status: null, code: 'robots', message, retryable: false, durationMs: 0 };
}
