// Makes the request for the next page out of the request for this one.
import type { PagingSpec } from '../contracts/follow-spec.js';
import { takesBody, type Method } from '../contracts/request-spec.js';
import { formatOfBody } from './request-bodies.js';
import { readParam, withParam } from './urls/params.js';

export interface PagedParts {
  url: string;
  method: Method;
  body: string | null;
  /** The job's, and then the request's own. */
  headers: (Record<string, string> | undefined)[];
}

type Advance = (current: unknown) => unknown;

/** Why paging cannot go on from a request, in words for a user. */
export class PagingError extends Error {}

function raise(current: unknown, step: number, name: string): number | string {
  if (current === undefined || current === null || current === '') return step === 1 ? 2 : step;
  if (!/^-?\d{1,15}$/.test(String(current)))
    throw new PagingError(`"${name}" is not a whole number, so it cannot be raised`);
  const raised = Number(current) + step;
  return typeof current === 'string' ? String(raised).padStart(/^0\d/.test(current) ? current.length : 0, '0') : raised;
}

function advancePairs(pairs: string, name: string, advance: Advance): string {
  const value = advance(readParam(pairs, name));
  if (typeof value === 'object') throw new PagingError(`the value for "${name}" is a list or an object, not text`);
  return withParam(pairs, name, String(value));
}

function advanceJson(json: unknown, [key, ...rest]: string[], advance: Advance): unknown {
  if (key === undefined) return advance(json);
  const holder = json ?? {};
  if (typeof holder !== 'object') throw new PagingError(`the body has no object to hold "${key}"`);
  const inner = advanceJson(Object.hasOwn(holder, key) ? Reflect.get(holder, key) : undefined, rest, advance);
  if (!Array.isArray(holder)) return { ...holder, [key]: inner };
  if (!(Number(key) < holder.length)) throw new PagingError(`the body has a list with no item "${key}"`);
  return holder.with(Number(key), inner);
}

/** A whole number too long for a double would come back as another. */
const LONG_NUMBER = /"(?:[^"\\]|\\.)*"|(?<![\d.e+-])(-?\d{16,})(?![\d.e])/gi;

function advanceJsonText(text: string, path: string, advance: Advance): string {
  let json: unknown;
  try {
    json = JSON.parse(
      text.replace(LONG_NUMBER, (whole, digits?: string) => (digits ? `"\\u0000${digits}"` : whole)) || '{}',
    );
  } catch {
    throw new PagingError('the body is not valid JSON');
  }
  const advanced = advanceJson(json, path.replace(/^\$\./, '').split('.'), advance);
  return JSON.stringify(advanced).replace(/"\\u0000(-?\d{16,})"/g, '$1');
}

/** Puts `value`, or under `step` the next number, where the spec says. Throws a PagingError if it cannot. */
export function advancePage(parts: PagedParts, spec: PagingSpec, value: unknown): Pick<PagedParts, 'url' | 'body'> {
  const { url, method, body, headers } = parts;
  const { param, body: path = '', step } = spec;
  const advance: Advance = (current) => (step ? raise(current, step, param ?? path) : value);
  if (param) {
    const next = new URL(url);
    next.search = advancePairs(next.search.slice(1), param, advance);
    return { url: next.href, body };
  }
  if (!takesBody(method)) throw new PagingError(`a ${method} request has no body: use "param", or set request.method`);
  const text = body ?? '';
  const format = formatOfBody(text || '{}', ...headers);
  if (format === 'json') return { url, body: advanceJsonText(text, path, advance) };
  if (format === 'form') return { url, body: advancePairs(text, path, advance) };
  throw new PagingError('the body is neither JSON nor a form');
}
