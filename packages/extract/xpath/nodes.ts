import type { AnyNode, Element } from 'domhandler';
import { namespaceOfAttribute } from '../select/names.js';
import { rawTextOf } from '../text.js';
import { isElement, isText, nextNode, untilTreeChanges } from '../tree.js';
import { XML_NAMESPACE } from '../xml/parse.js';

/** An attribute or a namespace in scope. XPath counts these as nodes, and our tree does not. */
export class Attached {
  constructor(
    readonly type: 'attribute' | 'namespace',
    readonly parent: Element,
    readonly name: string,
    readonly value: string,
    /** Its place in document order after its element, between 0 and 1. */
    readonly offset: number,
  ) {}
}

export type XNode = AnyNode | Attached;

const isDeclaration = (name: string): boolean => name === 'xmlns' || name.startsWith('xmlns:');

/** The same objects each time, since node-sets compare by identity. */
export const attributesOf = untilTreeChanges((element: Element): Attached[] =>
  Object.entries(element.attribs)
    .filter(([name]) => !isDeclaration(name))
    .map(([name, value], at, all) => new Attached('attribute', element, name, value, 0.5 + at / all.length / 2)),
);

export const namespacesOf = untilTreeChanges((element: Element): Attached[] => {
  const uris = new Map([['xml', XML_NAMESPACE]]);
  for (let node: AnyNode | null = element; node && isElement(node); node = node.parent) {
    for (const [name, uri] of Object.entries(node.attribs)) {
      const prefix = name.slice('xmlns:'.length);
      if (isDeclaration(name) && !uris.has(prefix)) uris.set(prefix, uri);
    }
  }
  return [...uris]
    .filter(([, uri]) => uri)
    .map(([prefix, uri], at) => new Attached('namespace', element, prefix, uri, (at + 1) / (uris.size + 1) / 2));
});

export function isElementNode(node: XNode): node is Element {
  return isElement(node as AnyNode);
}

/** The target of a processing instruction, or undefined for any other node. */
export function targetOf(node: XNode): string | undefined {
  if ((node.type as string) !== 'directive') return undefined;
  const target = /^\?([^\s?]+)/.exec((node as { name: string }).name)?.[1];
  return target === 'xml' ? undefined : target;
}

/** XPath does not see the DOCTYPE, the XML declaration, or white space around the root element. */
export function isVisible(node: XNode): boolean {
  if ((node.type as string) === 'directive') return targetOf(node) !== undefined;
  const isTopText = !(node instanceof Attached) && isText(node) && node.parent !== null && !node.parent.parent;
  return !isTopText || node.data.trim() !== '';
}

export function nameOf(node: XNode): string {
  return node instanceof Attached || isElement(node) ? node.name : (targetOf(node) ?? '');
}

export function namespaceOf(node: XNode): string | undefined {
  if (!(node instanceof Attached)) return isElement(node) ? node.namespace : undefined;
  return node.type === 'attribute' ? namespaceOfAttribute(node.parent, node.name) : undefined;
}

export function stringValueOf(node: XNode): string {
  if (node instanceof Attached) return node.value;
  if (targetOf(node) !== undefined) return rawTextOf(node).replace(/^\?[^\s?]+\s*|\?$/g, '');
  return node.parent || !('children' in node)
    ? rawTextOf(node)
    : node.children
        .map((child) => (isElement(child) || (isText(child) && isVisible(child)) ? rawTextOf(child) : ''))
        .join('');
}

export function topOf(node: XNode): AnyNode {
  let top = node instanceof Attached ? node.parent : node;
  while (top.parent) top = top.parent;
  return top;
}

const placesUnder = untilTreeChanges((top: AnyNode) => {
  const places = new Map<XNode, number>();
  for (let node: AnyNode | null = top; node; node = nextNode(node, top)) places.set(node, places.size);
  return places;
});

/** The distinct nodes, in document order. */
export function inDocumentOrder(nodes: XNode[]): XNode[] {
  const [first] = nodes;
  if (!first || nodes.length === 1) return nodes;
  const places = placesUnder(topOf(first));
  const placeOf = (node: XNode): number =>
    node instanceof Attached ? placeOf(node.parent) + node.offset : (places.get(node) ?? 0);
  return [...new Set(nodes)].sort((a, b) => placeOf(a) - placeOf(b));
}
