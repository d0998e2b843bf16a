import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import { decodeHTMLStrict } from 'entities/decode';
import { toMarkup } from '../markup.js';
import { rawText } from '../tree.js';
import { resolveIfRelative } from '../urls.js';

export const localName = ({ name }: Element): string => name.slice(name.indexOf(':') + 1).toLowerCase();

const TEXTUAL_TYPE = /^(text|html|xhtml)$|^text\/|[+/]xml$/;

function fromBase64(text: string): string {
  const encoded = text.replace(/\s+/g, '');
  const decoded = Buffer.from(encoded, 'base64').toString();
  // Feeds mislabel plain words, and those do not decode to text and back.
  return Buffer.from(decoded).toString('base64') === encoded ? decoded : text;
}

/** Atom wraps XHTML in a `div` that is not part of the content. */
function withoutWrapper(element: Element): AnyNode[] {
  const [only, ...others] = element.children.filter((child) => !isText(child) || /\S/.test(child.data));
  return only && others.length === 0 && isTag(only) && localName(only) === 'div' ? only.children : element.children;
}

/** The item is shown away from its feed, where a relative link would point nowhere. The rest stays as written. */
function withAbsoluteLinks(html: string, baseUrl: string): string {
  const resolve = (_: string, name: string, reference: string): string =>
    `${name}="${resolveIfRelative(reference, baseUrl) ?? ''}"`;
  return html.replace(/<[a-z][^<>]*>/gi, (tag) => tag.replace(/(\s(?:href|src))="([^"]*)"/gi, resolve));
}

/** An element's content as the feed means it: text, or HTML where the feed put HTML. Null when it is empty. */
export function contentOf(element: Element | undefined, baseUrl: string): string | null {
  if (!element) return null;
  const type = element.attribs.type?.toLowerCase() ?? 'text';
  let content: string;
  if (element.children.some(isTag)) {
    const nodes = type.includes('xhtml') ? withoutWrapper(element) : element.children;
    content = withAbsoluteLinks(toMarkup(nodes, 'html'), baseUrl);
  } else {
    content = rawText(element);
    if (element.attribs.mode === 'base64' || !TEXTUAL_TYPE.test(type)) content = fromBase64(content);
    else if (type.includes('html')) content = withAbsoluteLinks(content, baseUrl);
  }
  return content.replace(/[^\t\n\r -\uffff]/g, '').trim() || null;
}

/** A title that is declared as HTML but has no tags is plain text once its entities are read. */
export function titleOf(element: Element | undefined, baseUrl: string): string | null {
  const title = contentOf(element, baseUrl);
  const onlyEntities = title && element?.attribs.type?.includes('html') && !/<|&lt;/.test(title);
  return onlyEntities ? decodeHTMLStrict(title) : title;
}
