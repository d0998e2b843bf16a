// The form in which the frontier and the leases keep a request. It leaves out what can be worked out again.
import { firstUrlOf, newRequest, type Request } from '../../contracts/request.js';

interface StoredRequest extends Pick<Request, 'url' | 'kind' | 'depth' | 'attempts' | 'losses'> {
  /** Where redirects have led from `url`. */
  at?: Pick<Request, 'url' | 'hops' | 'asSpecified'>;
}

function toStored(request: Request): StoredRequest {
  const { url, hops, asSpecified, firstUrl, dueAtMs, ...rest } = request;
  return { url: firstUrlOf(request), ...rest, at: firstUrl ? { url, hops, asSpecified } : undefined };
}

function fromStored({ at, ...stored }: StoredRequest, dueAtMs?: number): Request {
  return newRequest({ ...stored, ...(at && { ...at, firstUrl: stored.url }), dueAtMs });
}

export const encodeRequest = (request: Request): string => JSON.stringify(toStored(request));

export const decodeRequest = (text: string, dueAtMs?: number): Request =>
  fromStored(JSON.parse(text) as StoredRequest, dueAtMs);

export const encodeLeased = (requests: Request[]): string =>
  JSON.stringify(requests.map((request) => ({ item: toStored(request), dueAtMs: request.dueAtMs })));

export const decodeLeased = (text: string): Request[] =>
  (JSON.parse(text) as { item: StoredRequest; dueAtMs: number }[]).map(({ item, dueAtMs }) =>
    fromStored(item, dueAtMs),
  );
