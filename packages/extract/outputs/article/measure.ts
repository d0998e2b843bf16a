import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import { BLOCK_TAGS, walk } from '../tree.js';
import { hintOf, type Hint } from './hints.js';

/** An element with the measure of its text. Lengths are in characters, white space left out. */
export interface Box {
  element: Element;
  parent: Box | undefined;
  children: Box[];
  hint: Hint;
  isBlock: boolean;
  length: number;
  linkLength: number;
  links: number;
  images: number;
  /** The text of a block that lies in no block below it. */
  ownText: string;
  ownLength: number;
  ownLinkLength: number;
}

/** One of these says about as much as three letters do. */
const IDEOGRAPHS = /[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]/g;

const lengthOf = (text: string): number => text.replace(/\s+/g, '').length + 2 * (text.match(IDEOGRAPHS)?.length ?? 0);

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
        parent: current,
        children: [],
        hint,
        isBlock: !current || BLOCK_TAGS.has(node.name),
        length: 0,
        linkLength: 0,
        links: isLink(node) ? 1 : 0,
        images: node.name === 'img' ? 1 : 0,
        ownText: '',
        ownLength: 0,
        ownLinkLength: 0,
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
      if (box.isBlock) blocks.pop();
      if (isLink(node)) openLinks--;
      current = box.parent;
      if (!current) return;
      current.length += box.length;
      current.linkLength += box.linkLength;
      current.links += box.links;
      current.images += box.images;
    },
  });
  return boxes;
}

const SENTENCE_END = /[.!?…。！？؟।](?:["'”’»)\s]|$)|[。！？]/;

/** How much running text a block holds of its own: long, punctuated and not made of links. */
export function ownProse({ element, ownText, ownLength, ownLinkLength }: Box): number {
  if (ownLength < 20 || ownLinkLength > ownLength * 0.7 || /^h\d$/.test(element.name)) return 0;
  return (ownLength - ownLinkLength - 10) * (SENTENCE_END.test(ownText) ? 1 : 0.4);
}
