// A page's shown elements with their measures, from one walk, so that no later step has to walk a subtree for its text.
import type { Document, Element } from 'domhandler';
import { isHidden } from '../outputs/article/hints.js';
import { BLOCK_TAGS, isUnread, walk, wordSet } from '../outputs/tree.js';
import { isElement, isText } from '../tree.js';
import { markerReader, wordsOf, type Marker } from './markers.js';

export interface Box {
  element: Element;
  tag: string;
  markers: Marker[];
  parent: Box | null;
  children: Box[];
  /** Among its siblings of the same tag, from 1. */
  position: number;
  /** Its place in `Outline.boxes`, and that of its last descendant. */
  index: number;
  lastIndex: number;
  /** Where its text is in `Outline.text`. */
  start: number;
  end: number;
  /** Characters of text: in all, outside its child elements, and in links. */
  length: number;
  ownLength: number;
  linkLength: number;
  images: number;
  /** Whether it is in a menu, a footer, a sidebar or the like. */
  isFurniture: boolean;
  isHidden: boolean;
}

/** A text node that is more than white space. */
export interface Piece {
  box: Box;
  start: number;
  end: number;
}

export interface Outline {
  /** In document order. */
  boxes: Box[];
  pieces: Piece[];
  /** All the shown text on one line. */
  text: string;
}

const CONTROLS = wordSet('select textarea');
const FURNITURE_TAGS = wordSet('nav footer aside header menu dialog');
const FURNITURE_ROLES = wordSet('navigation contentinfo complementary banner menu menubar dialog tablist');
const MENU_WORDS = wordSet(`
  nav navbar navigation subnav topnav menu menus submenu megamenu dropdown breadcrumb breadcrumbs crumbs pagination
  pager paging tags tagcloud cloud toc tabs toolbar social share header masthead topbar categories languages`);
const SIDE_WORDS = wordSet(`
  footer sidebar related similar recommended recommendations cookie cookies consent modal popup facets filters
  navheader navfooter`);

export const textIn = ({ text }: Outline, { start, end }: Box | Piece): string => text.slice(start, end).trim();

export const contains = (outer: Box, inner: Box): boolean =>
  outer.index <= inner.index && inner.index <= outer.lastIndex;

export const nameWordsOf = (box: Box): string[] => box.markers.flatMap(({ name }) => wordsOf(name));

const proseLength = (box: Box): number => box.length - box.linkLength;

/** Such names are also put on wrappers of the whole page, so what holds its heading or most of its prose is spared. */
function isFurniture(box: Box, root: Box, heading: Box | undefined): boolean {
  if (box.tag === 'nav' || FURNITURE_ROLES.has(box.element.attribs.role ?? '')) return true;
  const isMostlyLinks = box.linkLength > box.length / 2;
  const holdsProse = !isMostlyLinks && proseLength(box) > proseLength(root) / 2;
  if (FURNITURE_TAGS.has(box.tag)) return box.tag === 'footer' || !holdsProse;
  if (holdsProse || box.tag === 'body' || box.tag === 'main' || (heading && contains(box, heading))) return false;
  const words = nameWordsOf(box);
  if (words.some((word) => SIDE_WORDS.has(word))) return true;
  // A card's own "header" or "tags" is mostly a link too, but has few of them.
  return isMostlyLinks && words.some((word) => MENU_WORDS.has(word));
}

function markFurniture(boxes: Box[]): void {
  const main = boxes.find(({ tag }) => tag === 'main');
  const heading = boxes.find((box) => box.tag === 'h1' && (!main || contains(main, box))) ?? main;
  for (const box of boxes) {
    if (box.parent) box.isFurniture = box.parent.isFurniture || isFurniture(box, boxes[0]!, heading);
  }
}

export function outlineOf(document: Document): Outline {
  const markersOf = markerReader();
  const [boxes, pieces, parts]: [Box[], Piece[], string[]] = [[], [], []];
  const tagCounts = [new Map<string, number>()];
  let current: Box | null = null;
  let [offset, openLinks, endsInSpace] = [0, 0, true];

  function write(text: string): void {
    const part = endsInSpace ? text.trimStart() : text;
    if (!part) return;
    parts.push(part);
    offset += part.length;
    endsInSpace = part.endsWith(' ');
  }

  function addText(box: Box, data: string): void {
    const text = data.replace(/\s+/g, ' ');
    const { length } = text.trim();
    write(text);
    if (length === 0) return;
    const end = offset - Number(endsInSpace);
    pieces.push({ box, start: end - length, end });
    box.length += length;
    box.ownLength += length;
    if (openLinks > 0) box.linkLength += length;
  }

  function open(element: Element): void {
    const { name: tag } = element;
    const counts = tagCounts.at(-1)!;
    counts.set(tag, (counts.get(tag) ?? 0) + 1);
    tagCounts.push(new Map());
    if (BLOCK_TAGS.has(tag) || tag === 'br' || tag === 'button') write(' ');
    if (tag === 'a') openLinks++;
    const box: Box = {
      element,
      tag,
      markers: markersOf(element),
      parent: current,
      children: [],
      position: counts.get(tag)!,
      index: boxes.length,
      lastIndex: boxes.length,
      start: offset,
      end: offset,
      length: 0,
      ownLength: 0,
      linkLength: 0,
      images: Number(tag === 'img'),
      isFurniture: false,
      isHidden: Boolean(current?.isHidden) || isHidden(element),
    };
    current?.children.push(box);
    boxes.push((current = box));
  }

  function close(box: Box): void {
    tagCounts.pop();
    box.end = offset;
    box.lastIndex = boxes.length - 1;
    if (BLOCK_TAGS.has(box.tag) || box.tag === 'button') write(' ');
    if (box.tag === 'a') openLinks--;
    current = box.parent;
    if (!current) return;
    current.length += box.length;
    current.linkLength += box.linkLength;
    current.images += box.images;
  }

  walk(document, {
    enter(node) {
      if (isText(node) && current) addText(current, node.data);
      if (!isElement(node)) return 'children' in node;
      if (isUnread(node) || CONTROLS.has(node.name)) return false;
      open(node);
      return true;
    },
    leave(node) {
      if (current && node === current.element) close(current);
    },
  });
  markFurniture(boxes);
  return { boxes, pieces, text: parts.join('') };
}
