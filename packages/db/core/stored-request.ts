// The form in which a request is stored. It leaves out what can be worked out again, and encrypts credentials.
import { asAccepted, firstUrlOf, newRequest, type Request } from '../../contracts/request.js';
import { carriesCredentials } from '../../contracts/secrets.js';
import type { Vault } from '../../runtime/vault.js';

interface StoredRequest extends Omit<Request, 'asSpecified' | 'hops' | 'firstUrl' | 'dueAtMs'> {
  /** Where redirects have led from `url`. */
  at?: Pick<Request, 'url' | 'hops' | 'asSpecified'>;
}

function toStored(vault: Vault, request: Request): StoredRequest {
  const { url, hops, asSpecified, firstUrl, dueAtMs, ...rest } = request;
  const stored = { url: firstUrlOf(request), at: firstUrl ? { url, hops, asSpecified } : undefined, ...rest };
  if (!carriesCredentials(request)) return stored;
  const { headers, body, ...clear } = stored;
  return { ...clear, sealed: vault.seal(JSON.stringify({ headers, body })) };
}

function fromStored(vault: Vault, { at, ...stored }: StoredRequest, dueAtMs?: number): Request {
  const secrets = stored.sealed && vault.open(stored.sealed);
  const opened = secrets && { ...(JSON.parse(secrets) as Partial<Request>), sealed: undefined };
  return Object.assign(newRequest(stored), opened, at && { ...at, firstUrl: stored.url }, { dueAtMs });
}

export const encodeRequest = (vault: Vault, request: Request): string => JSON.stringify(toStored(vault, request));

export const decodeRequest = (vault: Vault, text: string, dueAtMs?: number): Request =>
  fromStored(vault, JSON.parse(text) as StoredRequest, dueAtMs);

/** The request as it was accepted, for making it again later; undefined when its URL, kind and depth say all. */
export function encodeForLater(vault: Vault, request: Request): string | undefined {
  const { method, headers, meta, foundOn, detail, sealed } = request;
  return (method ?? headers ?? meta ?? foundOn ?? detail ?? sealed)
    ? encodeRequest(vault, asAccepted(request))
    : undefined;
}

export const encodeLeased = (vault: Vault, requests: Request[]): string =>
  JSON.stringify(requests.map((request) => ({ item: toStored(vault, request), dueAtMs: request.dueAtMs })));

export function decodeLeased(vault: Vault, text: string): Request[] {
  const leased = JSON.parse(text) as { item: StoredRequest; dueAtMs: number }[];
  return leased.map(({ item, dueAtMs }) => fromStored(vault, item, dueAtMs));
}
