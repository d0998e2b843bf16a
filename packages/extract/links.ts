import type { Element } from 'domhandler';
import type { FollowSpec } from '../contracts/follow-spec.js';
import { linkWithRel } from '../web/link-header.js';
import { routeOf } from '../web/urls/key.js';
import { NameSet } from './html/names.js';
import type { Page } from './page.js';
import { attributeReader } from './read.js';
import type { Namespaces } from './select/names.js';
import { compileQuery, findList, languageOf, rootOf, Value, type Match } from './select/query.js';
import { ownTextOf, textOf } from './text.js';
import { elementsUnder, isElement } from './tree.js';
import { linkResolver } from './urls.js';

const SPACE = 0x20;
const HEADINGS = new NameSet(['h1', 'h2', 'h3', 'h4', 'h5', 'h6']);
const HTML_LINKS = new NameSet(['a', 'area', 'frame', 'iframe']);
const XML_LINKS = new NameSet(['a', 'area', 'frame', 'iframe', 'link', 'loc']);
const LINK = new NameSet(['link']);

type HrefFinder = (page: Page) => unknown[];

const linkAttributeOf = (name: string): string => (name === 'a' || name === 'area' ? 'href' : 'src');

function htmlHrefOf({ name, attribs }: Element): string | undefined {
  return HTML_LINKS.has(name) ? attribs[linkAttributeOf(name)] : undefined;
}

/** Atom's and XHTML's links have an `href`. RSS's and sitemaps' are the text of an element. */
function xmlHrefOf(element: Element): string | undefined {
  if (element.name === 'link') return element.attribs.href ?? textOf(element);
  return element.name === 'loc' ? textOf(element) : htmlHrefOf(element);
}

function hrefsAmong(elements: Element[], page: Page): string[] {
  const hrefOf = page.kind === 'xml' ? xmlHrefOf : htmlHrefOf;
  const hrefs: string[] = [];
  for (const element of elements) {
    const href = hrefOf(element);
    if (href !== undefined) hrefs.push(href);
  }
  return hrefs;
}

/** A selector may name the link, something around it (`li.next`), or something in it (`a > span.next`). */
export function hrefsOfMatch(match: Match, page: Page): unknown[] {
  if (match instanceof Value) return [match.value];
  if (!isElement(match)) return [textOf(match)];
  const own = match.attribs.href ?? htmlHrefOf(match);
  if (own !== undefined) return [own];
  const inner = hrefsAmong(elementsUnder(match), page);
  if (inner.length > 0) return inner;
  if (page.kind === 'xml') return [match.attribs.url ?? (ownTextOf(match) || null)];
  for (let node = match.parent; node && isElement(node); node = node.parent) {
    if (node.name === 'a') return [node.attribs.href];
  }
  return [];
}

async function compileHrefs(selector: string, place: string, namespaces: Namespaces): Promise<HrefFinder> {
  const language = languageOf(selector);
  const query = await compileQuery(language, selector, place, namespaces);
  const readAttr = query.attr ? attributeReader(query.attr, namespaces) : undefined;
  return (page) => {
    if ((language === 'json') !== (page.kind === 'json')) return [];
    const matches = findList(query, rootOf(page), page);
    return matches.flatMap((match) => (readAttr ? [readAttr(match, page)] : hrefsOfMatch(match, page)));
  };
}

/** Docsify, and routers like it, link to a heading as `#/page?id=heading`, which is no other page. */
function withoutAnchor(route: string, page: Page): string {
  const [, path, id] = /^([^?]*)\?id=([^&]*)$/.exec(route) ?? [];
  if (!path) return route;
  const isHeading = ({ attribs }: Element): boolean => attribs.id === id;
  const isOwnHeading = routeOf(page.url) === path && page.elements.named(HEADINGS).some(isHeading);
  return isOwnHeading || page.text.includes('$docsify') ? path : route;
}

/** Most of a page's links differ only in their fragment, so that is cut off before they are resolved. */
export function resolveAll(hrefs: unknown[], page: Page): string[] {
  if (hrefs.length === 0) return [];
  const references = new Set<string>();
  const isOnRoute = routeOf(page.url) !== '';
  for (const href of hrefs) {
    if (typeof href !== 'string') continue;
    const fragmentStart = href.indexOf('#');
    // A space before the fragment is part of the URL, but at the end of a reference it would be trimmed.
    const end = fragmentStart > 0 && href.charCodeAt(fragmentStart - 1) <= SPACE ? fragmentStart + 1 : fragmentStart;
    const reference = fragmentStart < 0 || (page.keepsRoutes && routeOf(href)) ? href : href.slice(0, end);
    // `#top` on a route is a place in it, and no link to the application's first page.
    if (reference === '' && isOnRoute) continue;
    references.add(reference);
  }
  const resolve = linkResolver(page.baseUrl, page.encoding);
  const urls = new Set<string>();
  for (const reference of references) {
    const url = resolve(reference);
    const route = url && page.keepsRoutes && routeOf(reference.trim());
    if (url) urls.add(route ? new URL(withoutAnchor(route, page), url).href : url);
  }
  return [...urls];
}

export function everyHref(page: Page): unknown[] {
  const { elements } = page;
  if (page.kind === 'xml') return hrefsAmong(elements.named(XML_LINKS), page);
  return elements.attributeValues(HTML_LINKS, linkAttributeOf, !page.keepsRoutes);
}

const noHref: HrefFinder = () => [];

export async function compileLinks(
  { selector, next }: Pick<FollowSpec, 'selector' | 'next'>,
  namespaces: Namespaces,
): Promise<(page: Page) => string[]> {
  const find = selector ? await compileHrefs(selector, 'follow.selector', namespaces) : next ? noHref : everyHref;
  return (page) => resolveAll(find(page), page);
}

/** From a `<link>`, or else from the Link header. */
export function findCanonical(page: Page, headers: Record<string, string>): string | undefined {
  const links = page.kind === 'html' ? page.elements.named(LINK) : [];
  const href = links.find(({ attribs }) => /(?:^|\s)canonical(?:\s|$)/i.test(attribs.rel ?? ''))?.attribs.href;
  return resolveAll([href?.trim() || linkWithRel(headers.link ?? '', 'canonical')], page)[0];
}
