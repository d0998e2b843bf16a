// Chooses, among a page's groups of like elements, those that are lists of records.
import { columnsOf, filledOf, type Column } from './columns.js';
import { groupsOf, promiseOf, sampleOf, weightOf } from './groups.js';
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
/** Of the weight of all that is not furniture, how much a list must have. */
const MIN_SHARE = 0.15;
const MIN_SHARE_OF_BARE_LIST = 0.35;

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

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
  return gaps.map(({ gap }) => (isSteady && !isEnd ? gap.slice(0, length) : []));
}

function varies({ values }: Column): boolean {
  return new Set(values.filter(Boolean)).size > 1;
}

const fillOf = ({ values }: Column): number => values.filter(Boolean).length / values.length;

/** Rows that each give a different fact of one thing, under its label. */
function isFactSheet({ records, columns }: List, outline: Outline): boolean {
  const [labels, ...others] = columns.filter(({ attr }) => !attr);
  if (!labels) return false;
  const isLabel = (cell: Box): boolean =>
    textIn(outline, cell).endsWith(':') || (cell.tag === 'th' && others.length === 1 && records.length < 30);
  return filledOf(labels.cells).filter(isLabel).length > records.length / 2;
}

function scoreOf(list: List, outline: Outline, pageWeight: number): number {
  const { members, records, trails, columns } = list;
  const steady = columns.filter((column) => fillOf(column) >= 0.6);
  const texts = steady.filter(({ attr }) => !attr);
  const hasUrl = steady.some(({ attr }) => attr);
  if (steady.length === 0 || isFactSheet(list, outline)) return 0;

  const weights = records.map((record, place) => {
    const cells = filledOf(steady.map((column) => (column.attr === 'href' ? undefined : column.cells[place])));
    const outermost = cells.filter((cell) => !cells.some((other) => other !== cell && contains(other, cell)));
    return record.isFurniture ? 0 : sum(outermost.map(weightOf));
  });
  const scale = members.length / records.length;
  const share = (scale * sum([...records, ...trails.flat()].map(weightOf))) / pageWeight;
  const isBare = texts.length < 2 && steady.length < 3;
  const isNamed = records.every(({ markers }) => markers.length > 0);
  // The paragraphs and sections of an article are alike too.
  const isProse = !hasUrl && /^(?:p|h\d|section|span|pre|blockquote|ul|ol)$/.test(records[0]!.tag);
  if (isProse && (isBare || (!isNamed && records[0]!.tag !== 'p'))) return 0;
  if (share < (isBare ? MIN_SHARE_OF_BARE_LIST : MIN_SHARE) || (isBare && members.length < 3)) return 0;

  const evenness = sum(steady.map(fillOf)) / steady.length;
  const richness = 1 + 0.35 * Math.min(texts.length + Number(hasUrl) - 1, 4);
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
  const pageWeight = Math.max(1, sum(outline.boxes.slice(0, 1).map(weightOf)) - sum(furniture.map(weightOf)));
  return groupsOf(outline)
    .map((members) => ({ members, promise: promiseOf(members) }))
    .filter(({ promise }) => promise > 0)
    .sort((a, b) => b.promise - a.promise)
    .slice(0, CLOSE_LOOKS)
    .map(({ members }) => listOf(members, outline))
    .map((list) => ({ ...list, score: scoreOf(list, outline, pageWeight) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
}
