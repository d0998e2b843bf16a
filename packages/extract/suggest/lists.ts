// Chooses, among a page's groups of like elements, those that are lists of records.
import type { ValueType } from '../../contracts/extraction-spec.js';
import { STYLE_COST } from '../outline/markers.js';
import { rawText, wordSet } from '../outputs/tree.js';
import { typeOf } from './meanings.js';
import { columnsOf, filledOf, fillOf, type Column } from './columns.js';
import { groupsOf, promiseOf, sampleOf, weightOf } from './groups.js';
import { holdsWholeText, isRunningText } from './layout.js';
import { contains, textIn, type Box, type Outline } from '../outline/index.js';

export interface List {
  members: Box[];
  /** A sample of the members, with the siblings that belong to each. The columns' cells are in their order. */
  records: Box[];
  trails: Box[][];
  columns: Column[];
  score: number;
}

const CLOSE_LOOKS = 30;
const SAMPLE_SIZE = 30;
const MAX_TRAIL = 2;
/** A main part with less than this has no text of its own, only a notice or two round its links. */
const SHORT_PAGE_WEIGHT = 600;
const PROSE_TAGS = wordSet('p h1 h2 h3 h4 h5 h6 section span pre code blockquote ul ol');

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

function isAnotherRecord(record: Box, other: Box): boolean {
  const shapeOf = ({ children }: Box): string => children.map(({ tag, markers }) => tag + markers[0]?.css).join();
  const sharesMarker = record.markers.some(({ css }) => other.markers.some((marker) => marker.css === css));
  if (record.tag !== other.tag || record.tag === 'tr' || !sharesMarker) return false;
  return record.tag === 'article' || (record.children.length > 0 && shapeOf(record) === shapeOf(other));
}

/** Some records are a run of siblings with nothing round it. They show by a steady gap between the members. */
function trailsOf(members: Box[], records: Box[], { boxes }: Outline): Box[][] {
  const isMember = new Set(members);
  const gaps = records.map((record) => {
    const gap: Box[] = [];
    let next = boxes[record.lastIndex + 1];
    while (next?.parent === record.parent && !isMember.has(next) && gap.length <= MAX_TRAIL) {
      gap.push(next);
      next = boxes[next.lastIndex + 1];
    }
    return { gap, isClosed: next?.parent === record.parent && isMember.has(next) };
  });
  const closed = gaps.filter(({ isClosed }) => isClosed).map(({ gap }) => gap);
  const length = closed[closed.length >> 1]?.length ?? 0;
  const isSteady = closed.filter((gap) => gap.length === length).length >= 0.7 * (records.length - 1);
  const [first] = records;
  // A run starts at its heading, so a member with the like of its trail before it is the end of one.
  const before = first!.parent!.children[first!.parent!.children.indexOf(first!) - 1];
  const last = gaps[0]!.gap[length - 1];
  const isEnd = before && before.length > 0 && before.tag === last?.tag && before.markers[0] === last.markers[0];
  // Of cards that take turns, such as odd and even ones, neither is a part of the other.
  const isPeer = gaps[0]!.gap.slice(0, length).some((box) => isAnotherRecord(first!, box));
  return gaps.map(({ gap }) => (isSteady && !isEnd && !isPeer ? gap.slice(0, length) : []));
}

function varies({ values }: Column): boolean {
  return new Set(values.filter(Boolean)).size > 1;
}

/** Rows that each give a different fact of one thing, under its label. */
function isFactSheet({ records, columns }: List, outline: Outline): boolean {
  const [labels, ...others] = columns.filter(({ attr }) => !attr);
  if (!labels) return false;
  const isLabel = (cell: Box): boolean =>
    textIn(outline, cell).endsWith(':') || (cell.tag === 'th' && others.length === 1 && records.length < 30);
  return filledOf(labels.cells).filter(isLabel).length > records.length / 2;
}

/** Whether most of the column's cells are links and nothing else, as titles are and sentences are not. */
function isLinkText({ cells, attr }: Column): boolean {
  const filled = filledOf(cells);
  return !attr && filled.filter(({ length, linkLength }) => linkLength === length).length >= 0.8 * filled.length;
}

/**
 * The share of the page that a list must have. An article's paragraphs, sections and bullet points are alike too,
 * so the less a group looks like records, the more of the page it has to be.
 */
function minShareOf(
  { members, records }: List,
  steady: Column[],
  types: (ValueType | undefined)[],
  outline: Outline,
  isShortMain: boolean,
): number {
  const { tag } = records[0]!;
  const texts = steady.filter(({ attr }) => !attr);
  const isNamed = records.every(({ markers }) => markers.some(({ cost }) => cost < STYLE_COST));
  const hasLinkedTitle = steady.some(({ attr }) => attr === 'href') && texts.slice(0, 3).some(isLinkText);
  const hasImage = steady.some(({ attr }) => attr && attr !== 'href');
  const hasValue = types.some(Boolean);
  const isPartOfProse = PROSE_TAGS.has(tag) && !(isNamed && /^(?:p|span|blockquote)$/.test(tag));
  if (isPartOfProse && !hasValue && !(hasLinkedTitle && isLinkText(texts[0]!))) return Infinity;
  const isLayout = !hasLinkedTitle && !hasValue && isRunningText(records, { texts: texts.length, hasImage }, outline);
  if (isLayout || holdsWholeText(records, outline)) return Infinity;
  const isRich = texts.length + Number(hasImage) >= 2 && (hasLinkedTitle || hasImage || hasValue || tag === 'tr');
  if (members.length < 3)
    return isRich && (isNamed || /^(?:li|tr|article)$/.test(tag)) ? 0.35 : texts.length > 1 ? 0.8 : Infinity;
  if (isRich) return types.includes('price') ? 0.05 : 0.15;
  if (hasLinkedTitle && isShortMain && tag === 'li' && members.length > 3) return 0.12;
  return hasLinkedTitle ? 0.35 : isNamed && texts.length > 1 ? 0.5 : 0.65;
}

/** A server's index of a folder is a `<pre>` with a link on each line, and bare text beside it. */
function linesWeightOf(members: Box[]): number {
  const { tag, parent } = members[0]!;
  if (tag !== 'a' || parent?.tag !== 'pre') return 0;
  return members.length >= 0.7 * rawText(parent.element).trim().split('\n').length ? weightOf(parent) : 0;
}

function scoreOf(list: List, outline: Outline, pageWeight: number, isInMain: boolean): number {
  const { members, records, trails, columns } = list;
  const steady = columns.filter((column) => fillOf(column) >= 0.6);
  const texts = steady.filter(({ attr }) => !attr);
  const types = texts.map(({ values, isPrice }) => (isPrice ? 'price' : typeOf(values)));
  if (steady.length === 0 || isFactSheet(list, outline)) return 0;
  const scale = members.length / records.length;
  const share = (linesWeightOf(members) || scale * sum([...records, ...trails.flat()].map(weightOf))) / pageWeight;
  if (share < minShareOf(list, steady, types, outline, isInMain && pageWeight < SHORT_PAGE_WEIGHT)) return 0;

  const weights = records.map((record, place) => {
    const cells = new Set(filledOf(steady.map((column) => (column.attr === 'href' ? undefined : column.cells[place]))));
    const outermost = [...cells].filter((cell) => ![...cells].some((other) => other !== cell && contains(other, cell)));
    return record.isFurniture ? 0 : sum(outermost.map(weightOf));
  });
  const evenness = sum(steady.map(fillOf)) / steady.length;
  const variety = texts.length + Number(steady.length > texts.length);
  const richness = (1 + 0.35 * Math.min(variety - 1, 4)) * (types.includes('price') ? 2 : 1);
  const cap = 6 * weights.toSorted((a, b) => a - b)[(weights.length - 1) >> 1]!;
  const size = scale * sum(weights.map((weight) => Math.min(weight, cap) ** 0.75));
  const shown = 1 - (0.8 * records.filter(({ isHidden }) => isHidden).length) / records.length;
  return size * richness * evenness ** 2 * shown * (1 - 1 / members.length);
}

/** The sample takes in the members that are `wanted`. */
export function listOf(members: Box[], outline: Outline, wanted: Box[] = []): List {
  const records = [...new Set([...sampleOf(members, SAMPLE_SIZE), ...wanted])].sort((a, b) => a.index - b.index);
  const trails = trailsOf(members, records, outline);
  return { members, records, trails, columns: columnsOf(outline, records, trails).filter(varies), score: 0 };
}

/** The page's lists, best first. The same records are often among them twice, with and without a wrapper. */
export function findLists(outline: Outline): List[] {
  const furniture = outline.boxes.filter((box) => box.isFurniture && !box.parent?.isFurniture);
  const contentWeightOf = (root: Box | undefined): number =>
    Math.max(1, root ? weightOf(root) - sum(furniture.filter((box) => contains(root, box)).map(weightOf)) : 0);
  const main = outline.boxes.find(({ tag, element }) => tag === 'main' || element.attribs.role === 'main');
  const [wholeWeight, mainWeight] = [contentWeightOf(outline.boxes[0]), contentWeightOf(main)];
  const scored = (list: List): List => {
    const isInMain = main !== undefined && list.records.every((record) => contains(main, record));
    return { ...list, score: scoreOf(list, outline, isInMain ? mainWeight : wholeWeight, isInMain) };
  };
  return groupsOf(outline)
    .map((members) => ({ members, promise: promiseOf(members) }))
    .filter(({ promise }) => promise > 0)
    .sort((a, b) => b.promise - a.promise)
    .slice(0, CLOSE_LOOKS)
    .map(({ members }) => listOf(members, outline))
    .map(scored)
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
}
