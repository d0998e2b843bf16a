import { Element, Text, type ChildNode, type ParentNode } from 'domhandler';
import type { Token } from 'parse5';

export type Attributes = Record<string, string>;

const NO_KEYS: object = Object.create(null);

/** It inherits no key, not even `__proto__`. V8 would keep an object with no prototype at all as a slow hash table. */
export const newAttributes = (): Attributes => Object.create(NO_KEYS) as Attributes;

// All of domhandler's nodes pass through one base constructor, which V8 therefore cannot specialise. These two set
// their own fields, and inherit the rest.

class LeanElement {
  type: string;
  parent = null;
  prev = null;
  next = null;
  children = [];

  constructor(
    public name: string,
    public namespace: string,
    public attribs: Attributes,
  ) {
    this.type = name === 'script' || name === 'style' ? name : 'tag';
  }
}

class LeanText {
  type = 'text';
  parent = null;
  prev = null;
  next = null;

  constructor(public data: string) {}
}

for (const [lean, full] of [
  [LeanElement, Element],
  [LeanText, Text],
] as const) {
  Object.assign(Object.setPrototypeOf(lean.prototype, full.prototype), { startIndex: null, endIndex: null });
}

export const newElement = (name: string, namespace: string, attribs: Attributes): Element =>
  new LeanElement(name, namespace, attribs) as unknown as Element;

export const newText = (data: string): Text => new LeanText(data) as unknown as Text;

/** Only an element with an attribute such as `xlink:href` gets the tables of prefixes and namespaces. */
export function setAttribute(element: Element, { name, value, prefix, namespace }: Token.Attribute): void {
  element.attribs[name] = value;
  if (namespace === undefined && !element['x-attribsNamespace']) return;
  (element['x-attribsNamespace'] ??= newAttributes())[name] = namespace!;
  (element['x-attribsPrefix'] ??= newAttributes())[name] = prefix!;
}

export function appendChild(parent: ParentNode, node: ChildNode): void {
  const { children } = parent;
  node.parent = parent;
  if (children.length === 0) {
    // Most elements have one child, and `push` would make room for seventeen.
    parent.children = [node];
    return;
  }
  const last = children[children.length - 1]!;
  last.next = node;
  node.prev = last;
  children.push(node);
}

export function appendText(parent: ParentNode, text: string): void {
  const { children } = parent;
  const last = children.length > 0 ? children[children.length - 1]! : null;
  if (last && (last.type as string) === 'text') (last as Text).data += text;
  else appendChild(parent, newText(text));
}

// The parser moves only nodes that are at the end of their parent, so these two search from there.

export function insertBefore(parent: ParentNode, node: ChildNode, reference: ChildNode): void {
  parent.children.splice(parent.children.lastIndexOf(reference), 0, node);
  node.parent = parent;
  node.prev = reference.prev;
  node.next = reference;
  if (node.prev) node.prev.next = node;
  reference.prev = node;
}

export function detach(node: ChildNode): void {
  const { parent, prev, next } = node;
  if (!parent) return;
  parent.children.splice(parent.children.lastIndexOf(node), 1);
  if (prev) prev.next = next;
  if (next) next.prev = prev;
  node.parent = node.prev = node.next = null;
}
