// Reads from a page where its next one is.
import type { PagingSpec } from '../../contracts/follow-spec.js';
import { linkWithRel } from '../../web/link-header.js';
import { hrefsOfMatch, resolveAll } from '../links.js';
import { textOf } from '../outputs/plain-text.js';
import type { Page } from '../page.js';
import { attributeReader } from '../read.js';
import { firstGroup, regexAt } from '../regex.js';
import { isKeyPath } from '../select/keys.js';
import type { Namespaces } from '../select/names.js';
import { compileSource, findList, languageOf, rootOf, Value, type Query } from '../select/query.js';
import { isElement } from '../tree.js';
import { asText, quote } from '../values/quote.js';

export interface Next {
  links: string[];
  /** The value for `param` or `body`. Under `step` there is a next page and no value. */
  page?: { value?: unknown };
  /** Why there is no next page, unless the page itself says that it is the last. */
  doubt?: { isUnusable: boolean; found: string };
}

type Source = (page: Page, headers: Record<string, string>) => unknown[];

const PLACE = 'follow.next';
const FALSE_VALUES: unknown[] = [null, false, 0, '', 'false'];

const isEmpty = (value: unknown): boolean =>
  value === null ||
  value === false ||
  (typeof value === 'object' ? Object.keys(value).length === 0 : `${value}`.trim() === '');

/** Gives the function that says whether a selector matches a page, and is not false there. */
export async function compileCondition(
  selector: string,
  place: string,
  namespaces: Namespaces,
): Promise<(page: Page) => boolean> {
  const [query] = (await compileSource(selector, place, namespaces)) as [Query];
  const readAttr = query.attr ? attributeReader(query.attr, namespaces) : undefined;
  return (page) =>
    fitsKind(selector, page) &&
    findList(query, rootOf(page), page).some((match) => {
      const value = readAttr ? readAttr(match, page) : match instanceof Value ? match.value : true;
      return !FALSE_VALUES.includes(value);
    });
}

/** Markup says "no more" by leaving an element out. JSON says it with false, so a missing key may be a misspelt one. */
async function compileWhile(selector: string, namespaces: Namespaces): Promise<(page: Page) => Next | undefined> {
  const place = `${PLACE}.while`;
  const goesOn = await compileCondition(selector, place, namespaces);
  const [query] = (await compileSource(selector, place, namespaces)) as [Query];
  const doubt = { isUnusable: false, found: `nothing for its "while", ${selector},` };
  return (page) => {
    if (goesOn(page)) return undefined;
    const isMissing = !fitsKind(selector, page) || (page.kind === 'json' && !query.find(rootOf(page), page, 1).length);
    return isMissing ? { links: [], doubt } : { links: [] };
  };
}

/** A bare name fits both markup and JSON. */
function fitsKind(selector: string, page: Page): boolean {
  return (languageOf(selector) === 'json') === (page.kind === 'json') || isKeyPath(selector.trim());
}

function headerSource(name: string, wantsLink: boolean): Source {
  return (_, headers) => {
    const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
    if (value === undefined) return [];
    return [name === 'link' && wantsLink ? (linkWithRel(value, 'next') ?? null) : value];
  };
}

async function pageSource(next: string | PagingSpec, wantsLink: boolean, namespaces: Namespaces): Promise<Source> {
  const queries = await compileSource(next, PLACE, namespaces);
  const ownAttr = typeof next === 'string' ? undefined : next.attr;
  const read = (query: Query, page: Page): unknown[] => {
    const attr = ownAttr ?? query.attr;
    return query.find(rootOf(page), page).flatMap((match) => {
      if (attr) return [attributeReader(attr, namespaces)(match, page)];
      if (match instanceof Value)
        return wantsLink && Array.isArray(match.value) ? (match.value as unknown[]) : [match.value];
      if (!wantsLink)
        return [(isElement(match) && match.name === 'input' ? match.attribs.value : textOf(match)) ?? null];
      const hrefs = hrefsOfMatch(match, page);
      return hrefs.length > 0 ? hrefs : [{ element: textOf(match) }];
    });
  };
  return (page) => {
    if (typeof next === 'string' && !fitsKind(next, page)) return [];
    let values: unknown[] = [];
    for (const query of queries) if (values.every(isEmpty)) values = [...values, ...read(query, page)];
    return values;
  };
}

export async function compileNext(
  next: string | PagingSpec,
  namespaces: Namespaces,
): Promise<(page: Page, headers: Record<string, string>) => Next> {
  const { header, regex, param, body, step, while: condition } = typeof next === 'string' ? ({} as PagingSpec) : next;
  const endOf = condition ? await compileWhile(condition, namespaces) : () => undefined;
  if (step) return (page) => endOf(page) ?? { links: [], page: {} };

  const wantsLink = !param && !body;
  const pattern = regex ? regexAt(`${PLACE}.regex`, regex) : undefined;
  const source = header
    ? headerSource(header.toLowerCase(), wantsLink && !pattern)
    : await pageSource(next, wantsLink && !pattern, namespaces);
  return (page, headers) => {
    const read = source(page, headers);
    const matches = pattern ? read.flatMap((value) => firstGroup(pattern, asText(value ?? '')) ?? []) : read;
    const values = matches.filter((value) => !isEmpty(value));
    const end = endOf(page);
    if (end) return values.length > 0 ? end : { links: [] };
    if (matches.length === 0) return { links: [], doubt: { isUnusable: false, found: 'nothing' } };
    if (values.length === 0) return { links: [] };
    if (!wantsLink) return { links: [], page: { value: values[0] } };
    const links = resolveAll(values, page);
    if (links.length > 0) return { links };
    const { element } = Object(values[0]) as { element?: string };
    const found = element === undefined ? quote(values[0]) : `an element with no link (${quote(element)})`;
    return { links, doubt: { isUnusable: true, found } };
  };
}
