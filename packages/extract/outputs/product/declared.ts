// What a page declares of its product to machines: in JSON-LD, microdata and meta tags.
import { decodeHTML } from 'entities/decode';
import { collapseSpace } from '../../text.js';
import { parsePrice, type Price } from '../../values/price.js';
import { isRecord } from '../loose-json.js';

export type Availability = 'InStock' | 'OutOfStock' | 'PreOrder';

export interface Offer {
  price?: Price;
  availability?: Availability;
  sku?: string;
  gtin?: string;
  url?: string;
}

export interface Declared {
  name?: string;
  sku?: string;
  gtin?: string;
  brand?: string;
  image?: string;
  /** One for each variant or seller. */
  offers: Offer[];
}

type Item = Record<string, unknown>;

const PRODUCT_TYPE = /(?:^|[/:#])(?:(?:Individual)?Product(?:Group|Model)?|Vehicle|Car)$/i;
/** These are products only where they are for sale. */
const WARE_TYPE = /(?:^|[/:#])(?:Book|VideoGame|SoftwareApplication)$/i;
/** Under any other key, such as `itemListElement` or `isRelatedTo`, a product is not the page's own. */
const KEYS_TO_SUBJECT = ['@graph', 'mainEntity', 'mainEntityOfPage', 'itemOffered', 'object'];
const MAX_PRODUCTS = 50;
const GTIN_KEYS = ['gtin', 'gtin13', 'gtin14', 'gtin12', 'gtin8', 'isbn'];
const AVAILABILITIES: [Availability, RegExp][] = [
  ['OutOfStock', /outofstock|soldout|discontinued|^oos$|unavailable|notavailable/],
  ['PreOrder', /preorder|presale|backorder/],
  ['InStock', /instock|limitedavailability|onlineonly|instoreonly|^available/],
];

const itemsIn = (value: unknown): Item[] => [value].flat(2).filter(isRecord);

const hasType = (item: Item, type: RegExp): boolean =>
  [item['@type']].flat().some((name) => typeof name === 'string' && type.test(name));

/** The first text of a value that may be a list, or an item with one of these keys. */
function textOf(value: unknown, keys = ['name', '@value']): string | undefined {
  const [first] = [value].flat();
  const inner = isRecord(first) ? keys.map((key) => [first[key]].flat()[0]).find(Boolean) : first;
  return typeof inner === 'string' || typeof inner === 'number' ? collapseSpace(String(inner)) || undefined : undefined;
}

/** Templates often escape a name for HTML, though it goes into JSON. */
const nameOf = (value: unknown): string | undefined =>
  textOf(value)?.replace(/&#?\w+;/g, (entity) => decodeHTML(entity));

function priceOf(amount: unknown, currency: unknown): Price | undefined {
  const text = textOf(amount) ?? '';
  const price = /^\d+(?:\.\d+|)$/.test(text) ? { amount: Number(text), currency: null } : parsePrice(text);
  // Shops put 0 where they have no price to give.
  if (!price || price.amount <= 0) return undefined;
  const written = textOf(currency) ?? '';
  const code = /^[a-z]{3}$/i.test(written) ? written.toUpperCase() : parsePrice(`1 ${written}`)?.currency;
  return { amount: price.amount, currency: code ?? price.currency };
}

function availabilityOf(value: unknown): Availability | undefined {
  const word =
    textOf(value, ['@id', 'name'])
      ?.toLowerCase()
      .replace(/[\s_-]/g, '') ?? '';
  return AVAILABILITIES.find(([, pattern]) => pattern.test(word))?.[0];
}

export function gtinOf(value: unknown): string | undefined {
  const digits = textOf(value)?.replace(/[ -]/g, '');
  return digits && /^(?!0+$)(?:\d{8}|\d{12,14})$/.test(digits) ? digits : undefined;
}

const gtinIn = (item: Item): string | undefined => GTIN_KEYS.map((key) => gtinOf(item[key])).find(Boolean);

function offerOf(offer: Item, variant: Item): Offer {
  const terms = itemsIn(offer.priceSpecification).find(
    ({ priceType }) => !/List|Strikethrough|MSRP|SRP/.test(textOf(priceType) ?? ''),
  );
  const currency = offer.priceCurrency ?? offer.currency ?? terms?.priceCurrency;
  return {
    price: [offer.price, terms?.price, offer.lowPrice].map((amount) => priceOf(amount, currency)).find(Boolean),
    availability: availabilityOf(offer.availability),
    sku: textOf(offer.sku ?? variant.sku),
    gtin: gtinIn(offer) ?? gtinIn(variant),
    url: textOf(offer.url ?? variant.url),
  };
}

function declaredOf(product: Item, resolve: (value: unknown) => Item[]): Declared {
  const offers = [product, ...resolve(product.hasVariant)].flatMap((variant) => {
    const given = resolve(variant.offers ?? variant.offerDetails).flatMap((offer) => [offer, ...resolve(offer.offers)]);
    // Microdata often has the price on the product itself.
    return [...given, variant].map((offer) => offerOf(offer, variant));
  });
  return {
    name: nameOf(product.name),
    sku: textOf(product.sku) ?? textOf(product.productID)?.replace(/^sku: ?/i, ''),
    gtin: gtinIn(product),
    brand: [product.brand, product.manufacturer].map((value) => nameOf(resolve(value)[0] ?? value)).find(Boolean),
    image: textOf(resolve(product.image)[0] ?? product.image, ['url', 'contentUrl']),
    offers: offers.filter(({ price, availability }) => price ?? availability),
  };
}

/** The products that are a subject of the page, from its JSON-LD and microdata. */
export function declaredProducts(topItems: Item[]): Declared[] {
  const items = [...topItems];
  for (const item of items)
    for (const key of KEYS_TO_SUBJECT) for (const inner of itemsIn(item[key])) items.push(inner);
  const byId = new Map(items.map((item) => [item['@id'], item]));
  const resolve = (value: unknown): Item[] =>
    itemsIn(value).map((item) =>
      '@id' in item && Object.keys(item).length === 1 ? (byId.get(item['@id']) ?? item) : item,
    );
  return items
    .filter((item) => hasType(item, PRODUCT_TYPE) || (hasType(item, WARE_TYPE) && item.offers))
    .slice(0, MAX_PRODUCTS)
    .map((item) => declaredOf(item, resolve));
}

export function declaredInMeta(meta: Map<string, string>): Declared {
  const first = (...names: string[]): string | undefined =>
    names.map((name) => meta.get(`product:${name}`) ?? meta.get(`og:${name}`)).find(Boolean);
  const price = priceOf(
    first('sale_price:amount', 'price:amount', 'price'),
    first('price:currency', 'sale_price:currency'),
  );
  return {
    sku: first('retailer_item_id', 'sku'),
    gtin: gtinOf(first('gtin', 'ean', 'upc', 'isbn')),
    brand: first('brand'),
    image: first('image'),
    offers: [{ price, availability: availabilityOf(first('availability')) }],
  };
}
