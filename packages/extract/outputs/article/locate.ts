import { wordSet } from '../tree.js';
import { ownProse, type Box } from './measure.js';

/** The running text in a box. */
export interface Prose {
  total: number;
  /** With the text of asides below the box discounted. */
  trusted: number;
  /** With text discounted as well for each level that it lies below the box: highest where paragraphs are siblings. */
  near: number;
  paragraphs: number;
}

const ASIDE_DISCOUNT = 0.25;
const LEVEL_DISCOUNT = 0.5;
const BODY_HINT_BONUS = 1.5;
/** These group paragraphs within a text, and so are not a level of the page's layout. */
const TEXT_GROUPS = wordSet('ul ol li dl dd blockquote tbody tr');

const discountOf = (box: Box): number => (box.hint === 'aside' ? ASIDE_DISCOUNT : 1);

export function weighProse(boxes: Box[]): Map<Box, Prose> {
  const weights = new Map<Box, Prose>();
  for (const box of boxes.toReversed()) {
    const own = ownProse(box);
    const prose = { total: own, trusted: own, near: own, paragraphs: own > 0 ? Math.ceil(own / 1000) : 0 };
    for (const child of box.children) {
      const below = weights.get(child)!;
      const isLevel = below.paragraphs > 1 && !TEXT_GROUPS.has(child.element.name);
      prose.total += below.total;
      prose.trusted += below.trusted * discountOf(child);
      prose.near += below.near * discountOf(child) * (isLevel ? LEVEL_DISCOUNT : 1);
      prose.paragraphs += below.paragraphs;
    }
    weights.set(box, prose);
  }
  return weights;
}

function densest(boxes: Box[], weights: Map<Box, Prose>): Box | undefined {
  const trust = new Map<Box | undefined, number>();
  let best: Box | undefined;
  let bestScore = 0;
  for (const box of boxes) {
    trust.set(box, (trust.get(box.parent) ?? 1) * discountOf(box));
    const unlinked = 1 - box.linkLength / (box.length || 1);
    const score = weights.get(box)!.near * trust.get(box)! * unlinked * (box.hint === 'body' ? BODY_HINT_BONUS : 1);
    if (score > 0 && score >= bestScore) [best, bestScore] = [box, score];
  }
  return best;
}

/** The element that holds the article: where paragraphs are densest, widened while that takes in more of the text. */
export function locateArticle(boxes: Box[], weights: Map<Box, Prose>): Box | undefined {
  let chosen = densest(boxes, weights);
  let below = chosen;
  let levels = 0;
  while (chosen && below?.parent && below.element.name !== 'article' && levels < 3) {
    const above: Box = below.parent;
    const held = weights.get(chosen)!.trusted;
    const gain = weights.get(above)!.trusted - held;
    if (above.length > below.length) levels++;
    const noise = above.linkLength - chosen.linkLength;
    if (gain > held * 0.4 && noise < gain * 0.4) chosen = above;
    below = above;
  }
  return chosen;
}
