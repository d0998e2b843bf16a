import { InputError, PageError } from '../contracts/errors.js';
import type { FieldSpec, FieldsSpec } from '../contracts/extraction-spec.js';
import { allOrIssues } from './issues.js';
import type { Page } from './page.js';
import { attributeReader, getReader, textReader, type Reader } from './read.js';
import { regexAt } from './regex.js';
import type { Namespaces } from './select/names.js';
import { compileSource, findList, Value, type Match, type Query } from './select/query.js';
import { asText, convert } from './values/convert.js';

/** For each field, by its dotted name: in how many records it had a value, and in how many it was looked for. */
export type Fill = Record<string, [filled: number, total: number]>;

/** What reading one page adds to. */
export interface Tally {
  page: Page;
  fill: Map<string, [filled: number, total: number]>;
  /** Counted from 1, when the page is a list. */
  itemNumber?: number;
}

export type RecordReader = (scope: Match, tally: Tally) => Record<string, unknown>;

export interface FieldContext {
  /** In the spec, for errors. */
  place: string;
  /** In the data, for warnings and fill rates. */
  name: string;
  namespaces: Namespaces;
}

type FieldReader = (scope: Match, tally: Tally, problems: string[]) => unknown;

const MAX_QUOTED_LENGTH = 60;

function isMissing(value: unknown): boolean {
  return value === null || value === '' || (Array.isArray(value) && value.length === 0);
}

function quote(value: unknown): string {
  const text = asText(value);
  return JSON.stringify(text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text);
}

function localeAt(place: string, written: string): string {
  try {
    const [locale] = Intl.DateTimeFormat.supportedLocalesOf(written.replaceAll('_', '-'));
    if (locale) return locale;
  } catch {
    // A malformed tag gets the same answer as an unknown one.
  }
  throw InputError.at(place, `${JSON.stringify(written)} is not a known locale, such as "de" or "en-GB"`);
}

/** The `regex` and `type` stages. */
function compileRefinement({ regex, type, locale }: FieldSpec, place: string) {
  const pattern = regex === undefined ? undefined : regexAt(`${place}.regex`, regex);
  const tag = locale === undefined ? undefined : localeAt(`${place}.locale`, locale);
  return (read: unknown, page: Page, problems: string[]): unknown => {
    let value = read;
    if (pattern && value !== null) {
      const match = pattern.exec(asText(value));
      // Of alternatives that each have a group, the one that took part is meant.
      value = match && (match.length === 1 ? match[0] : (match.slice(1).find((group) => group !== undefined) ?? null));
    }
    if (!type || value === null) return value;
    if (type !== 'string' && typeof value === 'string' && !value.trim()) return null;
    const conversion = convert(value, type, tag, page);
    if ('value' in conversion) return conversion.value;
    problems.push(`${quote(value)} ${conversion.problem}`);
    return null;
  };
}

async function compileMatchReader(spec: FieldSpec, query: Query, context: FieldContext): Promise<FieldReader> {
  if (query.attr && (spec.attr ?? spec.fields ?? (spec.get !== 'count' && spec.get !== 'exists' && spec.get))) {
    throw InputError.at(context.place, `the selector already says to read the attribute "${query.attr}"`);
  }
  if (spec.fields) return compileFields(spec.fields, { ...context, place: `${context.place}.fields` });
  const attr = spec.attr ?? query.attr;
  let read: Reader = textReader(spec.type);
  if (attr) read = attributeReader(attr, context.namespaces);
  else if (spec.get && (spec.get !== 'text' || spec.type !== 'json')) read = await getReader(spec.get, spec.type);
  const refine = compileRefinement(spec, context.place);
  return (match, { page }, problems) => refine(read(match, page), page, problems);
}

/** Reads a field through one of its selectors. */
async function compileAttempt(spec: FieldSpec, query: Query, context: FieldContext): Promise<FieldReader> {
  const read = await compileMatchReader(spec, query, context);
  const { pick = 'first', get } = spec;
  const readAttr = query.attr ? attributeReader(query.attr, context.namespaces) : undefined;
  const keepsArray = spec.pick === undefined && !spec.fields && get !== 'count';
  const find = (scope: Match, page: Page, limit?: number): Match[] => {
    if (readAttr) return query.find(scope, page).filter((match) => readAttr(match, page) !== null);
    return keepsArray ? query.find(scope, page, limit) : findList(query, scope, page, limit);
  };
  if (get === 'count') return (scope, { page }) => find(scope, page).length;
  if (get === 'exists') {
    const index = typeof pick === 'number' ? pick : 0;
    return (scope, { page }) => {
      const match = find(scope, page, index + 1)[index];
      return match instanceof Value
        ? match.value !== null && (match.value !== false || page.kind === 'json')
        : match !== undefined;
    };
  }
  if (pick === 'all') {
    return (scope, tally, problems) =>
      find(scope, tally.page)
        .map((match) => read(match, tally, problems))
        .filter((value) => value !== null);
  }
  const index = pick === 'first' ? 0 : pick === 'last' ? -1 : pick;
  return (scope, tally, problems) => {
    const match = find(scope, tally.page, index < 0 ? Infinity : index + 1).at(index);
    return match ? read(match, tally, problems) : null;
  };
}

async function compileField(
  written: string | FieldSpec,
  context: FieldContext,
): Promise<(scope: Match, tally: Tally) => unknown> {
  const spec = typeof written === 'string' ? {} : written;
  const queries = await compileSource(written, context.place, context.namespaces);
  const attempts = await Promise.all(queries.map((query) => compileAttempt(spec, query, context)));
  const isAbsent = spec.get === 'count' || spec.get === 'exists' ? (value: unknown): boolean => !value : isMissing;
  const { name } = context;

  return (scope, tally) => {
    const problems: string[] = [];
    let value: unknown = null;
    let isFilled = false;
    for (const attempt of attempts) {
      const earlier = problems.length;
      const found = attempt(scope, tally, problems);
      isFilled = !isAbsent(found);
      value = isFilled ? found : (value ?? found);
      if (!isFilled) continue;
      problems.splice(0, earlier);
      break;
    }
    const [filled, total] = tally.fill.get(name) ?? [0, 0];
    tally.fill.set(name, [filled + Number(isFilled), total + 1]);
    for (const problem of problems) tally.page.warn(`${name}: ${problem}`);
    if (isFilled) return value;
    if (spec.default !== undefined) return spec.default;
    if (!spec.required) return value;
    const where = tally.itemNumber ? ` in item ${tally.itemNumber}` : '';
    const why = problems[0] ? `: ${problems[0]}` : '';
    throw new PageError('required_field', `the required field "${name}" has no value${where}${why}`);
  };
}

/** Throws an InputError that lists every field with a fault. */
export async function compileFields(
  fields: FieldsSpec,
  { place, name, namespaces }: FieldContext,
): Promise<RecordReader> {
  const readers = await allOrIssues(
    Object.entries(fields).map(async ([key, field]) => {
      const context = { place: `${place}.${key}`, name: name ? `${name}.${key}` : key, namespaces };
      return [key, await compileField(field, context)] as const;
    }),
  );
  return (scope, tally) => Object.fromEntries(readers.map(([key, read]) => [key, read(scope, tally)]));
}
