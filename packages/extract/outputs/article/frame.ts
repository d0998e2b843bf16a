import { wordSet } from '../tree.js';
import { cardRuns } from './cards.js';
import type { Claims } from './claims.js';
import {
  isComments,
  isControls,
  isDeclaredFrame,
  isMenu,
  isNamedFrame,
  isReviews,
  isSuggestions,
} from './furniture.js';
import { isHidden } from './hints.js';
import { contains, inside, lengthIn, outermost, rangeSums, totals, type Box } from './measure.js';
import { isNotice } from './prune.js';

export interface Unframed {
  root: Box;
  dropped: Box[];
  /** Whether cards that lead to other pages are what this one is for. */
  isListing: boolean;
  inCard: boolean[];
}

/** Linked text says less of where the content is than other text. */
const LINK_DISCOUNT = 0.7;
/** A box with this share of the text stays, whatever it is called. */
const MAJOR_SHARE = 0.6;
const MIN_COPY_LENGTH = 30;
const MIN_ANSWERED_PROSE = 100;
/** Inside these, short lines, bare links and repeats are content. */
const VERBATIM_TAGS = wordSet('pre code');

/** The smallest box that the page calls its main part, if much of the text bears that out. */
function mainBox(boxes: Box[], weight: (box: Box) => number): Box {
  const page = boxes[0]!;
  const isCalledMain = ({ element: { name, attribs } }: Box): boolean => name === 'main' || attribs.role === 'main';
  return boxes.findLast((box) => isCalledMain(box) && weight(box) > weight(page) * 0.4) ?? page;
}

/** Paragraphs that a page holds twice, for wide and narrow screens or for an endless slider. */
function copiesAmong(boxes: Box[]): Box[] {
  const seen = new Set<string>();
  return boxes.filter((box) => {
    if (box.ownLength < MIN_COPY_LENGTH || box.ownLength < box.length || /^t[dh]$/.test(box.element.name)) return false;
    const text = box.ownText.replace(/\s+/g, '');
    if (seen.has(text)) return true;
    seen.add(text);
    return false;
  });
}

/** What stands before the headline, unless it is much of the page, and then the copies in what is left. */
function leftovers(kept: Box[], top: Box | undefined): Box[] {
  const early = top ? kept.filter((box) => box.lastIndex < top.index) : [];
  if (lengthIn(early) >= lengthIn(kept) * 0.3) return copiesAmong(kept);
  return [...early, ...copiesAmong(kept.filter((box) => !top || box.lastIndex >= top.index))];
}

interface Shelf {
  /** The cards in the longest run. */
  count: number;
  /** The text in cards, for each character of other prose. */
  ratio: number;
  /** The prose between the headline and the longest run. */
  lead: number;
}

/** A listing comes to its cards at once, whatever text follows them. Other pages say their own piece first. */
function listsCards(isProduct: boolean, { count, ratio, lead }: Shelf): boolean {
  const opensPage = count >= 8 && lead < 300;
  if (isProduct) return opensPage && ratio > 4;
  if (opensPage) return ratio > 0.1;
  return ratio > (lead > 600 ? 2.5 : 0.7);
}

/** All of a page but the site's frame round it: the main box, and what to leave out of that. */
export function withoutFrame(boxes: Box[], top: Box | undefined, { isProduct, isThread }: Claims): Unframed {
  const holdsTop = (box: Box): boolean => top !== undefined && contains(box, top);
  const declared = inside(
    boxes,
    boxes.filter((box) => isDeclaredFrame(box) && !holdsTop(box)),
  );
  const verbatim = inside(
    boxes,
    boxes.filter((box) => VERBATIM_TAGS.has(box.element.name)),
  );
  const weight = totals(boxes, (box) => (declared[box.index] ? 0 : box.ownLength - box.ownLinkLength * LINK_DISCOUNT));
  const root = mainBox(boxes, weight);
  const isMajor = (box: Box): boolean => holdsTop(box) || weight(box) > weight(root) * MAJOR_SHARE;
  const named = outermost(boxes, root, (box) => !declared[box.index] && !isMajor(box) && isNamedFrame(box));
  const plain = new Set(
    named.filter((box) => box.prose > 0 && box.links + box.controls === 0 && !isHidden(box.element)),
  );
  // Where plain paragraphs under such names are most of the page, the names mislead.
  const misleads = [...plain].reduce((sum, box) => sum + weight(box), 0) > weight(root) * MAJOR_SHARE;
  const frames = [
    ...outermost(boxes, root, (box) => declared[box.index]!),
    ...named.filter((box) => !(misleads && plain.has(box))),
  ];
  const framed = inside(boxes, frames);

  const runs = isThread ? [] : cardRuns(boxes).filter(({ holder }) => contains(root, holder) && !framed[holder.index]);
  const inCard = inside(
    boxes,
    runs.flatMap(({ cards }) => cards),
  );
  const cardLength = totals(boxes, (box) => (inCard[box.index] && !framed[box.index] ? box.ownLength : 0));
  const proseBetween = rangeSums(boxes, (box) => (inCard[box.index] || framed[box.index] ? 0 : box.ownProse));
  const otherProse = (box: Box): number => proseBetween(box.index, box.lastIndex);
  const [longest] = runs.toSorted((a, b) => b.cards.length - a.cards.length);
  const isListing =
    longest !== undefined &&
    listsCards(isProduct, {
      count: longest.cards.length,
      ratio: cardLength(root) / otherProse(root),
      lead: proseBetween((top ?? root).index, longest.holder.index),
    });
  const teasers = new Set(isListing ? [] : runs.filter((run) => run.linked).flatMap(({ cards }) => cards));
  const followsText = (box: Box): boolean => otherProse(root) - otherProse(box) > 300;

  // With no text for them to answer, comments are what the page is for.
  const commentProse = outermost(boxes, root, isComments).reduce((sum, box) => sum + otherProse(box), 0);
  const hasOwnText = isListing || isProduct || otherProse(root) - commentProse > MIN_ANSWERED_PROSE;

  const isDropped = (box: Box): boolean => {
    if (box.length === 0 || holdsTop(box) || verbatim[box.index]) return false;
    if (framed[box.index] || teasers.has(box) || (isProduct && isReviews(box))) return true;
    if (!isThread && hasOwnText && isComments(box) && followsText(box)) return true;
    if (isMajor(box) || (isListing && cardLength(box) > cardLength(root) * 0.3)) return false;
    if (isListing && inCard[box.index])
      return inCard[box.parent!.index]! && box.length < 60 && box.headings === 0 && isControls(box);
    if (isMenu(box)) return !(isListing && cardLength(box) > box.length / 2);
    return (
      isSuggestions(box) ||
      isControls(box) ||
      isNotice(box) ||
      (!isThread && !isListing && isReviews(box) && followsText(box))
    );
  };
  const dropped = outermost(boxes, root, isDropped);
  const gone = inside(boxes, dropped);
  const kept = boxes.slice(root.index, root.lastIndex + 1).filter(({ index }) => !gone[index] && !verbatim[index]);
  return {
    root,
    isListing,
    inCard,
    dropped: [...dropped, ...leftovers(kept, top && contains(root, top) ? top : undefined)],
  };
}
