import { Document, Text } from 'domhandler';
import { messageOf, PageError } from '../contracts/errors.js';
import { decodeAs, encodingOf, plainUtf8Of } from '../web/charsets/decode.js';
import type { ConvertedDocument } from './documents/converted.js';
import { ElementIndex } from './element-index.js';
import { NameSet } from './html/names.js';
import { parseHtml, parseHtmlFragment } from './html/parse.js';
import type { Markup } from './html/source.js';
import { parseJsonBody, tryParseJson } from './json.js';
import { VOID_TAGS } from './outputs/markup.js';
import { mediaTypeOf, type BodyKind } from './sniff.js';
import { attributeOf, isText, noteTreeChange, setChildren } from './tree.js';
import { resolveUrl } from './urls.js';
import { parseXml } from './xml/parse.js';

/** The text at a path, which is relative to the document. Throws an Error that says why there is none. */
export type IncludeReader = (path: string, as: { isXml: boolean; encoding?: string }) => string;

export interface PageInput {
  body: Uint8Array | string;
  contentType: string | null;
  url: string;
  /** Overrides the page's own charset. */
  encoding?: string | null;
  /** The caller will treat a meta refresh as a redirect, so such a page is not read further. */
  followRefresh?: boolean;
  /** In ISO 8601. Without it, relative dates cannot be read. */
  fetchedAt?: string;
  /** What XInclude may take besides `xml.includes`. */
  readInclude?: IncludeReader;
  /** The body was a PDF or DOCX file, and is its HTML. */
  converted?: Omit<ConvertedDocument, 'bodyHtml'>;
}

const MAX_WARNINGS = 50;
const BASE = new NameSet(['base']);

/** One body while it is being read, with what its selectors share. */
export class Page {
  readonly warnings = new Set<string>();
  baseUrl: string;
  json: unknown;
  fetchedAt: string | undefined;
  /** Its links keep their hash routes. */
  keepsRoutes = false;
  private readonly warningCounts = new Map<string, number>();
  private index: ElementIndex | null = null;

  constructor(
    public kind: BodyKind,
    private body: Markup,
    readonly url: string,
    readonly encoding: string,
    private tree: Document | null = null,
  ) {
    this.baseUrl = url;
  }

  /** Decoded on first use, which selectors do without. */
  get text(): string {
    return typeof this.body === 'string' ? this.body : (this.body = decodeAs(this.body, 'utf-8'));
  }

  /** Parsed on first use. A body that is not markup is one text node. */
  get document(): Document {
    this.tree ??= this.parse();
    return this.tree;
  }

  /** To be called after any change to the tree. */
  noteChange(): void {
    this.index = null;
    noteTreeChange();
  }

  /** Makes this another body at the same address. Text that is JSON is read as JSON. */
  replaceBody(kind: BodyKind, text: string): void {
    this.json = kind === 'text' && /^\s*[[{]/.test(text) ? tryParseJson(text) : undefined;
    this.kind = this.json === undefined ? kind : 'json';
    this.body = text;
    this.tree = this.index = null;
  }

  get elements(): ElementIndex {
    this.index ??= new ElementIndex(this.document);
    return this.index;
  }

  warn(message: string): void {
    if (this.warnings.size < MAX_WARNINGS) this.warnings.add(message);
    else this.warnings.add('more warnings were left out');
  }

  /** Keeps one warning for something that happens many times. */
  warnWithCount(key: string, describe: (count: number) => string): void {
    const count = this.warningCounts.get(key) ?? 0;
    this.warningCounts.set(key, count + 1);
    this.warnings.delete(describe(count));
    this.warnings.add(describe(count + 1));
  }

  warnOfLostCharacters(decoded: Markup): void {
    if (decoded.includes('\ufffd')) this.warn(`read as ${this.encoding}, the text has unreadable characters (U+FFFD)`);
  }

  private parse(): Document {
    if (this.kind === 'xml') return parseXml(this.text, { warn: (message) => this.warn(message) });
    if (this.kind === 'html') return parseMarkup(this.body);
    const document = new Document([]);
    setChildren(document, [new Text(this.text)]);
    return document;
  }
}

/** Table rows sent alone, as "load more" endpoints do, would lose their tags if parsed as a whole page. */
export function parseMarkup(markup: Markup): Document {
  const start = typeof markup === 'string' ? markup : markup.toString('utf8', 0, markup.indexOf(0x3c) + 10);
  const isTablePart = /^\s*<(?:t[rdh]|tbody|thead|tfoot|caption|colgroup)[\s>]/i.test(start);
  return isTablePart ? parseHtmlFragment(markup) : parseHtml(markup);
}

function decode({ body, contentType, encoding: override, url }: PageInput, kind: BodyKind): Page {
  if (typeof body === 'string') return new Page(kind, body.replace(/^\ufeff/, ''), url, 'utf-8');
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  const encoding = encodingOf(bytes, { contentType, kind, override });
  const markup = plainUtf8Of(bytes, encoding) ?? decodeAs(bytes, encoding);
  const page = new Page(kind, markup, url, encoding);
  page.warnOfLostCharacters(markup);
  return page;
}

/** In XHTML `<script/>` is a whole element. To the HTML parser it is a start tag, and the rest of the page its text. */
function closeEmptyTags(xhtml: string): string {
  return xhtml.replace(/<([a-z][a-z\d]*)(\s[^<>]*|)\/>/g, (tag, name: string, attributes: string) =>
    VOID_TAGS.has(name) ? tag : `<${name}${attributes}></${name}>`,
  );
}

/** Whether such a tag has taken the rest of the page for its text, as in XHTML that is served as HTML. */
function endsInsideEmptyTag(page: Page): boolean {
  const last = page.elements.built.at(-1);
  if (!last || !['iframe', 'script', 'style', 'textarea', 'title'].includes(last.name)) return false;
  const [content] = last.children;
  const hasRest = content !== undefined && isText(content) && /<\/(?:body|html)>/i.test(content.data.slice(-200));
  return hasRest && new RegExp(`<${last.name}\\b[^<>]*/>`).test(page.text);
}

function findBaseUrl(page: Page): string {
  const base = page.elements.named(BASE).find(({ attribs }) => 'href' in attribs);
  const url = base && resolveUrl(attributeOf(base, 'href') ?? '', page.url, page.encoding);
  return url && url.protocol !== 'data:' && url.protocol !== 'javascript:' ? url.href : page.url;
}

/** Decodes and parses a body that `sniffKind` has named. */
export function openPage(input: PageInput, kind: BodyKind): Page {
  const page = decode(input, kind);
  page.fetchedAt = input.fetchedAt;
  for (const warning of input.converted?.warnings ?? []) page.warn(warning);
  const mediaType = mediaTypeOf(input.contentType);
  const isXhtml = kind === 'html' && (mediaType.endsWith('xml') || endsInsideEmptyTag(page));
  if (isXhtml) page.replaceBody(kind, closeEmptyTags(page.text));
  if (kind === 'html') page.baseUrl = findBaseUrl(page);
  if (kind !== 'json') return page;
  try {
    page.json = page.text.trim() ? parseJsonBody(page.text) : null;
    return page;
  } catch (error) {
    if (error instanceof PageError) throw error;
    if (mediaType.includes('json')) throw new PageError('parse', `the body is not valid JSON: ${messageOf(error)}`);
    if (mediaType.endsWith('/xml')) return openPage(input, 'xml');
    return openPage(input, mediaType.includes('html') || page.text.includes('</') ? 'html' : 'text');
  }
}
