// A spec while it is being written, when it may have any shape.
import { isRecord } from '../parts/values.js';

export type Spec = Record<string, unknown>;

const ON_WHEN_EMPTY = ['follow', 'render'];

export const recordOf = (value: unknown): Spec => (isRecord(value) ? value : {});

/** `"render": "auto"` is short for `{"auto": true}`. */
const keysOf = (value: unknown): Spec => (value === 'auto' ? { auto: true } : recordOf(value));

export const valueAt = (spec: Spec, path: string): unknown =>
  path.split('.').reduce<unknown>((value, key) => keysOf(value)[key], spec);

/** A copy with the value at that path set, or removed along with the objects that this leaves empty. */
export function withValue(parent: unknown, path: string, value: unknown): Spec {
  const [key = '', ...rest] = path.split('.');
  const copy = { ...keysOf(parent) };
  if (value === undefined && copy[key] === undefined) return copy;
  const inner = rest.length > 0 ? withValue(copy[key], rest.join('.'), value) : value;
  const isEmptied = rest.length > 0 && !ON_WHEN_EMPTY.includes(key) && Object.keys(inner as Spec).length === 0;
  if (inner === undefined || isEmptied) delete copy[key];
  else copy[key] = inner;
  return copy;
}

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The part of a spec that makes its first request and no other, or one for the URL that is typed instead. */
export function startOf({ urls, template, rows }: Spec, typed = ''): Spec | undefined {
  const [first] = [typed || (urls ?? [])].flat();
  if (typeof first === 'string') return { urls: [first.replace(/\{(\d+)\.\.[\d.-]+\}/g, '$1')] };
  if (first) return { urls: [first] };
  return template && Array.isArray(rows) ? { template, rows: rows.slice(0, 1) } : undefined;
}

export function firstUrlOf(spec: Spec): string {
  const { urls, template } = startOf(spec) ?? {};
  const [first] = [urls ?? template].flat();
  return String((isRecord(first) ? first.url : first) ?? '');
}

export const extractionOf = ({ prepare, extract, xml, outputs }: Spec): Spec => ({ prepare, extract, xml, outputs });
