import { Text, type AnyNode, type ParentNode } from 'domhandler';
import { isElement, isText, setChildren } from '../tree.js';

function joinTexts(nodes: AnyNode[]): AnyNode[] {
  const joined: AnyNode[] = [];
  for (const node of nodes) {
    const last = joined.at(-1);
    if (last && isText(last) && isText(node)) joined[joined.length - 1] = new Text(last.data + node.data);
    else joined.push(node);
  }
  return joined;
}

/**
 * Puts what `replace` gives in the place of each of the nodes, which are in document order. Each parent is rebuilt
 * once: cheerio searches the siblings for every node, which is quadratic in a long list.
 */
export function replaceNodes(nodes: AnyNode[], replace: (node: AnyNode) => AnyNode[]): void {
  const chosen = new Set(nodes);
  const parents = new Set(nodes.map(({ parent }) => parent));
  // In reverse, a chosen node's content is final before the node itself is replaced.
  for (const parent of [...parents].reverse()) {
    if (!parent) continue;
    setChildren(parent, joinTexts(parent.children.flatMap((child) => (chosen.has(child) ? replace(child) : child))));
  }
}

/** Replaces each element with its content. Nested ones are opened in one pass, so that no node is moved twice. */
export function unwrapElements(elements: AnyNode[]): void {
  const chosen = new Set(elements);
  const outermost = elements.filter(({ parent }) => !parent || !chosen.has(parent));
  replaceNodes(outermost, (element) => {
    const content: AnyNode[] = [];
    const waiting = [element];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      if (!chosen.has(node) || !isElement(node)) content.push(node);
      else for (const child of node.children.toReversed()) waiting.push(child);
    }
    return content;
  });
}

/** Puts the node in the innermost first element of the wrapper, as jQuery does. */
export function wrapIn(wrapper: ParentNode, node: AnyNode): void {
  let inner = wrapper;
  for (let first = inner.children.find(isElement); first; first = inner.children.find(isElement)) inner = first;
  setChildren(inner, [...inner.children, node]);
}

/** Leaves under `root` only these nodes and the elements around them, so that a kept row is still in its table. */
export function keepOnly(root: ParentNode, nodes: AnyNode[]): void {
  const chosen = new Set(nodes);
  const around = new Set<AnyNode>();
  for (const node of nodes) for (let up = node.parent; up && !around.has(up); up = up.parent) around.add(up);
  for (let up: ParentNode | null = root; up; up = up.parent) if (chosen.has(up)) return;
  const waiting = [root];
  for (let parent = waiting.pop(); parent; parent = waiting.pop()) {
    const kept = parent.children.filter((child) => chosen.has(child) || around.has(child));
    // The text that stood between them has gone, and their words must not run together.
    setChildren(
      parent,
      kept.flatMap((child, index) => (index > 0 ? [new Text('\n'), child] : child)),
    );
    for (const child of kept) if (!chosen.has(child) && isElement(child)) waiting.push(child);
  }
}
