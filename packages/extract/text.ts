import type { AnyNode, Element } from 'domhandler';
import { isElement, isText, nextNode } from './tree.js';

const BLOCKS = new Set(
  `address article aside blockquote body br button caption center dd details dialog dir div dl dt fieldset figcaption
  figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr legend li listing main menu nav noscript ol optgroup option
  p pre search section select summary table tbody td textarea tfoot th thead title tr ul xmp`.split(/\s+/),
);

/** Their content is source code, or markup that a browser never shows. */
const UNSHOWN = new Set(['script', 'style', 'template', 'iframe', 'noembed', 'noframes']);

const HTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

export function collapseSpace(text: string): string {
  return /[^\S ]| {2}/.test(text) ? text.replace(/\s+/g, ' ').trim() : text.trim();
}

/** In XML, `<style>` and `<script>` are as likely to be data as any other element. */
export function isUnshown(element: Element): boolean {
  return UNSHOWN.has(element.name) && (element.type !== 'tag' || element.namespace === HTML_NAMESPACE);
}

export interface TextOptions {
  /** Leaves out an element with all that is in it. */
  skips?: (element: Element) => boolean;
  /** Text to put before an element. */
  markOf?: (element: Element) => string | undefined;
  /** What stands where blocks meet, in place of a space. */
  gap?: string;
  /** Whether an inline element is parted from its neighbours as a block is. */
  standsApart?: (element: Element) => boolean;
}

/** `10<sup>6</sup>` is not 106. */
function isRaisedNumber(element: Element, before: string): boolean {
  if (element.name !== 'sup' || !/\d/.test(before.at(-1) ?? '')) return false;
  let first: AnyNode | undefined = element;
  while (first && isElement(first)) first = first.children[0];
  return first !== undefined && isText(first) && /^[-+−–]?\d/.test(first.data);
}

/** The text on one line: white space collapsed, a space where blocks meet, and no script or style within it. */
export function textOf(root: AnyNode, options?: TextOptions): string {
  if (!('children' in root)) return collapseSpace(root.data);
  let text = '';
  // Kept apart, since a look at the end of `text` would copy the whole of it.
  let lastPiece = '';
  const gap = options?.gap ?? ' ';
  let node: AnyNode | null = root.children[0] ?? null;
  while (node) {
    if (isText(node)) {
      text += lastPiece = node.data;
    } else if (isElement(node) && !isUnshown(node) && !options?.skips?.(node)) {
      if (BLOCKS.has(node.name) || options?.standsApart?.(node)) text += lastPiece = gap;
      const mark = options?.markOf?.(node) ?? (isRaisedNumber(node, lastPiece) ? '^' : '');
      if (mark) text += lastPiece = mark;
      if (node.children[0]) {
        node = node.children[0];
        continue;
      }
    }
    while (!node.next && node.parent && node.parent !== root) {
      node = node.parent;
      if (BLOCKS.has((node as Element).name) || options?.standsApart?.(node as Element)) text += lastPiece = gap;
    }
    node = node.next;
  }
  return collapseSpace(text);
}

/** The text of the node itself, leaving out that of its child elements. */
export function ownTextOf(node: AnyNode): string {
  if (!('children' in node)) return collapseSpace(node.data);
  const parts = node.children.map((child) => {
    if (isText(child)) return child.data;
    return isElement(child) && BLOCKS.has(child.name) ? ' ' : '';
  });
  return collapseSpace(parts.join(''));
}

/** Every character of text under the node, as written: the DOM's `textContent`. */
export function rawTextOf(root: AnyNode): string {
  if (!('children' in root)) return root.data;
  let text = '';
  for (let node = nextNode(root, root); node; node = nextNode(node, root)) {
    if (isText(node)) text += node.data;
  }
  return text;
}
