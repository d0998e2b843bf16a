import { wordSet } from '../tree.js';
import { contains, rangeSums, type Box } from './measure.js';

export interface Location {
  article: Box;
  /** The part of the article where paragraphs are densest. */
  core: Box;
}

const ASIDE_DISCOUNT = 0.35;
const FOREIGN_DISCOUNT = 0.15;
const LEVEL_DISCOUNT = 0.5;
const BODY_HINT_BONUS = 1.5;
const BEFORE_HEADLINE_DISCOUNT = 0.5;
/** A text that starts after this much other prose below the headline counts half. */
const HALVING_DISTANCE = 2000;
const MAX_WIDENING_LEVELS = 4;
/** These group paragraphs within a text, and so are not a level of the page's layout. */
const TEXT_GROUPS = wordSet('ul ol li dl dd blockquote tbody tr');

/** How far the prose in each box is believed, by what it and the boxes round it are called. */
function trustIn(boxes: Box[], headline: Box | undefined): number[] {
  const trust: number[] = [];
  for (const box of boxes) {
    const outer = box.parent ? trust[box.parent.index]! : 1;
    // Whatever it is called, a box with both the headline and a text in it wraps the article.
    const wrapsArticle = headline && contains(box, headline) && box.prose > 400;
    if (box.hint === 'foreign' && !wrapsArticle) trust.push(outer * FOREIGN_DISCOUNT);
    else trust.push(box.hint === 'aside' && !wrapsArticle ? Math.min(outer, ASIDE_DISCOUNT) : outer);
  }
  return trust;
}

/** Older pages keep a whole text in one block, parted by line breaks. */
function ownParagraphs({ element, ownProse, children }: Box): number {
  if (ownProse === 0) return 0;
  const breaks = element.name === 'p' ? 0 : children.filter((child) => child.element.name === 'br').length;
  return Math.ceil(ownProse / 1000) + Math.floor(breaks / 2);
}

/** Prose discounted for each level that it lies below a box, which is highest where paragraphs are siblings. */
function nearProse(boxes: Box[], trust: number[]): number[] {
  const paragraphs = rangeSums(boxes, ownParagraphs);
  const near = boxes.map((box) => box.ownProse * trust[box.index]!);
  for (const { parent, element, index, lastIndex } of boxes.toReversed()) {
    const isLevel = paragraphs(index, lastIndex) > 1 && !TEXT_GROUPS.has(element.name);
    if (parent) near[parent.index]! += near[index]! * (isLevel ? LEVEL_DISCOUNT : 1);
  }
  return near;
}

/** Paragraphs of one text are marked up alike, even when advertisements split them among several wrappers. */
function styleOf(box: Box): string {
  const firstClass = (box: Box | undefined): string =>
    /\S+/.exec(box?.element.attribs.class?.slice(0, 100) ?? '')?.[0] ?? '';
  const { element, parent } = box;
  if (firstClass(box)) return `${element.name}.${firstClass(box)}`;
  return `${firstClass(parent) || firstClass(parent?.parent) || parent?.element.name} ${element.name}`;
}

function commonestStyle(boxes: Box[]): string | undefined {
  const amounts = new Map<string, number>();
  for (const box of boxes) {
    if (box.ownProse > 0) amounts.set(styleOf(box), (amounts.get(styleOf(box)) ?? 0) + box.ownProse);
  }
  return [...amounts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** Moves out from the densest box for as long as that takes in more of the same text. */
function widen(core: Box, boxes: Box[], trust: number[]): Box {
  const style = commonestStyle(boxes.slice(core.index, core.lastIndex + 1));
  const trusted = (box: Box): number => (trust[box.index]! >= trust[core.index]! ? box.ownProse : 0);
  const prose = rangeSums(boxes, trusted);
  const alike = rangeSums(boxes, (box) => (box.ownProse > 0 && styleOf(box) === style ? trusted(box) : 0));

  let chosen = core;
  let levels = 0;
  for (let below = core; below.parent && levels < MAX_WIDENING_LEVELS; below = below.parent) {
    if (below.element.name === 'article' || below.element.name === 'body') break;
    const above = below.parent;
    if (above.length > below.length) levels++;
    const held = prose(chosen.index, chosen.lastIndex);
    const gain = prose(above.index, above.lastIndex) - held;
    const alikeGain = alike(above.index, above.lastIndex) - alike(chosen.index, chosen.lastIndex);
    const noise = above.linkLength - chosen.linkLength;
    const continuesText = alikeGain > gain * 0.6 && alikeGain > held * (above.element.name === 'body' ? 0.25 : 0.03);
    const addsMuch = chosen.hint !== 'body' && gain > held * 0.5 && noise < gain * 0.3;
    if (continuesText || addsMuch) chosen = above;
  }
  return chosen;
}

/** Undefined when the page has no running text. */
export function locateArticle(boxes: Box[], headline: Box | undefined): Location | undefined {
  const trust = trustIn(boxes, headline);
  const near = nearProse(boxes, trust);
  const prose = rangeSums(boxes, (box) => (headline && contains(box, headline) ? 0 : box.ownProse * trust[box.index]!));
  const closeness = (box: Box): number => {
    if (!headline || contains(box, headline)) return 1;
    if (box.index < headline.index) return BEFORE_HEADLINE_DISCOUNT;
    return Math.max(0.3, 1 / (1 + prose(headline.index, box.index - 1) / HALVING_DISTANCE));
  };

  let core: Box | undefined;
  let bestScore = 0;
  for (const box of boxes) {
    const unlinked = 1 - box.linkLength / (box.length || 1);
    const score = near[box.index]! * unlinked * closeness(box) * (box.hint === 'body' ? BODY_HINT_BONUS : 1);
    if (score > 0 && score >= bestScore) [core, bestScore] = [box, score];
  }
  // One long paragraph can outscore its parent, whose short lines and links belong to the text as well.
  if (core?.element.name === 'p') core = core.parent;
  return core && { article: widen(core, boxes, trust), core };
}
