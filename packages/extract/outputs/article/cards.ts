import { tokens } from '../tree.js';
import { linkShare, type Box } from './measure.js';

const MIN_CARDS = 3;
const MAX_CARD_LENGTH = 900;
const MAX_CARD_LINKS = 20;

/** A short block that presents another page: a link, with a picture, a title or a description. */
function mayBeCard(box: Box): boolean {
  if (box.links === 0 || box.links > MAX_CARD_LINKS || box.length < 10 || box.length > MAX_CARD_LENGTH) return false;
  if (box.element.name === 'p' || box.ownLength - box.ownLinkLength > 60) return false;
  if (box.images > 0) return box.linkLength > 0 || box.headings > 0 || box.prose < box.length / 2;
  if (box.linkLength <= 20) return false;
  if (box.headings > 0) return box.linkLength / box.links > 12;
  const isDescribed = box.ownLength === 0 && box.length - box.linkLength > 10;
  return isDescribed && box.links < 8 && box.prose < box.length * 0.6;
}

const shapeOf = ({ element }: Box): string =>
  `${element.name} ${tokens(element.attribs.class)[0]?.replace(/\d+/g, '')}`;

export interface CardRun {
  holder: Box;
  cards: Box[];
  /** Whether the cards' words are mostly there to be clicked. */
  linked: boolean;
}

/** Runs of like cards side by side, as in a shop's shelf, an index of posts or a strip of suggestions. */
export function cardRuns(boxes: Box[]): CardRun[] {
  const runs: CardRun[] = [];
  for (const holder of boxes) {
    if (holder.children.length < MIN_CARDS || holder.links < MIN_CARDS) continue;
    const byShape = new Map<string, Box[]>();
    for (const child of holder.children.filter(mayBeCard)) {
      const shape = shapeOf(child);
      if (!byShape.get(shape)?.push(child)) byShape.set(shape, [child]);
    }
    for (const cards of byShape.values()) {
      const linked = cards.filter((card) => linkShare(card) > 0.25).length > cards.length / 2;
      if (cards.length >= MIN_CARDS) runs.push({ holder, cards, linked });
    }
  }
  return runs;
}
