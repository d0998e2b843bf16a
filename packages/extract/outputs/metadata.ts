import type { AnyNode, Element } from 'domhandler';
import { isHtmlElement } from './markup.js';
import { eachElement, oneLine, rawText, tokens } from './tree.js';
import { resolveUrl } from './urls.js';

export interface Metadata {
  title: string | null;
  description: string | null;
  canonical: string | null;
  language: string | null;
  author: string | null;
  keywords: string[];
  robots: string | null;
  icon: string | null;
  feeds: string[];
  openGraph: Record<string, string>;
  twitter: Record<string, string>;
}

const FEED_TYPE = /^application\/(rss\+xml|atom\+xml|feed\+json)/i;
const URL_PROPERTY = /^(url|image|video|audio|player)$|:(url|secure_url|src)$/;

/** The first non-empty `content` of each meta name, in lower case. Pages use `name` and `property` alike. */
export function metaContents(metas: Element[]): Map<string, string> {
  const contents = new Map<string, string>();
  for (const { attribs } of metas) {
    const content = oneLine(attribs.content ?? '');
    for (const written of [attribs.name, attribs.property, attribs['http-equiv']]) {
      const name = written?.trim().toLowerCase();
      if (name && content && !contents.has(name)) contents.set(name, content);
    }
  }
  return contents;
}

function withPrefix(contents: Map<string, string>, prefix: string, baseUrl: string): Record<string, string> {
  const entries = [...contents]
    .filter(([name]) => name.startsWith(prefix))
    .map(([name, content]) => {
      const key = name.slice(prefix.length);
      return [key, (URL_PROPERTY.test(key) && resolveUrl(content, baseUrl)) || content] as const;
    });
  return Object.fromEntries(entries);
}

export function readMetadata(root: AnyNode, baseUrl: string): Metadata {
  const metas: Element[] = [];
  const links: Element[] = [];
  let title: Element | undefined;
  let html: Element | undefined;
  eachElement(root, (element) => {
    if (element.name === 'meta') metas.push(element);
    else if (element.name === 'link') links.push(element);
    else if (element.name === 'html') html ??= element;
    else if (element.name === 'title' && isHtmlElement(element)) title ??= element;
  });

  const meta = metaContents(metas);
  const linked = (relation: string, type = /(?:)/): string[] =>
    links
      .filter(({ attribs }) => tokens(attribs.rel?.toLowerCase()).includes(relation) && type.test(attribs.type ?? ''))
      .flatMap(({ attribs }) => resolveUrl(attribs.href, baseUrl) ?? []);

  return {
    title: (title && oneLine(rawText(title))) || (meta.get('og:title') ?? meta.get('twitter:title') ?? null),
    description: meta.get('description') ?? meta.get('og:description') ?? meta.get('twitter:description') ?? null,
    canonical: linked('canonical')[0] ?? null,
    language: html?.attribs.lang?.trim() || html?.attribs['xml:lang']?.trim() || (meta.get('content-language') ?? null),
    author: meta.get('author') ?? null,
    keywords: (meta.get('keywords') ?? '').split(',').map(oneLine).filter(Boolean),
    robots: meta.get('robots') ?? null,
    icon: linked('icon')[0] ?? null,
    feeds: [...new Set(linked('alternate', FEED_TYPE))],
    openGraph: withPrefix(meta, 'og:', baseUrl),
    twitter: withPrefix(meta, 'twitter:', baseUrl),
  };
}
