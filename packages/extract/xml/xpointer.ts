import type { ChildNode, Document, ParentNode } from 'domhandler';
import { elementsUnder, isElement } from '../tree.js';
import { compileXPath } from '../xpath/index.js';

/** The parts of a pointer such as `xmlns(d=urn:doc) xpointer(//d:note)`. A `^` escapes a bracket. */
function* partsOf(pointer: string): Generator<[scheme: string, data: string]> {
  let [scheme, data, depth] = ['', '', 0];
  for (const [piece] of pointer.matchAll(/\^?[^]/g)) {
    if (piece === ')' && --depth === 0) {
      yield [scheme.trim(), data];
      scheme = data = '';
    } else if (depth > 0) data += piece.at(-1);
    else if (piece !== '(') scheme += piece;
    if (piece === '(') depth++;
  }
}

/** An id, a path of child numbers, or both: `intro`, `/1/2`, `intro/2`. */
function findByPath(document: Document, path: string): ChildNode[] {
  const [id, ...numbers] = path.split('/');
  let node: ParentNode | undefined = document;
  if (id) node = elementsUnder(document).find(({ attribs }) => (attribs['xml:id'] ?? attribs.id) === id);
  for (const number of numbers) node = node?.children.filter(isElement)[Number(number) - 1];
  return node && isElement(node) ? [node] : [];
}

/** The nodes that an XPointer names, by an id, `element()` or `xpointer()`. Throws an Error if there are none. */
export function findByPointer(document: Document, pointer: string): ChildNode[] {
  const namespaces = new Map<string, string>();
  for (const [scheme, data] of pointer.includes('(') ? partsOf(pointer) : [['element', pointer] as const]) {
    let nodes: ChildNode[] = [];
    if (scheme === 'xmlns') namespaces.set(data.split('=', 1)[0]!.trim(), data.slice(data.indexOf('=') + 1).trim());
    else if (scheme === 'element') nodes = findByPath(document, data);
    else if (scheme === 'xpointer' || scheme === 'xpath1') {
      const results = compileXPath(data, namespaces).evaluate(document, true);
      nodes = results.filter((result) => typeof result === 'object');
    }
    // One match may hold another, and a node can stand in one place only.
    const matches = new Set<unknown>(nodes);
    const isNested = ({ parent }: ChildNode): boolean => parent !== null && (matches.has(parent) || isNested(parent));
    if (nodes.some(isNested)) throw new Error('its xpointer finds nodes that hold one another');
    if (nodes.length > 0) return nodes;
  }
  throw new Error('its xpointer finds nothing');
}
