import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import { isSelfLink } from '../heading-tools.js';
import { BLOCK_TAGS, HEADING_TAGS, walk, wordSet, type Skip } from '../tree.js';
import { asideWordIn, hintOf, isAbsent, isHidden, namingOf, type Hint, type Naming } from './hints.js';

/** An element with the measure of its text. Lengths are in characters, white space left out. */
export interface Box {
  element: Element;
  /** The box's place in document order, and that of the last box inside it. */
  index: number;
  lastIndex: number;
  parent: Box | undefined;
  children: Box[];
  /** The words of its classes and id, with commas between the names. */
  names: string;
  hint: Hint;
  isBlock: boolean;
  length: number;
  linkLength: number;
  links: number;
  images: number;
  headings: number;
  /** Buttons and form fields, whose own text is not measured. */
  controls: number;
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
const CONTROL_TAGS = wordSet('button input select textarea');

const isSpace = (code: number): boolean =>
  code <= 0x20 || code === 0xa0 || code === 0x3000 || (code >= 0x2000 && code <= 0x200b);
/** Kana, Han and Hangul: one of these says about as much as three letters do. */
const isIdeograph = (code: number): boolean =>
  (code >= 0x3040 && code <= 0x30ff) || (code >= 0x3400 && code <= 0x9fff) || (code >= 0xac00 && code <= 0xd7af);

function lengthOf(text: string): number {
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (!isSpace(code)) length += isIdeograph(code) ? 3 : 1;
  }
  return length;
}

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

export const isHeading = ({ element }: Box): boolean => HEADING_TAGS.has(element.name);

/** Returns the sum of `weigh` over any range of boxes in constant time. */
export function rangeSums(boxes: Box[], weigh: (box: Box) => number): (first: number, last: number) => number {
  const before = new Float64Array(boxes.length + 1);
  for (const box of boxes) before[box.index + 1] = before[box.index]! + weigh(box);
  return (first, last) => before[last + 1]! - before[first]!;
}

/** Returns the sum of `weigh` over any box and all in it in constant time. */
export function totals(boxes: Box[], weigh: (box: Box) => number): (box: Box) => number {
  const sum = rangeSums(boxes, weigh);
  return (box) => sum(box.index, box.lastIndex);
}

/** The outermost boxes below `root` that match, in document order. */
export function outermost(boxes: Box[], root: Box, matches: (box: Box) => boolean): Box[] {
  const found: Box[] = [];
  for (let index = root.index + 1; index <= root.lastIndex; index++) {
    const box = boxes[index]!;
    if (!matches(box)) continue;
    found.push(box);
    index = box.lastIndex;
  }
  return found;
}

/** For each box, whether it is one of `parts` or lies in one. */
export function inside(boxes: Box[], parts: Box[]): boolean[] {
  const marks = boxes.map(() => false);
  for (const part of parts) marks[part.index] = true;
  for (const { index, parent } of boxes) if (parent && marks[parent.index]) marks[index] = true;
  return marks;
}

export const proseIn = (boxes: Box[]): number => boxes.reduce((sum, box) => sum + box.ownProse, 0);
export const lengthIn = (boxes: Box[]): number => boxes.reduce((sum, box) => sum + box.ownLength, 0);

export const linkShare = (box: Box): number => box.linkLength / (box.length || 1);

const isLink = (element: Element): boolean =>
  element.name === 'a' && element.attribs.href !== undefined && !isSelfLink(element);

/** A page builder calls each piece of the text a "widget". A word that so much of the prose carries marks no aside. */
function doubtNames(boxes: Box[]): void {
  const namesakes = new Map<string, Box[]>();
  for (const box of boxes) {
    const word = box.hint === 'aside' && !isHidden(box.element) && asideWordIn(box.names);
    if (word && !namesakes.get(word)?.push(box)) namesakes.set(word, [box]);
  }
  for (const group of namesakes.values()) {
    const texts = group.filter((box) => box.prose > 0);
    const innermost = texts.filter((box, at) => !texts[at + 1] || !contains(box, texts[at + 1]!));
    if (innermost.length < 2 || innermost.reduce((sum, box) => sum + box.prose, 0) < boxes[0]!.prose / 2) continue;
    for (const box of group) box.hint = 'none';
  }
}

/** A box for each element that may show text, every parent before its children. */
export function measure(root: AnyNode, skip: Skip = isAbsent): Box[] {
  const boxes: Box[] = [];
  const blocks: Box[] = [];
  let current: Box | undefined;
  let openLinks = 0;
  const namings = new Map<string, Naming>();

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
      if (current && CONTROL_TAGS.has(node.name) && node.attribs.type !== 'hidden') current.controls++;
      if (skip(node)) return false;
      const naming = namingOf(node, namings);
      const box: Box = {
        element: node,
        index: boxes.length,
        lastIndex: boxes.length,
        parent: current,
        children: [],
        names: naming.names,
        hint: hintOf(node, naming),
        isBlock: !current || BLOCK_TAGS.has(node.name),
        length: 0,
        linkLength: 0,
        links: isLink(node) ? 1 : 0,
        images: node.name === 'img' ? 1 : 0,
        headings: HEADING_TAGS.has(node.name) ? 1 : 0,
        controls: 0,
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
      current.headings += box.headings;
      current.controls += box.controls;
      current.exhibits += box.exhibits;
    },
  });
  doubtNames(boxes);
  return boxes;
}
