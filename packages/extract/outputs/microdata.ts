import { isTag, type AnyNode, type Element } from 'domhandler';
import { textOf } from './plain-text.js';
import { budget } from './budget.js';
import { eachElement, tokens, walk } from './tree.js';
import { resolveUrl } from './urls.js';

/** Shaped like JSON-LD, so that one piece of code reads both: `@type`, `@id`, then a key for each property. */
export type MicrodataItem = Record<string, unknown>;

const MAX_ITEM_DEPTH = 64;
const MAX_STEPS = 5_000_000;
const MAX_CHARACTERS = 50_000_000;

const attributeOf = (attribute: string, names: string): [string, string][] =>
  tokens(names).map((name) => [name, attribute]);

const URL_ATTRIBUTES = new Map([
  ...attributeOf('src', 'audio embed iframe img source track video'),
  ...attributeOf('href', 'a area link'),
  ...attributeOf('data', 'object'),
]);
const VALUE_ATTRIBUTES = new Map([...attributeOf('value', 'data meter input'), ...attributeOf('datetime', 'time')]);

const isItem = (element: Element): boolean => element.attribs.itemscope !== undefined;

function plainValue(element: Element, baseUrl: string): string {
  const { name, attribs } = element;
  // The standard allows `content` on `meta` alone, but shops put it anywhere and search engines read it.
  if (attribs.content !== undefined) return attribs.content.trim();
  const urlAttribute = URL_ATTRIBUTES.get(name);
  if (urlAttribute) return resolveUrl(attribs[urlAttribute], baseUrl) ?? '';
  const valueAttribute = VALUE_ATTRIBUTES.get(name);
  return (valueAttribute && attribs[valueAttribute]?.trim()) ?? textOf(element);
}

const oneOrAll = <T>(values: T[]): T | T[] => (values.length === 1 ? values[0]! : values);

/** The top-level items of a page. A property that leads back to an item that holds it is null. */
export function readMicrodata(root: AnyNode, baseUrl: string): MicrodataItem[] {
  const spendSteps = budget(MAX_STEPS, 'the items', 'steps to read');
  const spendCharacters = budget(MAX_CHARACTERS, 'the items', 'characters');
  const byId = new Map<string, Element>();
  const position = new Map<Element, number>();
  const items: Element[] = [];
  eachElement(root, (element) => {
    const { id, itemprop } = element.attribs;
    if (id && !byId.has(id)) byId.set(id, element);
    if (itemprop) position.set(element, position.size);
    if (isItem(element)) items.push(element);
  });

  const propertyElements = (item: Element): Element[] => {
    const found = new Set<Element>();
    const referenced = tokens(item.attribs.itemref).flatMap((id) => byId.get(id) ?? []);
    const enter = (node: AnyNode): boolean => {
      spendSteps(1);
      if (!isTag(node) || node === item) return false;
      if (position.has(node)) found.add(node);
      return !isItem(node);
    };
    spendCharacters(item.attribs.itemref?.length ?? 0);
    for (const start of [...item.children, ...referenced]) walk(start, { enter });
    return [...found].sort((a, b) => position.get(a)! - position.get(b)!);
  };

  const plainValues = new Map<Element, string>();
  const reached = new Set<Element>();
  const open = new Set<Element>();
  const valueOf = (element: Element): MicrodataItem | string | null => {
    if (isItem(element)) return open.has(element) || open.size >= MAX_ITEM_DEPTH ? null : readItem(element);
    const value = plainValues.get(element) ?? plainValue(element, baseUrl);
    plainValues.set(element, value);
    spendCharacters(value.length);
    return value;
  };

  const readItem = (item: Element): MicrodataItem => {
    const { itemtype = '', itemid = '' } = item.attribs;
    spendSteps(10);
    spendCharacters(itemtype.length + itemid.length);
    const properties = new Map<string, unknown[]>();
    if (itemtype.trim()) properties.set('@type', tokens(itemtype));
    if (itemid.trim()) properties.set('@id', [resolveUrl(itemid, baseUrl)]);
    open.add(item);
    reached.add(item);
    for (const element of propertyElements(item)) {
      spendCharacters(element.attribs.itemprop!.length);
      for (const name of new Set(tokens(element.attribs.itemprop))) {
        const values = properties.get(name) ?? [];
        values.push(valueOf(element));
        properties.set(name, values);
      }
    }
    open.delete(item);
    return Object.fromEntries([...properties].map(([name, values]) => [name, oneOrAll(values)]));
  };

  const topLevel = new Map(items.filter((item) => !position.has(item)).map((item) => [item, readItem(item)]));
  // An item marked as a property of nothing, such as a lone `mainEntity`, would otherwise be lost.
  return items.flatMap((item) =>
    topLevel.has(item) || !reached.has(item) ? [topLevel.get(item) ?? readItem(item)] : [],
  );
}
