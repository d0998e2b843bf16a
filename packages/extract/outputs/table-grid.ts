import { isTag, type Element } from 'domhandler';
import { budget, type Spend } from './budget.js';

/** The bound that HTML sets. A row span needs none, as it ends with its row group. */
const MAX_COLUMN_SPAN = 1000;
const MAX_SLOTS = 2_000_000;

export interface GridRow {
  element: Element;
  inHead: boolean;
  /** The cell that covers each column. A spanning cell appears once for each slot that it covers. */
  slots: (Element | undefined)[];
}

export const slotBudget = (): Spend => budget(MAX_SLOTS, 'the tables', 'cells');

const childrenNamed = (parent: Element, ...names: string[]): Element[] =>
  parent.children.filter((child): child is Element => isTag(child) && names.includes(child.name));

/** Rows by group, in the order they are shown: a footer comes last wherever it was written. */
function rowGroups(table: Element): { inHead: boolean; rows: Element[] }[] {
  const sections = [...childrenNamed(table, 'thead', 'tbody'), table, ...childrenNamed(table, 'tfoot')];
  return sections.map((section) => ({ inHead: section.name === 'thead', rows: childrenNamed(section, 'tr') }));
}

function columnSpan(cell: Element): number {
  const span = Number.parseInt(cell.attribs.colspan ?? '', 10);
  return span > 0 ? Math.min(span, MAX_COLUMN_SPAN) : 1;
}

function rowSpan(cell: Element): number {
  const span = Number.parseInt(cell.attribs.rowspan ?? '', 10);
  if (span === 0) return Infinity;
  return span > 0 ? span : 1;
}

/** Places a table's own cells in rows and columns as a browser does. */
export function layOutTable(table: Element, spend: Spend): GridRow[] {
  const grid: GridRow[] = [];
  for (const { inHead, rows } of rowGroups(table)) {
    const group = rows.map((element): GridRow => ({ element, inHead, slots: [] }));
    group.forEach((row, top) => {
      let left = 0;
      for (const cell of childrenNamed(row.element, 'td', 'th')) {
        while (row.slots[left]) left++;
        const right = left + columnSpan(cell);
        for (const { slots } of group.slice(top, top + rowSpan(cell))) {
          spend(Math.max(right - slots.length, right - left));
          while (slots.length < right) slots.push(undefined);
          for (let column = left; column < right; column++) slots[column] ??= cell;
        }
        left = right;
      }
      grid.push(row);
    });
  }
  return grid;
}

export const gridWidth = (grid: GridRow[]): number => grid.reduce((width, row) => Math.max(width, row.slots.length), 0);
