import { packedBodyOf } from '../../contracts/bodies.js';
import type { FailurePage, ResponsePage } from '../../contracts/work.js';
import { unpackBody } from '../../web/content-coding.js';
import { factsOf } from './failed-page.js';
import { gunzipBriefly } from './gunzip.js';

/**
 * Unless they are to be kept, the bytes hold only until the next page is read.
 * With `uncheckedMaxBytes`, which a device cannot send, the fetcher has left the gzip unchecked. It then gives just what
 * it would have given there: the same bytes or the same failure.
 */
export async function bodyOf(page: ResponsePage, { isKept }: { isKept: boolean }): Promise<Buffer | FailurePage> {
  const sent = packedBodyOf(page);
  const { coding, uncheckedMaxBytes: maxBytes } = page;
  const usual = coding === 'gzip' && !isKept && gunzipBriefly(sent, maxBytes ?? Infinity);
  if (usual) return usual;
  if (maxBytes === undefined) return unpackBody(sent, coding);
  try {
    return unpackBody(sent, coding, maxBytes);
  } catch {
    const [{ decodeWhole }, { HttpError }] = [
      await import('../../http/body/decode.js'),
      await import('../../http/errors.js'),
    ];
    try {
      return decodeWhole(sent, coding, maxBytes).body;
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      return {
        ...factsOf(page),
        kind: 'failure',
        code: error.code,
        message: error.message,
        retryable: error.retryable,
      };
    }
  }
}
