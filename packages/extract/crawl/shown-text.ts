import type { AnyNode } from 'domhandler';
import { foldOf } from '../html/nodes.js';
import type { Page } from '../page.js';
import { isElement, isText } from '../tree.js';

export const UNSEEN = new Set(['head', 'script', 'style', 'noscript', 'template', 'svg']);

/** Whether a page shows more than so many characters. It unfolds none of the tree, and reads no further than it must. */
export function showsMoreThan(page: Page, characters: number): boolean {
  let length = 0;
  const pending: AnyNode[] = page.document.children.slice(0, 1);
  for (let node; length <= characters && (node = pending.pop());) {
    if (node.next) pending.push(node.next);
    if (isText(node)) length += node.data.trim().length;
    if (!isElement(node) || UNSEEN.has(node.name)) continue;
    const fold = foldOf(node);
    if (fold) length += fold.folds.textLengthOf(fold.record, characters - length);
    else if (node.children[0]) pending.push(node.children[0]);
  }
  return length > characters;
}
