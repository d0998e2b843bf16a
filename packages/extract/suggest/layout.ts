// Tells the blocks that lay out one text, which are alike too, from the records of a list.
import { nameWordsOf, type Box, type Outline } from '../outline/index.js';
import { wordSet } from '../outputs/tree.js';

const ITEM_TAGS = wordSet('li tr dt article blockquote');
const ITEM_WORDS = wordSet('item comment post message reply entry result review quote card product');

const lowerMedian = (numbers: number[]): number => numbers.toSorted((a, b) => a - b)[(numbers.length - 1) >> 1]!;

function headingsIn({ index, lastIndex }: Box, { boxes }: Outline): Box[] {
  return boxes.slice(index, lastIndex + 1).filter(({ tag }) => /^h[1-6]$/.test(tag));
}

/** Whether one of them holds the page's text, and the others are what stands round it. */
export function holdsWholeText(records: Box[], outline: Outline): boolean {
  const [largest, ...others] = records.toSorted((a, b) => b.length - a.length);
  const rest = others.filter(({ index }) => index < largest!.index || index > largest!.lastIndex);
  if (largest!.length < 3 * rest.reduce((sum, { length }) => sum + length, 0)) return false;
  const headings = headingsIn(largest!, outline);
  const usual = rest.length > 0 ? lowerMedian(rest.map((box) => headingsIn(box, outline).length)) : 0;
  return headings.length > usual + 5 || (headings.some(({ tag }) => tag === 'h1') && headings.length > usual);
}

/** For elements with no linked title, price, number or date to show that they are records. */
export function isRunningText(
  records: Box[],
  { texts, hasImage }: { texts: number; hasImage: boolean },
  outline: Outline,
): boolean {
  const isItem = (box: Box): boolean => ITEM_TAGS.has(box.tag) || nameWordsOf(box).some((word) => ITEM_WORDS.has(word));
  if (records.every(isItem)) return false;
  const headings = records.map((record) => headingsIn(record, outline).length);
  const [usualHeadings, usualLength] = [lowerMedian(headings), lowerMedian(records.map(({ length }) => length))];
  if (hasImage) return Math.max(...headings) > usualHeadings + 2;
  const isTitledAlike = usualHeadings <= 2 && headings.every((count) => count === usualHeadings);
  const isSizedAlike = records.every(({ length }) => length <= 3 * usualLength && length >= usualLength / 3);
  return !isTitledAlike || (texts < 2 && (!isSizedAlike || usualLength > 200));
}
