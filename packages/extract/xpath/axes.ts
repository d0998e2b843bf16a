import type { AnyNode } from 'domhandler';
import { isElement, nextNode } from '../tree.js';
import { Attached, attributesOf, isElementNode, namespacesOf, topOf, type XNode } from './nodes.js';
import type { Axis } from './parse.js';

/** Returns true to end the walk. */
type Visit = (node: XNode) => boolean;
type Walk = (start: XNode, visit: Visit) => void;

function along(first: AnyNode | null, next: (node: AnyNode) => AnyNode | null, visit: Visit): void {
  let node = first;
  while (node && !visit(node)) node = next(node);
}

/** For the axes on which an attribute has nothing. */
const inTree =
  (walk: (start: AnyNode, visit: Visit) => void): Walk =>
  (start, visit) => {
    if (!(start instanceof Attached)) walk(start, visit);
  };

const orSelf =
  (walk: Walk): Walk =>
  (start, visit) => {
    if (!visit(start)) walk(start, visit);
  };

const ancestor: Walk = (start, visit) => along(start.parent, (node) => node.parent, visit);
const descendant = inTree((start, visit) => along(nextNode(start, start), (node) => nextNode(node, start), visit));

function following(start: XNode, visit: Visit): void {
  const top = topOf(start);
  const next = (node: AnyNode): AnyNode | null => nextNode(node, top);
  if (start instanceof Attached) return along(next(start.parent), next, visit);
  let last = start;
  while (!last.next && last.parent) last = last.parent;
  along(last.next, next, visit);
}

function preceding(start: XNode, visit: Visit): void {
  let node: AnyNode | null = start instanceof Attached ? start.parent : start;
  let nextAncestor: AnyNode | null = node.parent;
  while (node) {
    if (node.prev) {
      node = node.prev;
      while (isElement(node) && node.lastChild) node = node.lastChild;
    } else {
      node = node.parent;
    }
    if (node === nextAncestor) nextAncestor = node?.parent ?? null;
    else if (node && visit(node)) return;
  }
}

/** Each axis, nearest node first. */
export const WALKS: Record<Axis, Walk> = {
  ancestor,
  'ancestor-or-self': orSelf(ancestor),
  attribute: (start, visit) => isElementNode(start) && attributesOf(start).some(visit),
  child: inTree((start, visit) => along('children' in start ? start.firstChild : null, (node) => node.next, visit)),
  descendant,
  'descendant-or-self': orSelf(descendant),
  following,
  'following-sibling': inTree((start, visit) => along(start.next, (node) => node.next, visit)),
  namespace: (start, visit) => isElementNode(start) && namespacesOf(start).some(visit),
  parent: (start, visit) => start.parent && visit(start.parent),
  preceding,
  'preceding-sibling': inTree((start, visit) => along(start.prev, (node) => node.prev, visit)),
  self: (start, visit) => visit(start),
};
