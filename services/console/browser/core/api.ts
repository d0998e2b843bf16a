import type { Issue } from '../../../../packages/contracts/errors.js';
import { askForKey, currentKey } from './key.js';

/** A server that takes longer than this over a read counts as away. */
const READ_TIMEOUT_MS = 10_000;

export type Query = Record<string, string | number | boolean | null | undefined>;

interface Call {
  json?: unknown;
  headers?: Record<string, string>;
  timeoutMs?: number;
  /** Lets the request outlive the page. */
  keepalive?: boolean;
}

export class ApiError extends Error {
  /** `status` is null when there was no answer. */
  constructor(
    message: string,
    readonly status: number | null,
    readonly issues: Issue[] = [],
  ) {
    super(message);
  }
}

export function unreachable(): never {
  throw new ApiError('the server cannot be reached', null);
}

async function refusalOf(response: Response): Promise<ApiError> {
  const body = (await response.json().catch(() => null)) as { error?: { message?: string; issues?: Issue[] } } | null;
  const { message = `the server answered ${response.status}`, issues } = body?.error ?? {};
  return new ApiError(message, response.status, issues);
}

/** Relative, so that the console also works under a proxy's path prefix. */
export function apiUrl(path: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length > 0 ? `api/${path}?${new URLSearchParams(given)}` : `api/${path}`;
}

/** Asks for the key, and tries again, for as long as the server refuses it. */
export async function send(method: string, url: string, call: Call = {}): Promise<Response> {
  const { json, headers, timeoutMs, keepalive } = call;
  for (;;) {
    const key = currentKey();
    const response = await fetch(url, {
      method,
      headers: {
        ...headers,
        ...(key && { authorization: `Bearer ${key}` }),
        ...(json !== undefined && { 'content-type': 'application/json' }),
      },
      body: JSON.stringify(json),
      signal: timeoutMs ? AbortSignal.timeout(timeoutMs) : null,
      keepalive,
    }).catch(unreachable);
    if (response.ok) return response;
    const refusal = await refusalOf(response);
    if (response.status !== 401) throw refusal;
    if (key === currentKey()) await askForKey(refusal.message);
  }
}

export async function get<Answer>(path: string, query?: Query): Promise<Answer> {
  const response = await send('GET', apiUrl(path, query), { timeoutMs: READ_TIMEOUT_MS });
  return (await response.json().catch(unreachable)) as Answer;
}

export async function post<Answer>(path: string, json?: unknown, headers?: Call['headers']): Promise<Answer> {
  const response = await send('POST', apiUrl(path), { json, headers });
  return (await response.json().catch(unreachable)) as Answer;
}

export async function remove(path: string): Promise<void> {
  await send('DELETE', apiUrl(path), { keepalive: true });
}

export async function getBlob(url: string): Promise<Blob> {
  return (await send('GET', url)).blob().catch(unreachable);
}

export const isMissing = (error: unknown): boolean => error instanceof ApiError && error.status === 404;
