import { isCDATA, isComment, isDirective, isTag, isText, type AnyNode, type Element } from 'domhandler';
import { escapeAttribute, escapeText } from 'entities/escape';
import { rawText, walk, wordSet, type Skip } from './tree.js';

export const VOID_TAGS = wordSet(
  'area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr',
);
const RAW_TEXT_TAGS = wordSet('script style xmp iframe noembed noframes plaintext');
const HTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

const XML_ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const escapeXml = (text: string, special: RegExp): string => text.replace(special, (found) => XML_ESCAPES[found]!);

export const isHtmlElement = (element: Element): boolean => (element.namespace ?? HTML_NAMESPACE) === HTML_NAMESPACE;

function isRawText({ parent }: AnyNode): boolean {
  return parent !== null && isTag(parent) && RAW_TEXT_TAGS.has(parent.name) && isHtmlElement(parent);
}

function attributesOf(element: Element, xml: boolean): string {
  let markup = '';
  for (const [name, value] of Object.entries(element.attribs)) {
    const prefix = element['x-attribsPrefix']?.[name];
    const qualified = typeof prefix === 'string' && prefix && !name.includes(':') ? `${prefix}:${name}` : name;
    markup += ` ${qualified}="${xml ? escapeXml(value, /[&<"]/g) : escapeAttribute(value)}"`;
  }
  return markup;
}

/** Serialises nodes. The serialisers of parse5 and cheerio recurse, and overflow the stack on a deep page. */
export function toMarkup(nodes: readonly AnyNode[], syntax: 'html' | 'xml', skip?: Skip): string {
  const xml = syntax === 'xml';
  let markup = '';
  const enter = (node: AnyNode): boolean => {
    if (isTag(node)) {
      if (skip?.(node)) return false;
      const empty = xml ? node.children.length === 0 : VOID_TAGS.has(node.name) && isHtmlElement(node);
      markup += `<${node.name}${attributesOf(node, xml)}${empty && xml ? '/>' : '>'}`;
      return !empty;
    }
    if (isText(node))
      markup += xml ? escapeXml(node.data, /[&<>]/g) : isRawText(node) ? node.data : escapeText(node.data);
    else if (isComment(node)) markup += `<!--${node.data}-->`;
    else if (isDirective(node)) markup += `<${node.data}>`;
    else if (isCDATA(node) && xml) markup += `<![CDATA[${rawText(node)}]]>`;
    else return true;
    return false;
  };
  const leave = (node: AnyNode): void => {
    if (isTag(node)) markup += `</${node.name}>`;
  };
  for (const node of nodes) walk(node, { enter, leave });
  return markup;
}
