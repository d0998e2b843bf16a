import { isTag, type Document, type Element } from 'domhandler';
import { findElement, walk } from '../tree.js';
import { resolveIfRelative, resolveUrl } from '../urls.js';
import { contentOf, localName, titleOf } from './content.js';
import type { Feed, FeedItem, ReadDate } from './feed.js';

/** An element, with the base of its links and the namespace prefixes that matter in it. */
interface Scope {
  element: Element;
  baseUrl: string;
  /** Whether an absolute `xml:base` is in force. */
  declaresBase: boolean;
  isAtom: boolean;
  /** What the format's own elements are prefixed with; nearly always nothing. */
  ownPrefix: string;
  /** The usual prefix of each extension, by the prefix that this feed declares for it. */
  usualPrefixes: ReadonlyMap<string, string>;
}

const EXTENSIONS = new Map([
  ['http://purl.org/dc/elements/1.1/', 'dc:'],
  ['http://purl.org/dc/terms/', 'dcterms:'],
  ['http://purl.org/rss/1.0/modules/content/', 'content:'],
  ['http://www.w3.org/2005/Atom', 'atom:'],
  ['http://search.yahoo.com/mrss/', 'media:'],
]);

const prefixOf = ({ name }: Element): string => name.slice(0, name.indexOf(':') + 1);

function enter(outer: Scope, element: Element): Scope {
  const base = element.attribs['xml:base'];
  if (!base) return { ...outer, element };
  const baseUrl = resolveUrl(base, outer.baseUrl) ?? outer.baseUrl;
  return { ...outer, element, baseUrl, declaresBase: outer.declaresBase || URL.canParse(base) };
}

/** The children with one of these lower-case names, the first name's before the second's. */
function children(scope: Scope, ...names: string[]): Scope[] {
  const nameOf = (child: Element): string => {
    const prefix = prefixOf(child);
    return (prefix === scope.ownPrefix ? '' : (scope.usualPrefixes.get(prefix) ?? prefix)) + localName(child);
  };
  const elements = scope.element.children.filter(isTag);
  return names.flatMap((name) =>
    elements.filter((child) => nameOf(child) === name).map((child) => enter(scope, child)),
  );
}

function firstOf(scopes: Scope[], read: (element: Element, baseUrl: string) => string | null): string | null {
  for (const { element, baseUrl } of scopes) {
    const value = read(element, baseUrl);
    if (value !== null) return value;
  }
  return null;
}

/** The page that a feed or an item stands for: RSS writes it as text, and Atom as the `alternate` link. */
function linkOf(scope: Scope): string | null {
  const links = children(scope, 'link');
  // Of several links in RSS, feed readers take the last.
  if (!scope.isAtom) links.reverse();
  const alternates = [...links, ...children(scope, 'atom:link')].filter(
    ({ element }) => (element.attribs.rel?.trim() || 'alternate') === 'alternate',
  );
  const pages = alternates.filter(({ element }) => element.attribs.type?.includes('html') ?? true);
  return firstOf([...pages, ...alternates], (element, baseUrl) =>
    resolveIfRelative(element.attribs.href ?? contentOf(element, baseUrl), baseUrl),
  );
}

/** An id must not change with the address that the feed was fetched from, so only `xml:base` completes one. */
function idOf(item: Scope): string | null {
  const id = firstOf(children(item, 'guid', 'id'), contentOf) ?? item.element.attribs['rdf:about'] ?? null;
  return item.isAtom && item.declaresBase && id?.includes('/') ? resolveIfRelative(id, item.baseUrl) : id;
}

function permalinkOf(item: Scope): string | null {
  return firstOf(children(item, 'guid'), (element, baseUrl) => {
    const refused = Object.entries(element.attribs).some(
      (pair) => pair.join('=').toLowerCase() === 'ispermalink=false',
    );
    const guid = contentOf(element, baseUrl);
    return !refused && guid && /^https?:\/\//i.test(guid) ? guid : null;
  });
}

function readItem(item: Scope, readDate: ReadDate): FeedItem {
  const dates = ['pubdate', 'published', 'issued', 'dc:date', 'dcterms:issued', 'atom:published'];
  const laterDates = ['updated', 'modified', 'created', 'atom:updated'];
  const summaries = ['description', 'summary', 'dc:description', 'content', 'content:encoded', 'media:description'];
  return {
    title: firstOf(children(item, 'title', 'dc:title'), titleOf),
    link: linkOf(item) ?? permalinkOf(item),
    id: idOf(item),
    published: firstOf(children(item, ...dates, ...laterDates), (element) => readDate(contentOf(element, ''))),
    summary: firstOf(children(item, ...summaries), contentOf),
  };
}

/** Items at any depth: RSS 1.0 puts them beside the channel, and a tag left open puts one inside another. */
function itemsIn(channel: Scope, root: Element, name: string): Scope[] {
  const items: Scope[] = [];
  walk(root, {
    enter(node) {
      if (isTag(node) && localName(node) === name && prefixOf(node) === channel.ownPrefix)
        items.push(enter(channel, node));
    },
  });
  return items;
}

/** RSS 0.9x, 1.0 and 2.0, and Atom 0.3 and 1.0; null for any other document. */
export function readXmlFeed(document: Document, url: string, readDate: ReadDate): Feed | null {
  const root = findElement(document, (element) => ['rss', 'rdf', 'feed'].includes(localName(element)));
  if (!root) return null;
  const isAtom = localName(root) === 'feed';
  const head = isAtom ? root : findElement(root, (element) => localName(element) === 'channel');

  const usualPrefixes = new Map<string, string>();
  for (const [name, value] of Object.entries(root.attribs)) {
    const usual = name.startsWith('xmlns:') && EXTENSIONS.get(value.trim());
    if (usual) usualPrefixes.set(`${name.slice('xmlns:'.length)}:`, usual);
  }
  const ownPrefix = head ? prefixOf(head) : '';
  const outer = enter({ element: root, baseUrl: url, declaresBase: false, isAtom, ownPrefix, usualPrefixes }, root);
  const channel = head && head !== root ? enter(outer, head) : outer;
  const items = itemsIn(channel, root, isAtom ? 'entry' : 'item');
  if (!head && items.length === 0 && localName(root) === 'rdf') return null;
  return {
    title: firstOf(children(channel, 'title', 'dc:title'), titleOf),
    link: linkOf(channel),
    items: items.map((item) => readItem(item, readDate)),
  };
}
