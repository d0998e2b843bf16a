import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import { BLOCK_TAGS, walk, wordSet } from '../tree.js';
import { hintOf, type Hint } from './hints.js';

/** An element with the measure of its text. Lengths are in characters, white space left out. */
export interface Box {
  element: Element;
  /** The box's place in document order, and that of the last box inside it. */
  index: number;
  lastIndex: number;
  parent: Box | undefined;
  children: Box[];
  hint: Hint;
  isBlock: boolean;
  length: number;
  linkLength: number;
  links: number;
  images: number;
  /** Quotations, code and tables: content that need not read like a paragraph. */
  exhibits: number;
  /** The text of a block that lies in no block below it. */
  ownText: string;
  ownLength: number;
  ownLinkLength: number;
  /** How much of `ownText` is running text. */
  ownProse: number;
  prose: number;
}

const EXHIBIT_TAGS = wordSet('blockquote pre table');

/** One of these says about as much as three letters do. */
const IDEOGRAPHS = /[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]/g;

const lengthOf = (text: string): number => text.replace(/\s+/g, '').length + 2 * (text.match(IDEOGRAPHS)?.length ?? 0);

const SENTENCE_END = /[.!?…。！？؟।](?:["'”’»)\s]|$)|[。！？]/;

/** How much running text a block holds of its own: long, punctuated and not made of links. */
function ownProse(box: Box): number {
  const { ownText, ownLength, ownLinkLength } = box;
  const unlinked = ownLength - ownLinkLength;
  if (unlinked < 20 || (unlinked < 80 && unlinked < ownLength * 0.3) || isHeading(box)) return 0;
  return (unlinked - 10) * (SENTENCE_END.test(ownText) ? 1 : 0.4);
}

export const contains = (outer: Box, inner: Box): boolean =>
  outer.index <= inner.index && inner.index <= outer.lastIndex;

export const isHeading = ({ element }: Box): boolean => /^h[1-6]$/.test(element.name);

/** A box for each element that may show text, every parent before its children. */
export function measure(root: AnyNode): Box[] {
  const boxes: Box[] = [];
  const blocks: Box[] = [];
  let current: Box | undefined;
  let openLinks = 0;
  const isLink = ({ name, attribs }: Element): boolean => name === 'a' && attribs.href !== undefined;

  const addText = (text: string): void => {
    const block = blocks.at(-1);
    if (!current || !block) return;
    const length = lengthOf(text);
    const linkLength = openLinks > 0 ? length : 0;
    current.length += length;
    current.linkLength += linkLength;
    block.ownText += text;
    block.ownLength += length;
    block.ownLinkLength += linkLength;
  };

  walk(root, {
    enter(node) {
      if (isText(node)) addText(node.data);
      if (!isTag(node)) return true;
      const hint = hintOf(node);
      if (hint === 'absent') return false;
      const box: Box = {
        element: node,
        index: boxes.length,
        lastIndex: boxes.length,
        parent: current,
        children: [],
        hint,
        isBlock: !current || BLOCK_TAGS.has(node.name),
        length: 0,
        linkLength: 0,
        links: isLink(node) ? 1 : 0,
        images: node.name === 'img' ? 1 : 0,
        exhibits: EXHIBIT_TAGS.has(node.name) ? 1 : 0,
        ownText: '',
        ownLength: 0,
        ownLinkLength: 0,
        ownProse: 0,
        prose: 0,
      };
      boxes.push(box);
      current?.children.push(box);
      current = box;
      if (box.isBlock) blocks.push(box);
      openLinks += box.links;
      return true;
    },
    leave(node) {
      if (!isTag(node) || !current) return;
      const box = current;
      box.ownProse = ownProse(box);
      box.prose += box.ownProse;
      box.lastIndex = boxes.length - 1;
      if (box.isBlock) blocks.pop();
      if (isLink(node)) openLinks--;
      current = box.parent;
      if (!current) return;
      current.length += box.length;
      current.linkLength += box.linkLength;
      current.prose += box.prose;
      current.links += box.links;
      current.images += box.images;
      current.exhibits += box.exhibits;
    },
  });
  return boxes;
}
