import { isComment, isDirective, type AnyNode, type Document } from 'domhandler';
import { InputError, messageOf, PageError } from '../../contracts/errors.js';
import { toMarkup } from '../outputs/markup.js';
import type { Page } from '../page.js';
import { elementsUnder, isElement, nextNode } from '../tree.js';
import { localNameOf, parseXml } from '../xml/parse.js';
import { checkStylesheet, transform, type Transformed } from './libxslt.js';

const NOT_IN_XML = /[^\t\n\r\x20-\ufffd]/g;
const NOT_IN_NAME = /^[^\p{L}_]|[^\p{L}\p{N}_.-]/gu;

/** HTML allows names and comments that XML does not. Namespaces are dropped, so that `match="p"` matches. */
function makeWellFormed(document: Document): void {
  for (let node = nextNode(document, document); node; node = nextNode(node, document)) {
    if (isComment(node)) node.data = node.data.replace(/-(?=-|$)/g, '- ');
    if (!isElement(node)) continue;
    node.name = node.name.replace(NOT_IN_NAME, '_');
    node['x-attribsPrefix'] = undefined;
    const kept = Object.entries(node.attribs).filter(([name]) => !name.startsWith('xmlns'));
    node.attribs = Object.fromEntries(kept.map(([name, value]) => [name.replace(NOT_IN_NAME, '_'), value]));
    if (node.name === 'template') node.children = [];
  }
}

function asXml({ document, kind }: Page): string {
  if (kind !== 'xml') makeWellFormed(document);
  const isKept = (node: AnyNode): boolean =>
    isElement(node) || isComment(node) || (isDirective(node) && /^\?(?!xml$)/i.test(node.name));
  const markup = toMarkup(document.children.filter(isKept), 'xml').replace(NOT_IN_XML, '\ufffd');
  return kind === 'html' && document.children.filter(isElement).length > 1 ? `<body>${markup}</body>` : markup;
}

function outputMethodOf(stylesheet: string): string | undefined {
  const outputs = elementsUnder(parseXml(stylesheet)).filter(
    ({ name, namespace }) => localNameOf(name) === 'output' && namespace === 'http://www.w3.org/1999/XSL/Transform',
  );
  return outputs.findLast(({ attribs }) => attribs.method)?.attribs.method;
}

/** The step that replaces a page with the result of a stylesheet. Throws an InputError at `place` for a bad one. */
export function compileXslt(written: string, place: string): (page: Page) => void {
  const stylesheet = written.trim();
  let isText: boolean;
  try {
    checkStylesheet(stylesheet);
    isText = outputMethodOf(stylesheet) === 'text';
  } catch (error) {
    throw InputError.at(place, `not a valid XSLT 1.0 stylesheet: ${messageOf(error)}`);
  }
  return (page) => {
    if (!page.document.children.some(isElement)) return page.warn(`${place}: the page has no element to transform`);
    let result: Transformed;
    try {
      result = transform(stylesheet, asXml(page));
    } catch (error) {
      throw new PageError('parse', `${place} failed: ${messageOf(error)}`);
    }
    page.replaceBody(isText ? 'text' : result.isHtml ? 'html' : 'xml', result.text);
  };
}
