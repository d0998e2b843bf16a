import { Element, Text, type ChildNode, type ParentNode } from 'domhandler';
import { html, type Token } from 'parse5';
import { setChildren } from '../tree.js';
import type { NameSet } from './names.js';

export type Attributes = Record<string, string>;

const NO_KEYS: object = Object.create(null);

/** It inherits no key, not even `__proto__`. V8 would keep an object with no prototype at all as a slow hash table. */
export const newAttributes = (): Attributes => Object.create(NO_KEYS) as Attributes;

// All of domhandler's nodes pass through one base constructor, which V8 therefore cannot specialise. These two set
// their own fields, and inherit the rest.

/** Makes the parts of an element that were left unread in its page's text. */
export interface Folds {
  /** With all that is in them: who reads an element's children mostly reads theirs too. */
  childrenOf(record: number): ChildNode[];
  attributesOf(record: number): Attributes;
  /** The name has only small letters of ASCII, and hyphens. */
  attributeOf(record: number, name: string): string | undefined;
  /** False only if it has no attribute of such a name whose value includes `part`. */
  mayHave(record: number, name: string, part: string): boolean;
  /** The records within one that have one of these names. A twin links to the same page as an earlier one in it. */
  findWithin(record: number, names: NameSet, skipsTwins?: boolean): number[];
  /** Of the texts that are shown within one, each trimmed. It stops counting when it is past `enough`. */
  textLengthOf(record: number, enough: number): number;
  nameOf(record: number): string;
  /** What is round it stays folded, until something asks for its parent or a sibling. */
  elementAt(record: number): Element;
  /** Unfolds its parent. */
  place(record: number): void;
  /** Unfolds what is round every element that has been made, since any of them may have been changed. */
  placeAll(): void;
}

export interface Fold {
  folds: Folds;
  record: number;
}

class LeanElement {
  declare children: ChildNode[];
  type: string;
  /** Null for as long as the content is folded, and undefined if it never was. */
  unfolded: ChildNode[] | null | undefined;

  constructor(
    public name: string,
    public namespace: string,
    private madeAttribs: Attributes | null,
    readonly folds: Folds | null,
    readonly record: number,
  ) {
    this.type = name === 'script' || name === 'style' ? name : 'tag';
    const node = this as unknown as Element;
    node.parent = node.prev = node.next = null;
  }

  get attribs(): Attributes {
    return (this.madeAttribs ??= this.folds!.attributesOf(this.record));
  }

  set attribs(attribs: Attributes) {
    this.madeAttribs = attribs;
  }
}

type Pointers = Pick<Element, 'parent' | 'prev' | 'next'>;

/** An element that was made before its parent. Most that a selector finds are only read, and never need one. */
class LooseElement extends LeanElement {
  private pointers: Pointers | null = null;

  static {
    for (const key of ['parent', 'prev', 'next'] as const) {
      Object.defineProperty(this.prototype, key, {
        get(this: LooseElement) {
          if (!this.pointers) this.folds!.place(this.record);
          return this.pointers?.[key] ?? null;
        },
        set(this: LooseElement, node: never) {
          (this.pointers ??= { parent: null, prev: null, next: null })[key] = node;
        },
      });
    }
  }
}

/** It cannot be inherited, since domhandler's `hasChildren` looks for a property of the element's own. */
const FOLDED_CHILDREN: PropertyDescriptor & ThisType<LeanElement> = {
  enumerable: true,
  configurable: true,
  get() {
    if (!this.unfolded) setChildren(this as unknown as Element, this.folds!.childrenOf(this.record));
    return this.unfolded;
  },
  set(children: ChildNode[]) {
    this.unfolded = children;
  },
};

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

export function newElement(name: string, namespace: string, attribs: Attributes): Element {
  const element = new LeanElement(name, namespace, attribs, null, 0);
  element.children = [];
  return element as unknown as Element;
}

/** Its attributes are made when they are first read, and so are its children unless they are given. */
export function newFoldedElement(
  name: string,
  folds: Folds,
  record: number,
  children: ChildNode[] | null,
  isLoose: boolean,
): Element {
  const element = isLoose
    ? new LooseElement(name, html.NS.HTML, null, folds, record)
    : new LeanElement(name, html.NS.HTML, null, folds, record);
  if (children) setChildren(element as unknown as Element, children);
  else Object.defineProperty(element, 'children', FOLDED_CHILDREN).unfolded = null;
  return element as unknown as Element;
}

/** Where the content of an element lies, for as long as nothing has read it. */
export function foldOf(element: Element): Fold | null {
  const lean = element as unknown as LeanElement;
  return lean.unfolded === null ? (lean as Fold) : null;
}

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
