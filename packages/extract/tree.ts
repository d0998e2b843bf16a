import type { AnyNode, Element, ParentNode } from 'domhandler';

/** Elements, including scripts and styles. Cheaper than domhandler's `isTag`, which the hot loops feel. */
export function isElement(node: AnyNode): node is Element {
  const type: string = node.type;
  return type === 'tag' || type === 'script' || type === 'style';
}

export function isText(node: AnyNode): node is AnyNode & { data: string } {
  return (node.type as string) === 'text';
}

/**
 * The node after `node` in document order, within `root`. Walking by pointers needs no stack however deep the tree.
 * As in a browser, the content of a `<template>` is not part of the tree.
 */
export function nextNode(node: AnyNode, root: AnyNode): AnyNode | null {
  if (node === root || isElement(node)) {
    const child = (node as Partial<ParentNode>).children?.[0];
    if (child) return child;
  }
  for (let current: AnyNode | null = node; current && current !== root; current = current.parent) {
    if (current.next) return current.next;
  }
  return null;
}

/** The elements under `root`, in document order. */
export function elementsUnder(root: AnyNode): Element[] {
  const elements: Element[] = [];
  for (let node = nextNode(root, root); node; node = nextNode(node, root)) {
    if (isElement(node)) elements.push(node);
  }
  return elements;
}

export function attributeOf(element: Element, name: string): string | undefined {
  return Object.hasOwn(element.attribs, name) ? element.attribs[name] : undefined;
}

/** Makes `children` the content of `parent`, with every pointer right. */
export function setChildren(parent: ParentNode, children: AnyNode[]): void {
  parent.children = children;
  children.forEach((child, index) => {
    child.parent = parent;
    child.prev = children[index - 1] ?? null;
    child.next = children[index + 1] ?? null;
  });
}

let treeVersion = 0;

export function noteTreeChange(): void {
  treeVersion++;
}

/** Remembers what is computed from a node, for as long as no tree changes. */
export function untilTreeChanges<Node extends AnyNode, Result>(
  compute: (node: Node) => Result,
): (node: Node) => Result {
  const known = new WeakMap<Node, { version: number; result: Result }>();
  return (node) => {
    let entry = known.get(node);
    if (entry?.version !== treeVersion) known.set(node, (entry = { version: treeVersion, result: compute(node) }));
    return entry.result;
  };
}
