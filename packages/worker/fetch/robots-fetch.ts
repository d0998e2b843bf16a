import type { PageErrorCode } from '../../contracts/errors.js';
import type { RobotsPolicy } from '../../contracts/work.js';
import { unpackBody } from '../../web/content-coding.js';
import type { FetchFailure, FetchOutcome } from '../../http/types.js';
import { parseRobots } from '../../web/robots/index.js';

const ALLOW_ALL: RobotsPolicy = { rules: [], crawlDelayMs: 0 };

/** The page itself would have met these too, and its result is clearer with the cause than with `robots`. */
const SHARED_WITH_PAGES: PageErrorCode[] = ['timeout', 'dns', 'connection', 'tls', 'blocked_address', 'proxy'];

/** RFC 9309: a file that is not there allows everything, and one that cannot be had allows nothing. */
export function readRobotsOutcome(outcome: FetchOutcome, userAgent: string): RobotsPolicy | FetchFailure {
  if (outcome.kind === 'response') return parseRobots(unpackBody(outcome.body, outcome.coding), userAgent);
  if (outcome.kind === 'redirect') return ALLOW_ALL;
  const { code, message } = outcome;
  if (SHARED_WITH_PAGES.includes(code)) return { ...outcome, message: `${message} (while fetching robots.txt)` };
  if (!outcome.retryable) return ALLOW_ALL;
  return { ...outcome, code: 'robots', message: `robots.txt cannot be read, so nothing is allowed: ${message}` };
}

export function disallowed(url: string): FetchFailure {
  const message = 'robots.txt disallows this URL';
  return { kind: 'failure', finalUrl: url, status: null, code: 'robots', message, retryable: false, durationMs: 0 };
}
