// The prices that a page shows, and which of them is likeliest to be what its product costs.
import { contains, nameWordsOf, textIn, type Box, type Outline } from '../../outline/index.js';
import { ownTextOf } from '../../text.js';
import { looksLikePrice } from '../../values/looks-like-price.js';
import { priceTextOf } from '../../values/price-text.js';
import { parsePrice, type Price } from '../../values/price.js';
import { wordSet } from '../tree.js';

export interface ShownPrice extends Price {
  box: Box;
  /** Whether it is struck out, a saving, a cost of delivery or the like. */
  isOther: boolean;
  /** Whether its markup or its label calls it a price. */
  isNamed: boolean;
  score: number;
}

const MAX_TEXT_LENGTH = 50;
/** Characters of text from the heading, within which a product's own facts are mostly found. */
export const NEAR_LENGTH = 2500;

const STRUCK_TAGS = wordSet('del s strike');
const PRICE_NAME = /price|preis|prix|precio|prezzo|preco|prijs|cena|pris$/;
const CURRENT_NAME = /^(?:sale|current|final|now|special|our|offer|actual|main|deal|reduced)(?:price|)$/;
const OTHER_NAME =
  /^(?:old|was|before|previous|former|original|compare|list|rrp|msrp|uvp|strike\w*|crossed|through|save|savings?|shipping|delivery|unit|installments?|monthly|swatch|minicart|subtotal)(?:price|amount|)$/;
const OTHER_LABEL =
  /(?:\b(?:was|rrp|msrp|uvp|statt|save|saving|list price|regular price|shipping|delivery|versand|livraison|over|above|antes|économisez|risparmi|sparen)\b[^\d]{0,6}|\+ ?)$/i;
const OTHER_ENDING =
  /\d\D{0,5}(?:\boff\b|shipping|delivery|versand|livraison|\/ ?(?:100|kg|l\b|mo)|per (?:100|kg|l|month))/i;

/** An element and those close round it that hold little more than prices. */
function closeRound(box: Box): Box[] {
  const boxes = [box];
  for (let up = box.parent; up && up.length <= 3 * MAX_TEXT_LENGTH && boxes.length < 4; up = up.parent) boxes.push(up);
  return boxes;
}

function priceTextIn(box: Box, outline: Outline, holdsPrice: boolean): string | undefined {
  if (holdsPrice)
    return box.ownLength > 0 && looksLikePrice(ownTextOf(box.element), 20) ? ownTextOf(box.element) : undefined;
  const text = textIn(outline, box);
  const isBareAmount = /^\d[\d., ]{2,}$/.test(text) && nameWordsOf(box).at(-1) === 'price';
  if (!isBareAmount && !looksLikePrice(text, 20)) return undefined;
  // The cents, or the currency, may be in an element of their own.
  const whole = box.parent && box.parent.length <= box.length + 3 ? box.parent : box;
  return priceTextOf(whole.element);
}

/** The elements that are one of several like ones, each with a price and a link or heading: other products' cards. */
function cardsAmong(priced: Set<Box>, { boxes }: Outline, heading: Box | undefined): Set<Box> {
  const titled = new Set<Box>();
  for (const box of boxes.toReversed()) {
    const isTitle = /^h[2-6]$/.test(box.tag) || (box.tag === 'a' && /^[^#]/.test(box.element.attribs.href ?? ''));
    if ((isTitle || titled.has(box)) && box.parent) titled.add(box).add(box.parent);
  }
  const kindOf = (box: Box): string =>
    `${box.parent?.index} ${box.tag} ${box.markers.find(({ css }) => css[0] !== '#')?.css}`;
  const isCardLike = (box: Box): boolean => titled.has(box) && box.length < 600 && !(heading && contains(box, heading));
  const likes = [...priced].filter(isCardLike);
  const counts = new Map<string, number>();
  for (const box of likes) counts.set(kindOf(box), (counts.get(kindOf(box)) ?? 0) + 1);
  const cards = new Set(
    likes.filter(
      (box) => counts.get(kindOf(box))! >= (box.markers.length > 0 || (box.tag !== 'div' && box.tag !== 'tr') ? 2 : 3),
    ),
  );
  for (const box of boxes) if (box.parent && cards.has(box.parent)) cards.add(box);
  return cards;
}

function judge(box: Box, text: string, price: Price, outline: Outline, heading: Box | undefined): ShownPrice {
  const round = closeRound(box);
  const tight = round.filter(({ length }) => length <= box.length + 15);
  const before = outline.text.slice(Math.max(round.at(-1)!.start, box.start - 25), box.start) + /^\D*/.exec(text)![0];
  const label = before.replace(/\s*(?:\p{Sc}|[A-Z]{3} |)\s*$/u, ' ');
  const isStruck = ({ tag, element }: Box): boolean =>
    STRUCK_TAGS.has(tag) || /line-through/.test(element.attribs.style ?? '');
  const isOther =
    round.some(isStruck) ||
    tight.flatMap(nameWordsOf).some((word) => OTHER_NAME.test(word)) ||
    OTHER_LABEL.test(label) ||
    OTHER_ENDING.test(text);
  const isNamed =
    round.flatMap(nameWordsOf).some((word) => PRICE_NAME.test(word)) || PRICE_NAME.test(label.toLowerCase());
  const offset = box.start - (heading?.start ?? 0);
  const distance = offset < 0 ? 100 - 4 * offset : offset;
  const score =
    3 * Number(isNamed) +
    Number(tight.flatMap(nameWordsOf).some((word) => CURRENT_NAME.test(word))) +
    Number(tight.some(({ element }) => PRICE_NAME.test(element.attribs.id?.toLowerCase() ?? ''))) -
    3 * Number(box.isHidden) -
    2 * Number(box.isFurniture) -
    1.5 * Number(box.linkLength > 0) -
    Math.log2(1 + distance / 400);
  return { ...price, box, isOther, isNamed, score };
}

/** Best first, less those of other products. `cards` has the elements that belong to other products. */
export function shownPrices(outline: Outline, heading: Box | undefined): { prices: ShownPrice[]; cards: Set<Box> } {
  const priced = new Set<Box>();
  const found: ShownPrice[] = [];
  for (const box of outline.boxes.toReversed()) {
    const isShort = box.length > 0 && (priced.has(box) ? box.ownLength : box.length) <= MAX_TEXT_LENGTH;
    const text = isShort ? priceTextIn(box, outline, priced.has(box)) : undefined;
    const price = text === undefined ? null : parsePrice(text);
    if (price && price.amount > 0) found.push(judge(box, text!, price, outline, heading));
    if (price) priced.add(box);
    if (box.parent && priced.has(box)) priced.add(box.parent);
  }
  const cards = cardsAmong(priced, outline, heading);
  return { prices: found.filter(({ box }) => !cards.has(box)).sort((a, b) => b.score - a.score), cards };
}
