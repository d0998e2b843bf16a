import type { PageErrorCode } from '../../contracts/errors.js';
import type { FailurePage, PageFacts, ResponsePage } from '../../contracts/work.js';

export function factsOf({ index, finalUrl, status, fetchedAt, durationMs, rendered }: PageFacts): PageFacts {
  return { index, finalUrl, status, fetchedAt, durationMs, rendered };
}

export function bodyFacts({ headers, bytes }: ResponsePage): { contentType: string | null; bytes: number } {
  return { contentType: headers['content-type']?.split(';', 1)[0]?.trim().toLowerCase() || null, bytes };
}

/** The same bytes would fail the same way, so only a blocked page is asked for again. */
export function failedPage(page: ResponsePage, code: PageErrorCode, message: string): FailurePage {
  return {
    ...factsOf(page),
    ...bodyFacts(page),
    kind: 'failure',
    code,
    message: message.slice(0, 2000),
    retryable: code === 'blocked',
  };
}
