// Lays records over one another, to find the places where each has a value.
import { BLOCK_TAGS, wordSet } from '../outputs/tree.js';
import { isText } from '../tree.js';
import { ownTextOf } from '../text.js';
import { STYLE_COST } from '../outline/markers.js';
import { looksLikePrice } from '../values/looks-like-price.js';
import { priceTextOf } from '../values/price-text.js';
import { isStruck } from '../values/value-text.js';
import { nameWordsOf, textIn, type Box, type Outline } from '../outline/index.js';

/** The element at one place, for each record that has one. */
export type Cells = (Box | undefined)[];

export interface Column {
  cells: Cells;
  /** Where the value is, if not in the text. */
  attr?: string;
  /** Whether it is the text outside the cell's child elements. */
  isOwnText?: boolean;
  /** Whether each cell is one price, whatever else it shows. */
  isPrice?: boolean;
  values: string[];
}

const PROSE_TAGS = wordSet('p ul ol blockquote pre div span font b i em strong');
export const IMAGE_ATTRIBUTES = ['data-src', 'data-original', 'data-lazy-src', 'src'];
const MIN_FILL = 0.3;
const MAX_DEPTH = 24;
const MAX_COLUMNS = 120;
/** Longer text is prose, whose links and emphasis are no fields. */
const MAX_LINE_LENGTH = 100;

export const filledOf = (cells: Cells): Box[] => cells.filter((cell) => cell !== undefined);

export const fillOf = ({ values }: Column): number => values.filter(Boolean).length / values.length;

const sumOf = (boxes: Box[], measure: (box: Box) => number): number =>
  boxes.reduce((sum, box) => sum + measure(box), 0);

const hasContent = (box: Box): boolean => box.length + box.images > 0 || box.tag === 'a' || box.tag === 'time';

/** Children go together by the marker that most parents have, or else by their order among those of their tag. */
function alignChildren(childLists: Box[][]): Cells[] {
  const counts = new Map<string, { parents: number; total: number; last: number }>();
  childLists.forEach((children, record) => {
    for (const { css } of children.flatMap(({ markers }) => markers)) {
      const count = counts.get(css) ?? { parents: 0, total: 0, last: -1 };
      counts.set(css, { parents: count.parents + Number(count.last !== record), total: count.total + 1, last: record });
    }
  });
  const worthOf = (css: string): number => {
    const { parents, total } = counts.get(css)!;
    return parents < 2 ? 0 : parents * (0.5 + parents / total);
  };
  const aligned = new Map<string, Cells>();
  childLists.forEach((children, record) => {
    const seen = new Map<string, number>();
    for (const child of children) {
      const [best] = child.markers.toSorted((a, b) => worthOf(b.css) - worthOf(a.css));
      const marker = best && worthOf(best.css) > 0 && child.tag !== 'td' ? best : undefined;
      const kind = marker?.css ?? child.tag;
      const place = seen.get(kind) ?? 0;
      seen.set(kind, place + 1);
      const isOneOfMany = marker ? marker.cost < STYLE_COST && place > 3 : child.tag !== 'td' && place > 5;
      if (isOneOfMany) continue;
      const key = `${kind} ${place}`;
      if (!aligned.has(key))
        aligned.set(
          key,
          childLists.map(() => undefined),
        );
      aligned.get(key)![record] = child;
    }
  });
  return [...aligned.values()];
}

/** Whether the elements' content is written freely, in paragraphs or items whose number differs from one to the next. */
function isFreeText(boxes: Box[]): boolean {
  const isLoose = (child: Box): boolean =>
    child.length > 0 && (child.tag === 'p' || child.markers.length === 0) && PROSE_TAGS.has(child.tag);
  const loose = boxes.map(({ children }) => children.filter(isLoose));
  const shapes = new Set(loose.map((children) => children.map(({ tag, markers }) => tag + markers[0]?.css).join()));
  const shares = boxes.map((box, place) => (box.ownLength + sumOf(loose[place]!, ({ length }) => length)) / box.length);
  const isTitled = boxes.every(({ children }) => children.some(({ tag }) => /^h\d$/.test(tag)));
  return !isTitled && shapes.size > 1 && shares.filter((share) => share > 0.6).length > boxes.length / 2;
}

/** Whether they are several of one thing, as a record's tags or authors are. */
function isSeries(boxes: Box[]): boolean {
  const kinds = new Set(boxes.flatMap(({ children }) => children.map(({ tag, markers }) => tag + markers[0]?.css)));
  const counts = new Set(boxes.map(({ children }) => children.length));
  return kinds.size === 1 && counts.size > 1 && boxes.some(({ children }) => children.length > 1);
}

/** As the word that a search marks in each of its results is. */
const isAmidWords = ({ tag, element: { prev, next } }: Box): boolean =>
  !BLOCK_TAGS.has(tag) && [prev, next].every((node) => node && isText(node) && /\p{L}/u.test(node.data));

/** Whether the text that is not their own is in children that nearly all of them have, such as a label or a date. */
function hasFixedParts(boxes: Box[], childLists: Box[][]): boolean {
  const parts = alignChildren(childLists).map((cells) => filledOf(cells).filter(({ length }) => length > 0));
  const fixed = parts.filter((part) => part.length >= 0.9 * boxes.length).flat();
  const own = sumOf(boxes, ({ ownLength }) => ownLength);
  const rest = sumOf(boxes, ({ length }) => length) - own - sumOf(fixed, ({ length }) => length);
  const isApart = ({ tag, markers, parent, start }: Box): boolean =>
    tag !== 'p' && (markers.length > 0 || start <= parent!.start + 1);
  if (own > MAX_LINE_LENGTH * 0.6 * boxes.length && fixed.filter(isAmidWords).length > boxes.length / 2) return false;
  return rest < own / 10 && fixed.some(isApart) && !fixed.some(({ tag }) => tag === 'sup' || tag === 'p');
}

function attributeColumn(cells: Cells, attr: string): Column[] {
  const values = cells.map((cell) => cell?.element.attribs[attr]?.trim() ?? '');
  const usable = values.map((value) => (/^(?:#|javascript:|data:|$)/i.test(value) ? '' : value));
  return usable.some(Boolean) ? [{ cells, attr, values: usable }] : [];
}

function attributeColumns(cells: Cells, tag: string): Column[] {
  if (tag === 'a') return attributeColumn(cells, 'href');
  return tag === 'img' ? IMAGE_ATTRIBUTES.flatMap((attr) => attributeColumn(cells, attr)).slice(0, 1) : [];
}

/** A price in parts, with its cents raised or an old price struck out, is read whole: no part of it is the price. */
function isPriceInParts(boxes: Box[], { boxes: all }: Outline): boolean {
  if (boxes.some(({ length, images }) => length > 2 * MAX_LINE_LENGTH || images > 0)) return false;
  const isPart = ({ tag, element }: Box): boolean => tag === 'sup' || isStruck(element);
  if (!boxes.some(({ index, lastIndex }) => all.slice(index + 1, lastIndex + 1).some(isPart))) return false;
  const isPrice = (box: Box): boolean => {
    const text = priceTextOf(box.element);
    return looksLikePrice(text) || (nameWordsOf(box).includes('price') && /\p{Sc}/u.test(text));
  };
  return boxes.filter(isPrice).length >= 0.8 * boxes.length;
}

export function textColumn(outline: Outline, cells: Cells): Column {
  return { cells, values: cells.map((cell) => (cell ? textIn(outline, cell) : '')) };
}

/** The columns of some records, in the page's order. `trails` has the siblings that belong to each, as a `dt` has a `dd`. */
export function columnsOf(outline: Outline, records: Box[], trails: Box[][]): Column[] {
  const columns: Column[] = [];

  function visitChildren(childLists: Box[][], depth: number, isInValue: boolean): void {
    for (const cells of alignChildren(childLists)) visit(cells, depth + 1, isInValue);
  }

  function visit(cells: Cells, depth: number, isInValue: boolean): void {
    const boxes = filledOf(cells).filter(hasContent);
    if (boxes.length < Math.max(2, records.length * MIN_FILL) || depth > MAX_DEPTH) return;
    if (columns.length >= MAX_COLUMNS) return;
    const { tag, markers } = boxes[0]!;
    const texts = boxes.filter(({ length }) => length > 0);
    if (depth > 0 && isPriceInParts(texts, outline)) {
      columns.push({ ...textColumn(outline, cells), isPrice: true });
      return;
    }
    const ownShare = sumOf(texts, (box) => box.ownLength / box.length) / texts.length;
    const isLine = sumOf(texts, ({ length }) => length) <= MAX_LINE_LENGTH * texts.length;
    const isMany = depth > 0 && isLine && isSeries(texts);
    const isValue = ownShare > 0.25 || isMany || tag === 'time' || (tag !== 'tr' && isFreeText(texts));
    const isNamed = markers.length > 0 || tag === 'a' || tag === 'time' || /^h\d$/.test(tag);
    const childLists = cells.map((cell) => cell?.children ?? []);
    const isOwnText = isValue && !isMany && ownShare > 0.25 && hasFixedParts(texts, childLists);
    if (isOwnText)
      columns.push({ cells, isOwnText, values: cells.map((cell) => (cell ? ownTextOf(cell.element) : '')) });
    else if (isValue && (!isInValue || isNamed)) columns.push(textColumn(outline, cells));
    columns.push(...attributeColumns(cells, tag));
    if (isMany || (isValue && !isOwnText && !isLine && depth > 0)) return;
    visitChildren(childLists, depth, isInValue || (isValue && !isOwnText));
  }

  visit(records, 0, false);
  visitChildren(trails, 0, false);
  return columns;
}
