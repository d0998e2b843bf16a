// Finds the list of which the examples are values.
import type { Element } from 'domhandler';
import type { FieldsSpec, RuleSpec } from '../../contracts/extraction-spec.js';
import { isElement } from '../tree.js';
import { filledOf, textColumn, type Cells } from './columns.js';
import { readingsOf, type Example } from './example-field.js';
import { cellSelector } from './list-selectors.js';
import { eachOf, fieldOf } from './list-rule.js';
import { listOf, type List } from './lists.js';
import type { Occurrence } from './occurrences.js';
import { contains, type Box, type Outline } from '../outline/index.js';
import type { Select } from './selectors.js';

/** The elements that stand in the other records where `box` stands in its own. */
export function cellsLike(box: Box, home: number, { records, trails, columns }: List): Cells {
  const aligned = columns.find(({ cells }) => cells[home] === box);
  if (aligned) return aligned.cells;
  const trailPlace = trails[home]!.findIndex((sibling) => contains(sibling, box));
  const top = trails[home]![trailPlace] ?? records[home]!;
  const steps: Box[] = [];
  for (let step = box; step !== top; step = step.parent!) steps.unshift(step);
  const childLike = (parent: Box | undefined, { tag, markers, position }: Box): Box | undefined => {
    const namesakes = parent?.children.filter((child) => child.tag === tag) ?? [];
    const marked = namesakes.filter((child) => child.markers[0]?.css === markers[0]?.css);
    return marked.find((child) => child.position === position) ?? (markers[0] && marked[0]);
  };
  return records.map((record, place) => steps.reduce(childLike, trailPlace < 0 ? record : trails[place]![trailPlace]));
}

function findColumn({ occurrences }: Example, list: List): { occurrence: Occurrence; cells: Cells } | undefined {
  for (const occurrence of occurrences) {
    const home = list.records.findIndex((record, place) =>
      [record, ...list.trails[place]!].some((part) => contains(part, occurrence.box)),
    );
    const cells = home < 0 ? [] : cellsLike(occurrence.box, home, list);
    if (filledOf(cells).length >= Math.max(2, 0.3 * cells.length)) return { occurrence, cells };
  }
  return undefined;
}

const STRUCK = ':is(del, s, strike)';

function isStruckOut(element: Element): boolean {
  const { parent, name } = element;
  return /^(?:del|s|strike)$/.test(name) || (parent !== null && isElement(parent) && isStruckOut(parent));
}

/** Where the example is a price that is asked, the selector must not find the old one in a record that is on sale. */
function unstruck(css: string | undefined, example: Box, { records }: List, select: Select): string | undefined {
  if (!css || isStruckOut(example.element)) return css;
  const findsStruck = records.some(({ element }) => select(css, element, 1).some(isStruckOut));
  return findsStruck ? `${css}:not(${STRUCK}, ${STRUCK} *)` : css;
}

/** The rule for these members, if each example is a value of one of them and others have its like. */
export function exampleListRule(
  members: Box[],
  examples: Example[],
  outline: Outline,
  select: Select,
): RuleSpec | undefined {
  const boxes = examples.flatMap(({ occurrences }) => occurrences.map(({ box }) => box));
  const homes = boxes.flatMap((box) => members.findLast(({ index }) => index <= box.index) ?? []);
  const list = listOf(members, outline, homes);
  const found = examples.map((example) => findColumn(example, list));
  if (!found.every((column) => column !== undefined)) return undefined;
  const fields: FieldsSpec = Object.fromEntries(
    found.map(({ occurrence, cells }, place) => {
      const [reading] = readingsOf(occurrence.box, occurrence);
      const css = unstruck(cellSelector(list, cells, select), occurrence.box, list, select);
      return [examples[place]!.name, fieldOf({ css, ...reading?.field })];
    }),
  );
  const columns = found.map(({ cells }) => textColumn(outline, cells));
  return { each: eachOf(list, columns, select), fields };
}
