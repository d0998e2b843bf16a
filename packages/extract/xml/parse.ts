import { Comment, Document, Element, ProcessingInstruction, Text } from 'domhandler';
import type { ChildNode, ParentNode } from 'domhandler';
import { Parser } from 'htmlparser2';
import { MAX_DEPTH, tooDeep } from '../limits.js';
import { attributeOf, isElement, isText } from '../tree.js';
import { Entities } from './entities.js';

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';

/** The namespace that `prefix` ('' for the default) has at `element`. */
export function namespaceOfPrefix(element: Element, prefix: string): string | undefined {
  if (prefix === 'xml') return XML_NAMESPACE;
  const name = prefix ? `xmlns:${prefix}` : 'xmlns';
  for (let node: ParentNode | null = element; node && isElement(node); node = node.parent) {
    const uri = attributeOf(node, name);
    if (uri !== undefined) return uri || undefined;
  }
  return undefined;
}

export function prefixOf(name: string): string {
  return name.slice(0, Math.max(0, name.indexOf(':')));
}

export function localNameOf(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/**
 * Where the DOCTYPE starts and ends. Its internal subset holds `>`, at which htmlparser2 would end it.
 * The end is Infinity if the text stops inside it.
 */
export function findDoctype(text: string): { start: number; end: number } | null {
  const prolog = /<!--[^]*?(?:-->|$)|<\?[^>]*|<!DOCTYPE|<[^!]/gi;
  let found = prolog.exec(text);
  while (found && /^<(?:!--|\?)/.test(found[0])) found = prolog.exec(text);
  if (!found?.[0].startsWith('<!')) return null;
  const tokens = /<!--[^]*?(?:-->|$)|"[^"]*"?|'[^']*'?|[[\]>]/g;
  tokens.lastIndex = found.index;
  let isInSubset = false;
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    if (token[0] === '[' || token[0] === ']') isInSubset = token[0] === '[';
    else if (token[0] === '>' && !isInSubset) return { start: found.index, end: tokens.lastIndex };
  }
  return { start: found.index, end: Infinity };
}

const hasStartTag = (text: string): boolean => /<[^!?]/.test(text.replace(/<!--[^]*?(?:-->|$)/g, ''));

export interface XmlOptions {
  /** For a fragment: the element whose namespaces are in scope. */
  context?: Element;
  warn?: (message: string) => void;
}

/**
 * Builds a tree from XML given in pieces, recovering from what is ill-formed. Names keep their case and prefix,
 * `namespace` is resolved, and CDATA becomes text. Between pieces, a caller may detach
 * what is complete, which is how a large file is read in little memory.
 */
export class XmlReader {
  readonly document = new Document([]);
  private readonly entities = new Entities();
  private current: ParentNode = this.document;
  private depth = 0;
  private pendingText = '';
  private isInCdata = false;
  /** What has come before the root element. Null once that has started. */
  private prolog: string | null = '';
  private endsInReturn = false;

  private readonly parser = new Parser(
    {
      onopentag: (name, attributes) => this.open(name, attributes),
      onclosetag: () => this.close(),
      ontext: (text) => (this.pendingText += text),
      oncdatastart: () => this.setCdata(true),
      oncdataend: () => this.setCdata(false),
      oncomment: (text) => this.add(new Comment(text)),
      onprocessinginstruction: (name, data) => this.add(new ProcessingInstruction(name, data)),
    },
    { xmlMode: true, decodeEntities: false },
  );

  constructor(private readonly options: XmlOptions = {}) {}

  /** The document, and then the elements whose end has not been read, from the outermost. */
  get openNodes(): ParentNode[] {
    const nodes: ParentNode[] = [];
    for (let node: ParentNode | null = this.current; node; node = node.parent) nodes.push(node);
    return nodes.reverse();
  }

  write(piece: string): void {
    const text = (this.endsInReturn && piece.startsWith('\n') ? piece.slice(1) : piece).replace(/\r\n?/g, '\n');
    if (piece) this.endsInReturn = piece.endsWith('\r');
    this.entities.creditSource(text.length);
    if (this.prolog === null) return this.parser.write(text);
    this.prolog += text;
    const doctype = findDoctype(this.prolog);
    if (doctype ? doctype.end < Infinity : hasStartTag(this.prolog)) this.endProlog();
  }

  end(): Document {
    this.endProlog();
    if (isElement(this.current)) this.options.warn?.(`the XML ends inside <${this.current.name}>: it may be cut off`);
    this.parser.end();
    this.flushText();
    return this.document;
  }

  private endProlog(): void {
    let text = this.prolog ?? '';
    this.prolog = null;
    const doctype = findDoctype(text);
    if (doctype && doctype.end < Infinity) {
      this.entities.declare(text.slice(doctype.start, doctype.end));
      text = text.slice(0, doctype.start) + text.slice(doctype.end);
    }
    this.parser.write(text);
  }

  private open(name: string, attributes: Record<string, string>): void {
    if (++this.depth > MAX_DEPTH) throw tooDeep('XML');
    for (const [key, value] of Object.entries(attributes)) {
      attributes[key] = this.entities.decode(value.replace(/[\t\n]/g, ' '));
    }
    const element = new Element(name, attributes, [], 'tag' as Element['type']);
    this.add(element);
    const { context } = this.options;
    const prefix = prefixOf(name);
    element.namespace = namespaceOfPrefix(element, prefix) ?? (context && namespaceOfPrefix(context, prefix));
    this.current = element;
  }

  private close(): void {
    this.flushText();
    const element = this.current;
    if (!isElement(element)) return;
    this.depth--;
    this.current = element.parent ?? this.document;
  }

  private setCdata(isInCdata: boolean): void {
    this.flushText();
    this.isInCdata = isInCdata;
  }

  /** Text is decoded late because a piece may end in the middle of a reference. */
  private flushText(): void {
    if (!this.pendingText) return;
    const text = this.isInCdata ? this.pendingText : this.entities.decode(this.pendingText);
    this.pendingText = '';
    const last = this.current.children.at(-1);
    if (last && isText(last)) last.data += text;
    else this.add(new Text(text));
  }

  private add(node: ChildNode): void {
    this.flushText();
    node.parent = this.current;
    node.prev = this.current.children.at(-1) ?? null;
    if (node.prev) node.prev.next = node;
    this.current.children.push(node);
  }
}

/** Parses as XML, whether well-formed or not. Throws a PageError only for extreme nesting or entity expansion. */
export function parseXml(text: string, options?: XmlOptions): Document {
  const reader = new XmlReader(options);
  reader.write(text);
  return reader.end();
}
