import type { Document } from 'domhandler';
import { outlineOf, textIn, type Box } from '../../outline/index.js';
import { elementsUnder } from '../../tree.js';
import type { Price } from '../../values/price.js';
import { jsonLdItems } from '../json-ld.js';
import { metaContents } from '../metadata.js';
import { readMicrodata } from '../microdata.js';
import type { OutputPage } from '../page.js';
import { rawText } from '../tree.js';
import { resolveUrl } from '../urls.js';
import { declaredInMeta, declaredProducts, type Availability, type Declared, type Offer } from './declared.js';
import { NEAR_LENGTH, shownPrices, type ShownPrice } from './shown-prices.js';
import { findHeading, readShown, shareOfWords, type Shown } from './shown.js';

export interface Product {
  name: string | null;
  price: Price | null;
  sku: string | null;
  gtin: string | null;
  brand: string | null;
  image: string | null;
  availability: Availability | null;
}

const MAX_TITLE_LENGTH = 500;
/** Dollars, and the pesos that share their sign. */
const DOLLAR_SIGN_CODE = /D$|^(?:MXN|ARS|CLP|COP|UYU|DOP|BRL)$/;
const MIN_SHELF_CARDS = 10;

/** Those of the declared products that the page is about. Several, of which the page names none, are a list. */
function ownProducts(products: Declared[], titles: string): Declared[] {
  const names = [...new Set(products.flatMap(({ name }) => name ?? []))];
  if (names.length <= 1) return products;
  const likenessOf = (name = ''): number => shareOfWords(name, titles) + shareOfWords(titles, name) / 10;
  const best = Math.max(...names.map(likenessOf));
  const own = products.filter(({ name }) => shareOfWords(name ?? '', titles) >= 0.7 && likenessOf(name) > best - 0.05);
  return own.length > 0 || names.length > 2 ? own : products.slice(0, 1);
}

const isSameAmount = (a: Price | undefined, b: Price): boolean => a?.amount === b.amount;

/** The offer for this very address, or else the one whose price the page shows first. */
function chooseOffer(offers: Offer[], current: ShownPrice[], page: OutputPage): Offer | undefined {
  const priced = offers.filter(({ price }) => price);
  const here = priced.filter(({ url }) => resolveUrl(url, page.baseUrl) === page.url);
  const likely = here.length > 0 ? here : priced;
  const shown = current.slice(0, 10).find((price) => likely.some((offer) => isSameAmount(offer.price, price)));
  const same = shown ? likely.filter(({ price }) => isSameAmount(price, shown)) : likely;
  return same.find(({ availability }) => availability !== 'OutOfStock') ?? same[0];
}

const isBeside = ({ box }: ShownPrice, heading: Box | undefined): boolean =>
  heading !== undefined && Math.abs(box.start - heading.start) < NEAR_LENGTH;

/** A declared price is stale if the page does not ask it anywhere, and plainly asks another. */
function choosePrice(declared: Price | undefined, current: ShownPrice[], heading: Box | undefined): Price | null {
  const [best] = current;
  const same = current.find((price) => isSameAmount(declared, price));
  const isPlain = best?.isNamed && isBeside(best, heading) && !best.box.isHidden;
  const isStale = declared && !same && isPlain;
  if (declared && !isStale) return { amount: declared.amount, currency: declared.currency ?? same?.currency ?? null };
  if (!best || best.score < (best.isNamed ? 0 : -1.5)) return null;
  // "$" alone is read as the US dollar, and the declared code knows better.
  const isVague =
    best.currency === null || (best.currency === 'USD' && DOLLAR_SIGN_CODE.test(declared?.currency ?? ''));
  return { amount: best.amount, currency: (isVague ? declared?.currency : undefined) ?? best.currency };
}

/** One size of several may be sold out, so the page overrules what is declared only if it has no way to buy. */
function chooseAvailability(declared: Availability | undefined, { availability, canBuy }: Shown): Availability | null {
  const isBelieved = availability === 'OutOfStock' ? !canBuy : canBuy || !declared;
  return (isBelieved ? availability : undefined) ?? declared ?? null;
}

/** A product's page says its own piece before it shows others. */
function opensWithCards(cards: Set<Box>, heading: Box | undefined): boolean {
  if (!heading) return false;
  const later = [...cards].filter((card) => !cards.has(card.parent!) && !card.isFurniture && card.start >= heading.end);
  return later.length >= MIN_SHELF_CARDS && later.some(({ start }) => start < heading.end + NEAR_LENGTH);
}

/** The one product that a page offers, or null. */
export function readProduct(document: Document, page: OutputPage): Product | null {
  const elements = elementsUnder(document);
  const meta = metaContents(elements.filter(({ name }) => name === 'meta'));
  const titleElement = elements.find(({ name }) => name === 'title');
  const title = (meta.get('og:title') ?? (titleElement ? rawText(titleElement).trim() : '')).slice(0, MAX_TITLE_LENGTH);
  const outline = outlineOf(document);
  const heading = findHeading(outline, title);
  const headingText = heading && textIn(outline, heading);
  const { prices, cards } = shownPrices(outline, heading);
  const current = prices.filter(({ isOther }) => !isOther);
  const shown = readShown({ outline, heading, cards }, page.url);

  const items = [...jsonLdItems(document), ...readMicrodata(document, page.baseUrl)];
  const products = ownProducts(declaredProducts(items), `${headingText ?? ''} ${title}`);
  const sources = [...products, declaredInMeta(meta)];
  const offer = sources.map(({ offers }) => chooseOffer(offers, current, page)).find(Boolean);
  const price = choosePrice(offer?.price, current, heading);
  const first = (key: Exclude<keyof Declared, 'offers'>): string | undefined =>
    sources.map((source) => source[key]).find(Boolean);

  const isDeclared = products.length > 0 || offer !== undefined;
  const isPriced = price !== null && current[0] !== undefined && isBeside(current[0], heading);
  const isArticle =
    meta.get('og:type') === 'article' || items.some((item) => /Article|Posting/.test(String(item['@type'])));
  const hasCode = shown.labelledSku ?? shown.otherCode;
  const signs = [
    shown.canBuy,
    hasCode,
    shown.gtin ?? shown.brand,
    shown.availability,
    /product/.test(meta.get('og:type') ?? ''),
    isPriced && current[0]?.isNamed && !isArticle,
  ];
  if (!isDeclared && signs.filter(Boolean).length < (isPriced ? 1 : 2)) return null;

  // A category's page may declare itself, or one of its cards, as a product. It has nothing of its own to buy.
  const declaredSku = first('sku') ?? offer?.sku;
  const isNamedSo = shareOfWords(first('name') ?? '', `${headingText ?? ''} ${title}`) >= 0.5;
  const isIdentified =
    hasCode ||
    (isNamedSo && (declaredSku ?? first('gtin'))) ||
    (isNamedSo && current.some((each) => isSameAmount(offer?.price, each)));
  if (!shown.canBuy && !isIdentified && opensWithCards(cards, heading)) return null;

  // A code that the page shows under its label outranks a declared one that it does not show.
  const isSkuShown = declaredSku !== undefined && outline.text.includes(` ${declaredSku} `);
  const declaredStock =
    offer?.availability ?? sources.flatMap(({ offers }) => offers).find((each) => each.availability)?.availability;
  return {
    name: first('name') ?? headingText ?? (title || null),
    price,
    sku: (isSkuShown ? declaredSku : (shown.labelledSku ?? declaredSku ?? shown.otherCode)) ?? null,
    gtin: first('gtin') ?? offer?.gtin ?? shown.gtin ?? null,
    brand: first('brand') ?? shown.brand ?? null,
    image: resolveUrl(first('image') ?? shown.image, page.baseUrl),
    availability: chooseAvailability(declaredStock, shown),
  };
}
