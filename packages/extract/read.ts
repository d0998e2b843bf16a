import type { AnyNode } from 'domhandler';
import type { GetKind, ValueType } from '../contracts/extraction-spec.js';
import { OutputLimitError } from './outputs/budget.js';
import { toMarkup } from './outputs/markup.js';
import { parseMarkup, type Page } from './page.js';
import { memberOf } from './select/keys.js';
import { readAttribute, type Namespaces } from './select/names.js';
import { Value, type Match } from './select/query.js';
import { ownTextOf, rawTextOf, textOf } from './text.js';
import { elementsUnder, isElement } from './tree.js';
import { priceTextOf } from './values/price-text.js';
import { dateTextOf, valueTextOf } from './values/value-text.js';

/** Takes a value from a match, or null if it has none. */
export type Reader = (match: Match, page: Page) => unknown;

function markupOf(nodes: AnyNode | AnyNode[], page: Page): string {
  return toMarkup([nodes].flat(), page.kind === 'xml' ? 'xml' : 'html');
}

export function attributeReader(name: string, namespaces: Namespaces): Reader {
  const read = (node: AnyNode, page: Page): string | null =>
    isElement(node) ? (readAttribute(node, name, page.kind === 'xml', namespaces) ?? null) : null;
  return (match, page) => {
    if (!(match instanceof Value)) return read(match, page);
    if (!match.node) return memberOf(match.value, name) ?? null;
    // A table's cell stands for its link or image too.
    const values = [match.node, ...elementsUnder(match.node)].map((element) => read(element, page));
    return values.find((value) => value !== null) ?? null;
  };
}

const TEXT_OF_TYPE: Partial<Record<ValueType, (node: AnyNode) => string>> = {
  number: valueTextOf,
  integer: valueTextOf,
  price: priceTextOf,
  date: dateTextOf,
};

/**
 * A JSON value stays as it is. Text to be read as JSON keeps its white space, which matters inside strings. Text to be
 * read as a number or a date lacks what is hidden or struck out, unless the field's `pattern` is found only there.
 */
export function textReader(type: ValueType | undefined, pattern?: RegExp): Reader {
  const readTyped = type && TEXT_OF_TYPE[type];
  const read = (node: AnyNode): string => {
    if (!readTyped) return type === 'json' ? rawTextOf(node) : textOf(node);
    const text = readTyped(node);
    return !pattern || pattern.test(text) ? text : textOf(node);
  };
  return (match) => {
    if (!(match instanceof Value)) return read(match);
    return match.node && readTyped ? read(match.node) : match.value;
  };
}

type NodeReader = (node: AnyNode, page: Page) => unknown;

/** A value past its limit is null with a warning, so that the page's other fields are kept. */
function withinLimits(kind: GetKind, read: NodeReader): NodeReader {
  return (node, page) => {
    try {
      return read(node, page);
    } catch (error) {
      if (!(error instanceof OutputLimitError)) throw error;
      page.warn(`${kind}: ${error.message}`);
      return null;
    }
  };
}

async function nodeReader(kind: GetKind, type?: ValueType): Promise<NodeReader> {
  switch (kind) {
    case 'ownText':
      return ownTextOf;
    case 'html':
      return (node, page) => markupOf('children' in node ? node.children : node, page);
    case 'outerHtml':
      return markupOf;
    case 'attrs':
      return (node) => (isElement(node) ? { ...node.attribs } : null);
    case 'markdown': {
      const { toMarkdown } = await import('./outputs/markdown.js');
      return withinLimits(kind, (node, page) => toMarkdown(node, page.baseUrl));
    }
    case 'table':
      return withinLimits(kind, (await import('./outputs/tables.js')).readTable);
    case 'comments': {
      const { readComments } = await import('./outputs/comments.js');
      return (node) => readComments(node);
    }
    default:
      return (node) => ((type && TEXT_OF_TYPE[type]) ?? textOf)(node);
  }
}

/** The reader for a `get`. It takes a JSON string as HTML, which is how APIs send rich text. */
export async function getReader(kind: GetKind, type?: ValueType): Promise<Reader> {
  const read = await nodeReader(kind, type);
  return (match, page) => {
    if (!(match instanceof Value)) return read(match, page);
    if (match.node) return read(match.node, page);
    const isMarkup = typeof match.value === 'string' && kind !== 'html' && kind !== 'outerHtml';
    return isMarkup ? read(parseMarkup(match.value as string), page) : match.value;
  };
}
