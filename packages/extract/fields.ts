import { InputError, PageError } from '../contracts/errors.js';
import type { FieldSpec, FieldsSpec } from '../contracts/extraction-spec.js';
import { allOrIssues } from './issues.js';
import { readLooseJson } from './outputs/loose-json.js';
import type { Page } from './page.js';
import { attributeReader, getReader, textReader, type Reader } from './read.js';
import { firstGroup, regexAt } from './regex.js';
import type { Namespaces } from './select/names.js';
import { compileSource, findList, Value, type Match, type Query } from './select/query.js';
import { compileColumns } from './select/table-rows.js';
import { asText, quote } from './values/quote.js';

/** For each field, by its dotted name: in how many records it had a value, and in how many it was looked for. */
export type Fill = Record<string, [filled: number, total: number]>;

/** What reading one page adds to. */
export interface Tally {
  page: Page;
  fill: Map<string, [filled: number, total: number]>;
  /** Counted from 1, when the page is a list. */
  itemNumber?: number;
}

/** Gives null for a record that a field with `required: "drop"` leaves out. */
export type RecordReader = (scope: Match, tally: Tally) => Record<string, unknown> | null;

export interface FieldContext {
  /** In the spec, for errors. */
  place: string;
  /** In the data, for warnings and fill rates. */
  name: string;
  namespaces: Namespaces;
  /** Whether the record is a table's row, so that its fields name columns. */
  isTableRow?: boolean;
}

type FieldReader = (scope: Match, tally: Tally, problems: string[]) => unknown;

const DROP = Symbol('drop the record');

function isMissing(value: unknown): boolean {
  return value === null || value === '' || (Array.isArray(value) && value.length === 0);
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
async function compileRefinement({ type, locale }: FieldSpec, pattern: RegExp | undefined, place: string) {
  const tag = locale === undefined ? undefined : localeAt(`${place}.locale`, locale);
  // The tables of numbers, prices and dates take long to load.
  const types = type && (await import('./values/convert.js'));
  return (read: unknown, page: Page, problems: string[]): unknown => {
    let value = read;
    if (pattern && value !== null) value = firstGroup(pattern, asText(value));
    if (!types || value === null) return value;
    if (type !== 'string' && typeof value === 'string' && !value.trim()) return null;
    const conversion = types.convert(value, type, tag, page);
    if ('value' in conversion) return conversion.value;
    problems.push(`${quote(value)} ${conversion.problem}`);
    return null;
  };
}

/** The scope of nested fields that come after `attr` or `regex`: the text as JSON, or else as markup. */
function scopeOfText(text: unknown, problems: string[]): Value | null {
  if (isMissing(text)) return null;
  if (typeof text !== 'string') return new Value(text);
  const json = /^\s*<[a-z]/i.test(text) ? text : readLooseJson(text);
  if (json === undefined) problems.push(`${quote(text)} is not JSON`);
  return json === undefined ? null : new Value(json);
}

async function compileMatchReader(spec: FieldSpec, query: Query, context: FieldContext): Promise<FieldReader> {
  if (query.attr && (spec.attr ?? (spec.get !== 'count' && spec.get !== 'exists' && spec.get))) {
    throw InputError.at(context.place, `the selector already says to read the attribute "${query.attr}"`);
  }
  const attr = spec.attr ?? query.attr;
  const pattern = spec.regex === undefined ? undefined : regexAt(`${context.place}.regex`, spec.regex);
  let read: Reader = textReader(spec.fields ? 'json' : spec.type, pattern);
  if (attr) read = attributeReader(attr, context.namespaces);
  else if (spec.get && (spec.get !== 'text' || spec.type !== 'json')) read = await getReader(spec.get, spec.type);
  const refine = await compileRefinement(spec, pattern, context.place);
  const readText: FieldReader = (match, { page }, problems) => refine(read(match, page), page, problems);
  if (!spec.fields) return readText;
  const place = `${context.place}.fields`;
  const readRecord = await compileFields(spec.fields, { ...context, place, isTableRow: false });
  if (!attr && !spec.regex) return readRecord;
  return (match, tally, problems) => {
    const scope = scopeOfText(readText(match, tally, problems), problems);
    return scope && readRecord(scope, tally);
  };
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
  // Of a page's many scripts, the one that has the pattern is meant.
  if (spec.regex && spec.pick === undefined && (spec.fields ?? spec.type === 'json')) {
    return (scope, tally, problems) => {
      let value: unknown = null;
      for (const match of find(scope, tally.page)) value ??= read(match, tally, problems);
      return value;
    };
  }
  const index = pick === 'first' ? 0 : pick === 'last' ? -1 : pick;
  return (scope, tally, problems) => {
    const match = find(scope, tally.page, index < 0 ? Infinity : index + 1).at(index);
    return match ? read(match, tally, problems) : null;
  };
}

const recordsWere = (count: number): string => (count === 1 ? '1 record was' : `${count} records were`);

export async function compileField(
  key: string,
  written: string | FieldSpec,
  context: FieldContext,
): Promise<(scope: Match, tally: Tally) => unknown> {
  const spec = typeof written === 'string' ? {} : written;
  const queries = await (context.isTableRow
    ? compileColumns(written, key, context.namespaces)
    : compileSource(written, context.place, context.namespaces));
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
    if (spec.required === 'drop') {
      tally.page.warnWithCount(`drop ${name}`, (count) => `${name}: no value, so ${recordsWere(count)} left out`);
      return DROP;
    }
    const where = tally.itemNumber ? ` in item ${tally.itemNumber}` : '';
    const why = problems[0] ? `: ${problems[0]}` : '';
    throw new PageError('required_field', `the required field "${name}" has no value${where}${why}`);
  };
}

/** Throws an InputError that lists every field with a fault. */
export async function compileFields(fields: FieldsSpec, context: FieldContext): Promise<RecordReader> {
  const { place, name } = context;
  const readers = await allOrIssues(
    Object.entries(fields).map(async ([key, field]) => ({
      key,
      mayDrop: typeof field === 'object' && field.required === 'drop',
      read: await compileField(key, field, {
        ...context,
        place: `${place}.${key}`,
        name: name ? `${name}.${key}` : key,
      }),
    })),
  );
  const deciders = readers.filter(({ mayDrop }) => mayDrop);
  return (scope, tally) => {
    // These go first, so that a record which is left out fails nothing, warns of nothing else and lowers no other rate.
    const decided: unknown[] = [];
    for (const { read } of deciders) {
      const value = read(scope, tally);
      if (value === DROP) return null;
      decided.push(value);
    }
    return Object.fromEntries(
      readers.map(({ key, mayDrop, read }) => [key, mayDrop ? decided.shift() : read(scope, tally)]),
    );
  };
}
