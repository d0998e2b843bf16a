import type { PlainResult } from '../../../packages/contracts/device.js';
import type { PageErrorCode } from '../../../packages/contracts/errors.js';
import { SITEMAP_BYTES } from '../../../packages/worker/fetch/slice-run.js';
import { statusError } from '../../../packages/http/status.js';
import type { FetchFailure, FetchOutcome } from '../../../packages/http/types.js';
import { MAX_ROBOTS_BYTES } from '../../../packages/web/robots/index.js';
import { crawlableUrl, originOf } from '../../../packages/web/urls/key.js';
import type { PlainBatch } from './plain-batch.js';

/** A device words its errors as its own HTTP library does. */
const ERROR_WORDS: [RegExp, PageErrorCode][] = [
  [/timeout|timed? ?out|deadline/i, 'timeout'],
  [/\bdns\b|getaddrinfo|ENOTFOUND|resolve|no such host|name or service/i, 'dns'],
  [/\btls\b|ssl|certificate/i, 'tls'],
];

const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
/** Cookies are secrets, and the others describe the body as it was before the device unpacked it. */
const DROPPED_HEADERS = ['set-cookie', 'content-encoding', 'content-length', 'transfer-encoding'];

function headersOf({ headers }: PlainResult): Record<string, string> {
  const entries = Object.entries(headers ?? {}).map(
    ([name, value]) => [name.toLowerCase(), [value].flat().join(', ')] as const,
  );
  return Object.fromEntries(entries.filter(([name]) => !DROPPED_HEADERS.includes(name)));
}

/** What a fetcher of our own would have made of the same exchange. */
export function readPlainResult(result: PlainResult, { batch, slice, origin, forRobots }: PlainBatch): FetchOutcome {
  const { url, status_code: status } = result;
  const page = slice.pages.find((each) => each.url === url);
  const durationMs = (result.processing_time ?? 0) * 1000;
  const finalUrl = crawlableUrl(result.final_url ?? '') ?? url;
  const headers = headersOf(result);
  const failure = (code: PageErrorCode, message: string, retryable: boolean): FetchFailure => {
    return { kind: 'failure', finalUrl, status: status < 100 ? null : status, code, message, retryable, durationMs };
  };

  // What a device found on another origin has passed neither the guard nor that host's robots.txt and limits.
  const pointsTo =
    REDIRECT_STATUSES.includes(status) && headers.location && URL.parse(headers.location, finalUrl)?.href;
  const target = pointsTo ? crawlableUrl(pointsTo) : !forRobots && originOf(finalUrl) !== origin && finalUrl;
  if (target && forRobots) return failure('protocol', 'the device did not follow its redirect', true);
  if (target)
    return { kind: 'redirect', finalUrl: target, status, hops: (page?.hops ?? 0) + 1, asSpecified: false, durationMs };

  if (status >= 300) {
    const { code, message, retryable, retryAfterMs } = statusError({ status, headers });
    return { ...failure(code, message, retryable), retryAfterMs };
  }
  if (status < 200 || result.error) {
    const said = result.error?.slice(0, 500) || 'it gave no reason';
    const [, code = 'connection'] = ERROR_WORDS.find(([words]) => words.test(said)) ?? [];
    return failure(code, `the device could not fetch it: ${said}`, true);
  }
  const whole = Buffer.from(result.data ?? '', 'base64');
  const body = forRobots ? whole.subarray(0, MAX_ROBOTS_BYTES) : whole;
  const maxBytes = forRobots || page?.kind === 'sitemap' ? SITEMAP_BYTES : batch.request.maxBytes;
  if (body.length > maxBytes) return failure('too_large', `the body is larger than ${maxBytes} bytes`, false);
  return {
    kind: 'response',
    finalUrl,
    status,
    headers,
    body,
    coding: 'identity',
    bytes: body.length,
    hops: page?.hops ?? 0,
    durationMs,
  };
}
