import { posix } from 'node:path';
import { Text, type ChildNode, type Document, type Element, type ParentNode } from 'domhandler';
import { messageOf, PageError } from '../../contracts/errors.js';
import { MAX_DEPTH, tooDeep } from '../limits.js';
import type { IncludeReader, Page } from '../page.js';
import { attributeOf, isElement, isText, setChildren } from '../tree.js';
import { localNameOf, parseXml } from './parse.js';
import { findByPointer } from './xpointer.js';

const XINCLUDE_NAMESPACES = new Set(['http://www.w3.org/2001/XInclude', 'http://www.w3.org/2003/XInclude']);
const MAX_NESTING = 40;
/** What may be parsed, beyond ten times the distinct texts: a few files that include each other often multiply. */
const SPARE_CHARACTERS = 10_000_000;
const MAX_GROWTH = 10;
/** What one more include costs, however short its text. */
const INCLUDE_CHARACTERS = 100;

const isNamed = (element: Element, name: string): boolean =>
  localNameOf(element.name) === name && XINCLUDE_NAMESPACES.has(element.namespace ?? '');

function decodePath(href: string): string {
  try {
    return decodeURIComponent(href);
  } catch {
    return href;
  }
}

function resolvePath(href: string, base: string): string {
  if (URL.canParse(href) || URL.canParse(base)) return new URL(href, URL.canParse(base) ? base : undefined).href;
  const folder = href.startsWith('/') ? '' : base.slice(0, base.lastIndexOf('/') + 1);
  return posix.normalize(folder + decodePath(href));
}

/** A text whose includes are being resolved, and the chain of includes that led to it. */
interface Source {
  path: string;
  text: string;
  chain: string[];
}

class Inclusion {
  private readonly seenPaths = new Set<string>();
  private charactersLeft: number;

  constructor(
    private readonly page: Page,
    private readonly read: IncludeReader,
  ) {
    this.charactersLeft = SPARE_CHARACTERS + page.text.length * MAX_GROWTH;
  }

  /** The nodes, with every include among and below them replaced. */
  expand(nodes: ChildNode[], source: Source, base: string, depth: number): ChildNode[] {
    if (depth > MAX_DEPTH) throw tooDeep('XML');
    return nodes.flatMap((node) => {
      if (!isElement(node)) return node;
      const ownBase = attributeOf(node, 'xml:base');
      const innerBase = ownBase ? resolvePath(ownBase, base) : base;
      if (isNamed(node, 'include')) return this.include(node, source, innerBase, depth);
      adopt(node, this.expand(node.children, source, innerBase, depth + 1));
      return node;
    });
  }

  private include(element: Element, source: Source, base: string, depth: number): ChildNode[] {
    const { href, parse = 'xml', xpointer, encoding } = element.attribs;
    if (parse !== 'xml' && parse !== 'text') throw fault(`parse="${parse}" is neither "xml" nor "text"`);
    const path = href ? resolvePath(href, base) : source.path;
    const name = (path || 'the document') + (xpointer ? `#${xpointer}` : '');
    let text: string;
    let nodes: ChildNode[];
    try {
      text = href ? this.read(path, { isXml: parse === 'xml', encoding }) : source.text;
      this.spend(path, text);
      if (parse === 'text') return [new Text(text)];
      nodes = this.nodesOf(text, name, xpointer);
    } catch (error) {
      if (error instanceof PageError) throw error;
      const fallback = element.children.filter(isElement).find((child) => isNamed(child, 'fallback'));
      if (fallback) return this.expand(fallback.children, source, base, depth + 1);
      throw fault(`"${name}" cannot be included, and has no fallback: ${messageOf(error)}`);
    }
    const chain = [...source.chain, name];
    if (source.chain.includes(name)) throw fault(`the includes form a loop: ${chain.join(' > ')}`);
    if (chain.length > MAX_NESTING) throw fault(`includes are nested more than ${MAX_NESTING} levels deep`);
    return this.expand(nodes, { path, text, chain }, path, depth);
  }

  private nodesOf(text: string, name: string, xpointer: string | undefined): ChildNode[] {
    const document = parseXml(text, { warn: (message) => this.page.warn(`${name}: ${message}`) });
    return xpointer ? findByPointer(document, xpointer) : contentOf(document);
  }

  private spend(path: string, text: string): void {
    if (!this.seenPaths.has(path)) this.charactersLeft += text.length * MAX_GROWTH;
    this.seenPaths.add(path);
    this.charactersLeft -= text.length + INCLUDE_CHARACTERS;
    if (this.charactersLeft >= 0) return;
    throw fault(`the includes expand to over ${MAX_GROWTH} times their texts plus ${SPARE_CHARACTERS} characters`);
  }
}

const fault = (message: string): PageError => new PageError('parse', `XInclude: ${message}`);

/** Without the XML declaration and the white space around the root. */
function contentOf({ children }: Document): ChildNode[] {
  return children.filter((node) => (isText(node) ? node.data.trim() : !('name' in node && node.name === '?xml')));
}

/** Texts that have come to stand side by side are joined, as XPath expects. */
function adopt(parent: ParentNode, nodes: ChildNode[]): void {
  const children: ChildNode[] = [];
  for (const node of nodes) {
    const last = children.at(-1);
    if (last && isText(last) && isText(node)) last.data += node.data;
    else children.push(node);
  }
  setChildren(parent, children);
}

/**
 * Makes the step that replaces each `xi:include` of an XML page. It takes what `texts` has, then what `readFile` gives,
 * and loads nothing itself.
 */
export function compileIncludes(texts: Record<string, string>): (page: Page, readFile?: IncludeReader) => void {
  const given = new Map(Object.entries(texts).map(([href, text]) => [resolvePath(href, ''), text]));
  return (page, readFile) => {
    if (page.kind !== 'xml') return;
    const read: IncludeReader = (path, as) => {
      const text = given.get(path) ?? readFile?.(path, as);
      if (text === undefined) throw new Error('it is not in "xml.includes"');
      return text.replace(/^\ufeff/, '');
    };
    const { document, text } = page;
    adopt(document, new Inclusion(page, read).expand(document.children, { path: '', text, chain: [] }, '', 0));
    page.noteChange();
  };
}
