// Moves a list's records to their detail pages.
import { InputError } from '../../contracts/errors.js';
import type { FieldSpec } from '../../contracts/extraction-spec.js';
import type { Detail } from '../../contracts/request.js';
import { compileField, type FieldContext } from '../fields.js';
import { hrefsOfMatch, resolveAll } from '../links.js';
import { textOf } from '../outputs/plain-text.js';
import type { Page } from '../page.js';
import { compileSource, Value, type Match } from '../select/query.js';
import { compileColumns } from '../select/table-rows.js';
import { quote } from '../values/quote.js';

type Fields = Record<string, unknown>;

/** Gives what stands where a record's link should, which may be no URL. */
export type LinkReader = (scope: Match, page: Page) => unknown;

const LOOKS_LIKE_URL = /^(?:https?:\/\/|\.{0,2}\/)\S*$/i;

function whyNoUrl({ type, get, pick, fields }: FieldSpec): string | undefined {
  if (fields) return '"fields" gives a record';
  if (pick === 'all') return '"pick": "all" gives a list';
  if (get && get !== 'text' && get !== 'ownText') return `"get": "${get}" gives something else`;
  return type && type !== 'url' && type !== 'string' ? `"type": "${type}" gives something else` : undefined;
}

export async function compileDetailLink(link: string | FieldSpec, context: FieldContext): Promise<LinkReader> {
  const { place, namespaces, isTableRow } = context;
  const spec = typeof link === 'string' ? {} : link;
  const problem = whyNoUrl(spec);
  if (problem) throw InputError.at(place, `must give one URL, such as "a@href": ${problem}`);
  const queries = await (isTableRow
    ? compileColumns(link, 'link', namespaces)
    : compileSource(link, place, namespaces));
  const readField = await compileField('link', link, context);
  const readValue: LinkReader = (scope, page) => readField(scope, { page, fill: new Map() });
  if (spec.attr ?? spec.get ?? spec.regex ?? spec.pick ?? queries.find(({ attr }) => attr)) return readValue;
  // With no attribute named, the link is meant and not its text.
  return (scope, page) => {
    const [match] = queries.flatMap((query) => query.find(scope, page, 1));
    const node = match instanceof Value ? match.node : match;
    if (!node) return readValue(scope, page);
    const text = textOf(node);
    return hrefsOfMatch(node, page)[0] ?? (LOOKS_LIKE_URL.test(text) ? text : text && { text });
  };
}

const asFields = (record: unknown): Fields =>
  typeof record === 'object' && record !== null && !Array.isArray(record) ? (record as Fields) : { value: record };

/** The list's fields and then the page's own. One that is empty here keeps the list's value. */
export function joinRecords(listed: Fields, record: unknown): Fields {
  const own = Object.entries(asFields(record)).filter(
    ([name, value]) => value !== null || !Object.hasOwn(listed, name),
  );
  return { ...listed, ...Object.fromEntries(own) };
}

/** The request for a record's detail page; none if it has no link, and then it stays where it is. */
export function detailRequestOf(
  link: unknown,
  record: unknown,
  rule: string,
  page: Page,
): { url: string; detail: Detail } | undefined {
  const [url] = typeof link === 'string' && link.trim() ? resolveAll([link], page) : [];
  // An `href="#"` leads back to the list.
  if (url && url !== page.url) return { url, detail: { rule, record: asFields(record) } };
  if (link && typeof link !== 'symbol') {
    page.warn(`detail.link: ${quote(asFields(link).text ?? link)} is not the URL of another page`);
  }
  return undefined;
}
