import { hasChildren, isTag, isText, type AnyNode, type Element } from 'domhandler';

export interface Visitor {
  /** Returning false passes over the node's children, and `leave` is not called for it. */
  enter(node: AnyNode): boolean | void;
  leave?(node: AnyNode): void;
}

/** Leaves out an element with everything in it. */
export type Skip = (element: Element) => boolean;

export const wordSet = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));

export const BLOCK_TAGS = wordSet(`
  address article aside blockquote body caption center dd details dialog dir div dl dt fieldset figcaption figure
  footer form h1 h2 h3 h4 h5 h6 header hgroup hr html legend li listing main menu nav ol option p pre search section
  summary table tbody td tfoot th thead tr ul xmp`);

export const HEADING_TAGS = wordSet('h1 h2 h3 h4 h5 h6');

export const isNamed = (node: AnyNode | null | undefined, name: string): node is Element =>
  !!node && isTag(node) && node.name === name;

export const isHeadingNode = (node: AnyNode | null | undefined): boolean =>
  !!node && isTag(node) && HEADING_TAGS.has(node.name);

const UNREAD_TAGS = wordSet('head script style template iframe noembed noframes svg datalist');

/** Whether a reader of the page never sees this element's text. */
export const isUnread = (element: Element): boolean => UNREAD_TAGS.has(element.name);

/** Visits `root` and all below it in document order. It keeps its own stack, as a page may nest deeper than ours. */
export function walk(root: AnyNode, visitor: Visitor): void {
  const path: AnyNode[] = [];
  const nextChild: number[] = [];
  let node: AnyNode | undefined = root;
  for (;;) {
    if (!node) {
      nextChild.pop();
      const finished = path.pop();
      if (finished) visitor.leave?.(finished);
    } else if (visitor.enter(node) !== false) {
      path.push(node);
      nextChild.push(0);
    }
    const top = path.length - 1;
    const parent = path[top];
    if (!parent) return;
    node = hasChildren(parent) ? parent.children[nextChild[top]!++] : undefined;
  }
}

/** Calls `visit` on each element, except inside templates, whose content is not part of the page. */
export function eachElement(root: AnyNode, visit: (element: Element) => void): void {
  walk(root, {
    enter(node) {
      if (!isTag(node)) return hasChildren(node);
      visit(node);
      return node.name !== 'template';
    },
  });
}

export function findElement(root: AnyNode, matches: (element: Element) => boolean): Element | undefined {
  let found: Element | undefined;
  walk(root, {
    enter(node) {
      if (!found && isTag(node) && matches(node)) found = node;
      return !found;
    },
  });
  return found;
}

/** Every character of text below `root`, as written. */
export function rawText(root: AnyNode): string {
  let text = '';
  walk(root, {
    enter(node) {
      if (isText(node)) text += node.data;
      else if (isTag(node) && node.name === 'br') text += '\n';
    },
  });
  return text;
}

const MAX_SHORT_DEPTH = 4;
const MAX_SHORT_CHILDREN = 24;

/**
 * The text of a label or an exponent, with `marks` before the inner elements of those names. It is undefined for a
 * large tree, so that asking of every element in a page stays linear.
 */
export function shortText(node: AnyNode, marks?: ReadonlyMap<string, string>, depth = 0): string | undefined {
  if (isText(node)) return node.data;
  if (!isTag(node) || isUnread(node)) return '';
  if (depth > MAX_SHORT_DEPTH || node.children.length > MAX_SHORT_CHILDREN) return undefined;
  const parts = node.children.map((child) => shortText(child, marks, depth + 1));
  return parts.includes(undefined) ? undefined : ((depth > 0 && marks?.get(node.name)) || '') + parts.join('');
}

export const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** The words of a space-separated attribute. */
export const tokens = (value: string | undefined): string[] => value?.match(/\S+/g) ?? [];
