import { Parser, type Handler } from 'htmlparser2';
import { PageError } from '../../contracts/errors.js';
import type { SitemapEntries } from './entries.js';

const ROOT_NAMES = new Set(['urlset', 'sitemapindex', 'rss', 'rdf', 'feed']);
const ROOT_TAG = /[<:](?:urlset|sitemapindex|rss|rdf|feed)[\s/>]/i;

/** The parser's cost for each tag grows with its depth. Sitemaps are four deep, and feeds a few dozen. */
const MAX_DEPTH = 256;

interface OpenElement {
  prefix: string;
  name: string;
  base: string;
  /** Only for an element whose text is a URL. */
  text: string | null;
  /** Only for a feed's item: its first link, and the permanent id that can stand in for one. */
  link?: { location: string; base: string };
  permalink?: string;
}

/**
 * Reads a urlset, an index or a feed, and returns false for anything else. It forgives what generators get wrong:
 * output before the root, bare ampersands, missing namespaces and the case of names.
 */
export function readXmlSitemap(text: string, entries: SitemapEntries): boolean {
  if (!ROOT_TAG.test(text)) return false;
  const reader = new EntryReader(entries);
  const parser = new Parser(reader, { xmlMode: true, lowerCaseTags: true });
  parser.write(text);
  // The parser is not ended: that would close a URL that was cut off as if it were whole.
  if (reader.isInsideRoot) entries.cutOff ??= 'it ends before its closing tag';
  return reader.root !== null;
}

class EntryReader implements Partial<Handler> {
  root: OpenElement | null = null;
  private readonly open: OpenElement[] = [];

  constructor(private readonly entries: SitemapEntries) {}

  get isInsideRoot(): boolean {
    return this.root !== null && this.open.includes(this.root);
  }

  onopentag(qualifiedName: string, attributes: Record<string, string>): void {
    if (this.open.length >= MAX_DEPTH) {
      throw new PageError('parse', `not a sitemap: its elements nest more than ${MAX_DEPTH} deep`);
    }
    const parent = this.open.at(-1);
    const colon = qualifiedName.indexOf(':');
    const inherited = parent?.base ?? this.entries.sitemapUrl;
    const ownBase = attributes['xml:base'];
    const element: OpenElement = {
      prefix: qualifiedName.slice(0, colon + 1),
      name: qualifiedName.slice(colon + 1),
      base: (ownBase && URL.parse(ownBase, inherited)?.href) || inherited,
      text: null,
    };
    this.open.push(element);
    if (ROOT_NAMES.has(element.name) && !this.isInsideRoot) this.root = element;
    // Extensions such as image:loc and xhtml:link have a prefix of their own.
    if (!this.root || !parent || (element.prefix && element.prefix !== parent.prefix)) return;

    if (element.name === 'loc') {
      if (parent.name === 'url' || parent.name === 'sitemap') element.text = '';
    } else if (isFeedItem(parent)) {
      const { href, rel = 'alternate', isPermaLink } = attributes;
      if (element.name === 'guid' && isPermaLink !== 'false') element.text = '';
      else if (element.name === 'link' && href === undefined) element.text = '';
      else if (element.name === 'link' && href && rel === 'alternate') {
        parent.link ??= { location: href, base: element.base };
      }
    }
  }

  ontext(text: string): void {
    const element = this.open.at(-1);
    if (element && element.text !== null) element.text += text;
  }

  onclosetag(): void {
    const element = this.open.pop();
    const parent = this.open.at(-1);
    if (!element || !parent) return;
    if (isFeedItem(element)) {
      if (element.link) this.entries.add('pages', element.link.location, element.link.base);
      else if (element.permalink) this.entries.add('pages', element.permalink);
    }
    if (element.text === null) return;
    const location = element.text.trim();
    if (element.name === 'loc') {
      const listsSitemaps = parent.name === 'sitemap' || this.root?.name === 'sitemapindex';
      this.entries.add(listsSitemaps ? 'sitemaps' : 'pages', location, element.base);
    } else if (element.name === 'link') {
      if (location) parent.link ??= { location, base: element.base };
    } else if (/^https?:\/\//i.test(location)) {
      parent.permalink = location;
    }
  }
}

function isFeedItem({ name }: OpenElement): boolean {
  return name === 'item' || name === 'entry';
}
