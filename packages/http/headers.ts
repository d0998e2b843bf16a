import { unescape } from 'node:querystring';
import type { RequestSpec } from '../contracts/request-spec.js';
import { isHarmlessHeader } from '../contracts/secrets.js';

export type Headers = Record<string, string>;

/** Names that we set or read ourselves are kept in lower case. Others go out as the user wrote them. */
const OWN_NAMES =
  /^(?:accept|accept-encoding|authorization|content-type|cookie|host|if-.*|origin|referer|user-agent)$/i;

const DEFAULT_HEADERS: Headers = {
  accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  // Zstd is read when it comes, but not asked for: it costs several times the CPU of these.
  'accept-encoding': 'gzip, deflate, br',
};

export function basicAuthorization({ username, password }: { username: string; password: string }): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

/** Basic authentication with the user name and password in a URL, if it has any. */
export function userinfoHeaders({ username, password }: URL): Headers | null {
  if (!username && !password) return null;
  return { authorization: basicAuthorization({ username: unescape(username), password: unescape(password) }) };
}

export function normalizeNames(headers: Headers): Headers {
  const pairs = Object.entries(headers);
  return Object.fromEntries(pairs.map(([name, value]) => [OWN_NAMES.test(name) ? name.toLowerCase() : name, value]));
}

/** What a job's spec puts in its requests, sorted once by who may see it. */
export interface JobHeaders {
  forAnyone: Headers;
  /** With the credentials, apart from cookies. */
  forOwnOrigins: Headers;
  /** Each is `name=value`. */
  cookies: string[];
  /** For requests that are sent with their method and body. */
  contentType: string | undefined;
}

const sorted = new WeakMap<RequestSpec, JobHeaders>();

export function jobHeadersOf(request: RequestSpec): JobHeaders {
  const headers = sorted.get(request) ?? sortHeaders(request);
  sorted.set(request, headers);
  return headers;
}

function sortHeaders({ userAgent, headers, cookies, auth }: RequestSpec): JobHeaders {
  const { cookie = '', 'content-type': contentType, ...given } = normalizeNames(headers);
  const harmless = Object.entries(given).filter(([name]) => isHarmlessHeader(name));
  const forAnyone = { 'user-agent': userAgent, ...DEFAULT_HEADERS, ...Object.fromEntries(harmless) };
  const forOwnOrigins: Headers = { ...forAnyone, ...given };
  if (auth?.type === 'basic') forOwnOrigins.authorization = basicAuthorization(auth);
  if (auth?.type === 'bearer') forOwnOrigins.authorization = `Bearer ${auth.token}`;
  return {
    forAnyone,
    forOwnOrigins,
    cookies: [...cookie.split(/;\s*/).filter(Boolean), ...Object.entries(cookies).map((pair) => pair.join('='))],
    contentType,
  };
}

/** Lays a request's own headers over the job's. Its credentials go only to the origin that it was given for. */
export function withOwnHeaders(job: Headers, own: Headers | undefined, withCredentials: boolean): Headers {
  if (!own) return { ...job };
  const sent = Object.entries(normalizeNames(own)).filter(([name]) => withCredentials || isHarmlessHeader(name));
  const replaced = new Set(sent.map(([name]) => name.toLowerCase()));
  return Object.fromEntries([...Object.entries(job).filter(([name]) => !replaced.has(name.toLowerCase())), ...sent]);
}
