// Turns a list's columns into a rule with named, typed fields.
import type { FieldSpec, FieldsSpec, RuleSpec, ValueType } from '../../contracts/extraction-spec.js';
import { wordSet } from '../outputs/tree.js';
import { isStruck } from '../values/value-text.js';
import { filledOf, fillOf, type Column } from './columns.js';
import { cellSelector, recordSelector } from './list-selectors.js';
import type { List } from './lists.js';
import { STYLE_COST, STYLE_WORDS, wordsOf } from '../outline/markers.js';
import { distinctNames, typeOf, usualName } from './meanings.js';
import { contains, textIn, type Box, type Outline } from '../outline/index.js';
import type { Select } from './selectors.js';

interface Field extends Column {
  name?: string;
  type?: ValueType;
}

/** Words of a class that say nothing of the value, or would be taken for another field. */
const VAGUE_WORDS = wordSet('link image item items list box light value widget element');
const MAX_FIELDS = 12;
const MAX_TITLE_LENGTH = 200;
const PROSE_LENGTH = 60;

const meanLength = ({ values }: Column): number => values.join('').length / values.filter(Boolean).length;
const distinctShare = ({ values }: Column): number => new Set(values.filter(Boolean)).size / values.length;

function highest<Item>(items: Item[], measure: (item: Item) => number): Item | undefined {
  return items.toSorted((a, b) => measure(b) - measure(a))[0];
}

/** A typical cell, and the elements round it that show nothing more, innermost first. */
function wrappersOf({ cells }: Column, { records }: List): Box[] {
  const place = cells.findLastIndex(Boolean);
  const wrappers = [cells[place]!];
  for (let box = wrappers[0]!.parent; box && box.length === wrappers[0]!.length; box = box.parent) {
    if (box === records[place] || contains(box, records[place]!)) break;
    wrappers.push(box);
  }
  return wrappers;
}

/** The name that a table's heading, an XML tag or a marker gives to a column. */
function writtenName(column: Column, list: List, isXml: boolean): string | undefined {
  const wrappers = wrappersOf(column, list);
  if (isXml) return wrappers[0]!.tag.replace(/^.*:/, '');
  const markers = wrappers.flatMap((box) => box.markers).filter(({ cost }) => cost < STYLE_COST);
  const names = markers.map(({ name }) => wordsOf(name.replace(/^.*__(?=[a-z])/i, ''))).filter((words) => words[0]);
  const isTelling = (word: string): boolean => word.length > 2 && !VAGUE_WORDS.has(word) && !STYLE_WORDS.has(word);
  return names.map(usualName).find(Boolean) ?? names[0]?.findLast(isTelling);
}

function headingOf({ cells }: Column, { records }: List, outline: Outline): string | undefined {
  const place = cells.findLastIndex(Boolean);
  const row = records[place]!;
  const table = row.parent?.tag === 'table' ? row.parent : row.parent?.parent;
  const head = table?.children.find(({ tag }) => tag === 'thead' || tag === 'tbody')?.children[0];
  if (row.tag !== 'tr' || head?.children.length !== row.children.length) return undefined;
  if (head.parent?.tag !== 'thead' && head.children.at(-1)?.tag !== 'th') return undefined;
  const heading = head.children[row.children.findIndex((cell) => contains(cell, cells[place]!))];
  return (heading && textIn(outline, heading).slice(0, 100)) || undefined;
}

/** Where a list cuts its titles short, their links often have them whole. */
function withWholeText(column: Column): Column {
  const attr = column.cells.some((cell) => cell?.tag === 'time') ? 'datetime' : 'title';
  const values = column.cells.map((cell) => cell?.element.attribs[attr]?.trim() ?? '');
  const isCut = (text: string, place: number): boolean =>
    /(?:\.\.\.|…)$/.test(text) && values[place]!.startsWith(text.replace(/ ?(?:\.\.\.|…)$/, ''));
  const isEverywhere = column.cells.every((cell, place) => !cell || values[place]);
  return isEverywhere && (attr === 'datetime' || column.values.some(isCut)) ? { ...column, attr, values } : column;
}

function nameTexts(texts: Field[], list: List, outline: Outline, isXml: boolean): void {
  for (const field of texts) {
    const written = writtenName(field, list, isXml);
    const isOld = field.type === 'price' && wrappersOf(field, list).some(({ element }) => isStruck(element));
    const byType = isOld ? 'old_price' : field.type === 'price' || field.type === 'date' ? field.type : undefined;
    field.name = headingOf(field, list, outline) ?? (isXml ? written : (byType ?? written));
  }
  const free = texts.filter((field) => !field.type && !headingOf(field, list, outline));
  const titleness = (field: Field): number => {
    const tags = wrappersOf(field, list).map(({ tag }) => tag);
    const isLink = filledOf(field.cells).every(({ linkLength, length }) => linkLength === length);
    const signs = 2 * Number(tags.some((tag) => /^h\d$/.test(tag))) + Number(isLink) + Number(field.name === 'name');
    const isOther = field.name !== 'title' && usualName([field.name ?? '']) !== undefined;
    if (isOther || meanLength(field) > MAX_TITLE_LENGTH || meanLength(field) < 3 || fillOf(field) < 0.6) return 0;
    const isFirstLine = !field.name && field === free[0] && meanLength(field) < PROSE_LENGTH;
    return (signs + 3 * Number(field.name === 'title') + Number(isFirstLine) / 2) * distinctShare(field);
  };
  const title = highest(free, titleness);
  if (title && titleness(title) > 0.3) {
    for (const field of free) if (field.name === 'title') field.name = 'subtitle';
    title.name = 'title';
  }
  for (const field of texts) field.name ??= field.type ?? 'text';
}

function chooseFields(list: List, outline: Outline, isXml: boolean): Field[] {
  const seen = new Set<string>();
  const columns = list.columns.filter(({ attr, values }) => seen.size < seen.add([attr, ...values].join('\n')).size);
  const texts: Field[] = columns
    .filter(({ attr }) => !attr)
    .map(withWholeText)
    .map((column) => ({ ...column, type: column.isPrice ? 'price' : typeOf(column.values) }));
  nameTexts(texts, list, outline, isXml);

  const title = texts.find(({ name }) => name === 'title');
  const holdsTitle = ({ cells }: Column): boolean =>
    cells.some((cell, place) => cell && title?.cells[place] && contains(cell, title.cells[place]));
  const links = columns.filter((column) => column.attr === 'href' && distinctShare(column) > 0.5);
  const link = highest(links, (column) => distinctShare(column) + Number(holdsTitle(column)));
  const images = columns.filter(({ attr }) => attr && attr !== 'href');
  const image = highest(images, distinctShare);

  const worthOf = (field: Field): number =>
    fillOf(field) * (Math.log(1 + meanLength(field)) + (usualName([field.name!]) ? 2 : 0));
  // What few records have is noise, unless the page gives it a name.
  const isWanted = (field: Field): boolean => fillOf(field) >= 0.6 || field.name !== 'text';
  const isTable = texts.some((field) => headingOf(field, list, outline));
  const kept = isTable
    ? texts
    : texts
        .filter(isWanted)
        .sort((a, b) => worthOf(b) - worthOf(a))
        .slice(0, MAX_FIELDS - 2);
  // The fullest of the fields that want one name gets it.
  const distinct = distinctNames();
  for (const field of kept) field.name = distinct(field.name!);
  const urls = Object.entries({ link, image }).flatMap(([name, column]) =>
    column ? [{ ...column, name: distinct(name), type: 'url' as const }] : [],
  );
  const others = texts.filter((field) => field !== title && kept.includes(field));
  return title ? [title, ...urls, ...others] : [...others, ...urls];
}

/** In its shortest form. */
export function fieldOf(spec: FieldSpec): string | FieldSpec {
  const given = Object.fromEntries(Object.entries(spec).filter(([, value]) => value !== undefined)) as FieldSpec;
  const { css, attr, ...rest } = given;
  if (typeof css === 'string' && Object.keys(rest).length === 0) return attr ? `${css}@${attr}` : css;
  return Object.keys(given).length === 0 ? { get: 'text' } : given;
}

/** Leaves out the members that have none of the main values, such as a heading row or an advertisement. */
export function eachOf(list: List, columns: Column[], select: Select): string {
  const each = recordSelector(list, select);
  // A server's index of a folder starts with the way out of it.
  if (list.members[0]!.element.attribs.href === '../') return `${each}:not([href="../"])`;
  const main = highest(
    columns.filter(({ cells }) => cells[0] !== list.records[0]),
    (column) => fillOf(column) + Math.min(meanLength(column), 100) / 1000,
  );
  const css = main && cellSelector(list, main.cells, select);
  if (!css) return each;
  const lacking = select(each).filter((element) => select(css, element, 1).length === 0);
  const isPoor = (place: number): boolean => columns.filter(({ values }) => values[place]).length <= columns.length / 3;
  const losesNothing = main.cells.every((cell, place) => cell ?? isPoor(place));
  return lacking.length > 0 && losesNothing ? `${each}:has(${css.replace(':scope ', '')})` : each;
}

export function listRule(
  list: List,
  outline: Outline,
  select: Select,
  page: { kind: string; baseUrl: string },
): RuleSpec {
  const chosen = chooseFields(list, outline, page.kind === 'xml');
  const fields: FieldsSpec = {};
  for (const { name, cells, attr, isOwnText, type } of chosen) {
    const css = cellSelector(list, cells, select);
    // With no address to resolve them against, relative links would be lost.
    fields[name!] = fieldOf({
      css,
      attr,
      get: isOwnText ? 'ownText' : undefined,
      type: type === 'url' && !page.baseUrl ? undefined : type,
    });
  }
  return { each: eachOf(list, chosen, select), fields };
}
