// What a page shows a person of its product, apart from the price.
import { nameWordsOf, textIn, type Box, type Outline } from '../../outline/index.js';
import { wordsOf } from '../../outline/markers.js';
import { gtinOf, type Availability } from './declared.js';
import { NEAR_LENGTH } from './shown-prices.js';

export interface View {
  outline: Outline;
  heading: Box | undefined;
  /** The elements that belong to other products. */
  cards: Set<Box>;
}

const SKU_LABEL =
  /^(?:sku|(?:product|item|article|art\.?|catalog(?:ue)?|cat\.?|stock) ?(?:code|number|no\.?|nr\.?|id|#)|art(?:ikel)?\.?[- ]?(?:nr\.?|nummer)|bestellnummer|артикул|код товара|货号|商品番号|상품번호)(?: ?[:#：]+ ?| |$)/iu;
/** These may also stand before the maker's number, or a coupon's. */
const REFERENCE_LABEL =
  /^(?:part (?:number|no\.?)|(?:nr )?r[eé]f(?:\.|[eé]r[eê]nc(?:e|ia))?(?: produ[a-z]+|)|c[oó]d(?:igo|ice|e|\.)(?: (?:del? |do |)(?:produ[a-z]+|prodotto|art[a-zí]+)|)|k[oó]d(?: produktu)?|код)(?: ?[:#]+ ?| |$)/iu;
const GTIN_LABEL = /^(?:gtin|ean|upc|isbn|barcode)(?:[- ]?1[234]|)(?: ?: ?| |$)/i;
const BRAND_LABEL = /^(?:brand|manufacturer|marke|hersteller|marque|marca|merk|бренд)(?: ?: ?|$)/iu;
const CODE = /^(?=.*\d)[A-Za-z\d][\w./-]{1,39}$/;
const BUY_WORDS =
  /\b(?:add to (?:\w+ |)(?:cart|basket|bag|trolley)|buy(?: it)? now|pre-?order|warenkorb|au panier|al carrello|al carr(?:it)?o|la cesta|ao carrinho|winkelwagen|do koszyka|do košík[au]|comprar)\b|в корзину|купить|カートに|加入购物车|장바구니|구매하기/iu;
const STOCK_WORDS: [Availability, RegExp][] = [
  [
    'OutOfStock',
    /^(?:(?:currently|temporarily|sorry|sorry,|this (?:item|product) is) )*(?:out of stock|sold out|unavailable|not (?:available|in stock)|no longer available|discontinued|ausverkauft|nicht (?:mehr )?(?:verfügbar|lieferbar)|épuisé|(?:en )?rupture de stock|(?:actuellement )?indisponible|agotado|esgotado|esaurito|(?:attualmente )?non disponibile|uitverkocht|нет в наличии)(?: online)?[.!]?$/iu,
  ],
  ['PreOrder', /^(?:available (?:for|to) )?(?:pre-?order|vorbestellen|précommande)\b/iu],
  [
    'InStock',
    /^(?:(?:only )?\d+ (?:left )?|)(?:in stock|auf lager|en stock|em stock|op voorraad|в наличии)(?!\p{L})/iu,
  ],
];
const MAX_LINE_LENGTH = 80;

/** How much of a name is in a text, from 0 to 1. */
export function shareOfWords(name: string, text: string): number {
  const wordsIn = (written: string): string[] => written.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const [words, known] = [wordsIn(name), new Set(wordsIn(text))];
  return words.filter((word) => known.has(word)).length / Math.max(1, words.length);
}

/** The heading that names the product: the one most like the page's titles, as an `h1` may hold the shop's logo. */
export function findHeading(outline: Outline, titles: string): Box | undefined {
  const headings = outline.boxes.filter(({ tag, length }) => /^h[12]$/.test(tag) && length > 0 && length < 300);
  const scored = headings.slice(0, 100).map((box) => {
    const text = textIn(outline, box);
    const likeness = shareOfWords(text, titles) * Math.min(1, 0.4 + text.length / 40);
    return {
      box,
      score: likeness + (box.tag === 'h1' ? 0.5 : -0.4) - 0.3 * Number(box.isHidden || box.linkLength > 0),
    };
  });
  return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.box;
}

/** The short texts that belong to this product, in the page's order. */
function linesOf({ outline, cards }: View): { box: Box; text: string }[] {
  return outline.pieces
    .filter(({ box }) => !cards.has(box))
    .map((piece) => ({
      box: piece.box,
      text:
        piece.end - piece.start > MAX_LINE_LENGTH
          ? ''
          : textIn(outline, piece)
              .replace(/\p{Cf}/gu, '')
              .trim(),
    }))
    .filter(({ text }) => text !== ':');
}

const isNear = (box: Box, heading: Box | undefined): boolean =>
  heading !== undefined && box.start > heading.start - 200 && box.start < heading.end + NEAR_LENGTH;

export interface Shown {
  labelledSku?: string;
  /** A code in the page's address that the page also gives as a value, or one that it calls a reference. */
  otherCode?: string;
  gtin?: string;
  brand?: string;
  image?: string;
  availability?: Availability;
  canBuy: boolean;
}

function addressCodeOf(url: string, { outline, cards }: View, texts: string[]): string | undefined {
  const { pathname = '', search = '' } = URL.parse(url) ?? {};
  const codes = new Set(
    (pathname + search)
      .toLowerCase()
      .match(/[a-z\d]{6,}|\d{6,}/g)
      ?.flatMap((word) => [word, ...(word.match(/\d{6,}/g) ?? [])]),
  );
  const isCode = (text: string): boolean => /\d/.test(text) && codes.has(text.toLowerCase());
  const inText = texts.map((text) => text.replace(/^.*[:#] ?/, '')).find(isCode);
  const idsOf = (box: Box): string[] =>
    Object.entries(box.element.attribs).flatMap(([name, value]) => {
      const words = wordsOf(name === 'value' ? (box.element.attribs.name ?? '') : name).join('');
      return /sku|(?:product|item|article)s?(?:id|code|no)/.test(words) && !cards.has(box) ? [value] : [];
    });
  return inText ?? outline.boxes.flatMap(idsOf).find(isCode);
}

/** The picture that is described by the product's name, or that the markup calls the product's. */
function imageOf({ outline, heading, cards }: View): string | undefined {
  const name = heading ? textIn(outline, heading) : '';
  const images = outline.boxes.filter(
    (box) =>
      box.tag === 'img' && !box.isFurniture && !cards.has(box) && /^(?!data:)./.test(box.element.attribs.src ?? ''),
  );
  const isCalledSo = (box: Box | null): boolean =>
    box !== null && nameWordsOf(box).some((word) => /^(?:product|gallery|photo)$/.test(word));
  const image =
    images.find(({ element }) => shareOfWords(name, element.attribs.alt ?? '') > 0.6) ??
    images.find((box) => isCalledSo(box) || isCalledSo(box.parent));
  return image?.element.attribs.src;
}

export function readShown(view: View, url: string): Shown {
  const { outline, heading, cards } = view;
  const lines = linesOf(view);
  function labelled(label: RegExp, isValue: (text: string) => unknown): string | undefined {
    const values = lines.flatMap(({ box, text }, place) => {
      const written = label.exec(text)?.[0];
      const value = written && (text.slice(written.length) || lines[place + 1]?.text.replace(/^: ?/, ''));
      return value && isValue(value) ? [{ box, value }] : [];
    });
    return (
      values.find(({ box }) => !box.isHidden && !box.isFurniture) ?? values.find(({ box }) => isNear(box, heading))
    )?.value;
  }
  const near = outline.boxes.filter((box) => isNear(box, heading) && !cards.has(box) && !box.isHidden);
  const named = (word: string): string[] =>
    near.filter((box) => box.length <= 40 && nameWordsOf(box).at(-1) === word).map((box) => textIn(outline, box));
  const isBuyButton = (box: Box): boolean =>
    /^(?:button|input|a)$/.test(box.tag) &&
    box.length <= MAX_LINE_LENGTH &&
    !('disabled' in box.element.attribs) &&
    BUY_WORDS.test(textIn(outline, box) || (box.element.attribs.value ?? ''));
  const stock = lines
    .filter(({ box }) => isNear(box, heading) && !box.isHidden)
    .flatMap(({ text }) => STOCK_WORDS.filter(([, words]) => words.test(text.replace(/^availability: ?/i, ''))));
  return {
    labelledSku: labelled(SKU_LABEL, (text) => CODE.test(text)) ?? named('sku').find((text) => CODE.test(text)),
    otherCode:
      addressCodeOf(
        url,
        view,
        lines.map(({ text }) => text),
      ) ?? labelled(REFERENCE_LABEL, (text) => CODE.test(text)),
    gtin: gtinOf(labelled(GTIN_LABEL, gtinOf)),
    brand: labelled(BRAND_LABEL, Boolean) ?? named('brand').find(Boolean),
    image: imageOf(view),
    availability: stock[0]?.[0],
    canBuy: near.some(isBuyButton),
  };
}
