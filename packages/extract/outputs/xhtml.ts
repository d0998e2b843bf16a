import { isComment, isTag, isText, type AnyNode, type Document, type Element } from 'domhandler';
import { isHtmlElement, VOID_TAGS } from './markup.js';
import { walk } from './tree.js';

const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';
const XLINK_NAMESPACE = 'http://www.w3.org/1999/xlink';

/** Control characters, noncharacters and halves of surrogate pairs, which XML cannot hold even as references. */
const FORBIDDEN = /[^\P{Cc}\t\n\r\x7f-\x9f]|[\p{Cs}\ufffe\uffff]/gu;
/** Narrower than XML allows, since parsers differ in which edition's names they take. */
const NOT_IN_NAME = /[^\w.\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u00ff\u0410-\u044f\u4e00-\u9fa5-]/g;
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const writable = (text: string): string => text.replace(FORBIDDEN, (found) => (found === '\f' ? ' ' : '\ufffd'));

const escape = (text: string, special: RegExp): string =>
  writable(text).replace(special, (found) => ESCAPES[found] ?? `&#${found.charCodeAt(0)};`);

const plainName = (name: string): string => name.replace(NOT_IN_NAME, '_').replace(/^(?=[\d.-]|$)/, '_');

/** HTML takes any prefix, declared or not. XML needs a namespace for each, and the root declares them all. */
class Prefixes {
  private readonly declared = new Map([['xlink', XLINK_NAMESPACE]]);
  private readonly used = new Set<string>();

  declare(prefix: string, uri: string): void {
    const isUsable = /^[a-z]+:[\w./:-]+#?$/i.test(uri) && !/w3\.org\/(?:XML\/1998|2000\/xmlns)/.test(uri);
    if (isUsable && !this.declared.has(prefix)) this.declared.set(prefix, uri);
  }

  /** A name that XML can hold: `fb:like` stays, and `@click` becomes `_click`. */
  nameOf(written: string): string {
    const [, prefix, local = ''] = /^([a-z][\w-]*):([^:]+)$/i.exec(written) ?? [];
    if (/^xml:(?:lang|base)$/.test(written)) return written;
    if (!prefix || /^xml/i.test(prefix)) return plainName(written);
    this.used.add(prefix);
    return `${prefix}:${plainName(local)}`;
  }

  get declarations(): string {
    // With one namespace for two prefixes, two attributes could turn out to be the same.
    const taken = new Set<string>();
    const declarationOf = (prefix: string): string => {
      const declared = this.declared.get(prefix);
      const uri = declared && !taken.has(declared) ? declared : `urn:prefix:${prefix}`;
      taken.add(uri);
      return ` xmlns:${prefix}="${uri}"`;
    };
    return [...this.used].map(declarationOf).join('');
  }
}

function attributesOf(element: Element, prefixes: Prefixes): string {
  const values = new Map<string, string>();
  for (const [name, value] of Object.entries(element.attribs)) {
    const prefix = element['x-attribsPrefix']?.[name];
    const written = typeof prefix === 'string' && prefix && !name.includes(':') ? `${prefix}:${name}` : name;
    if (written.startsWith('xmlns:')) prefixes.declare(written.slice('xmlns:'.length), value);
    else if (written !== 'xmlns') values.set(prefixes.nameOf(written), value);
  }
  // XML with no declaration is UTF-8, whatever the page was.
  if (element.name === 'meta' && values.has('charset')) values.set('charset', 'utf-8');
  return [...values].map(([name, value]) => ` ${name}="${escape(value, /[&<"\t\n\r]/g)}"`).join('');
}

/** The page as well-formed XML in XHTML's namespace, with SVG and MathML in theirs. */
export function toXhtml(document: Document): string {
  const prefixes = new Prefixes();
  const open = [{ name: 'html', namespace: XHTML_NAMESPACE }];
  let markup = '';
  const enter = (node: AnyNode): boolean => {
    if (isText(node)) markup += escape(node.data, /[&<>\r]/g);
    else if (isComment(node)) markup += `<!--${writable(node.data).replace(/-(?=-|$)/g, '- ')}-->`;
    if (!isTag(node)) return true;
    const [name, namespace] = [prefixes.nameOf(node.name), node.namespace ?? XHTML_NAMESPACE];
    const declaration = namespace === open.at(-1)!.namespace ? '' : ` xmlns="${escape(namespace, /[&<"]/g)}"`;
    const isVoid = node.children.length === 0 && VOID_TAGS.has(node.name) && isHtmlElement(node);
    markup += `<${name}${declaration}${attributesOf(node, prefixes)}${isVoid ? ' />' : '>'}`;
    if (!isVoid) open.push({ name, namespace });
    return !isVoid;
  };
  const leave = (node: AnyNode): void => {
    if (isTag(node)) markup += `</${open.pop()!.name}>`;
  };

  const [first, ...others] = document.children.filter(isTag);
  const root = first?.name === 'html' && others.length === 0 ? first : undefined;
  const attributes = root ? attributesOf(root, prefixes) : '';
  for (const node of (root ?? document).children) walk(node, { enter, leave });
  const content = root ? markup : `<head></head><body>${markup}</body>`;
  return `<!DOCTYPE html>\n<html xmlns="${XHTML_NAMESPACE}"${prefixes.declarations}${attributes}>${content}</html>`;
}
