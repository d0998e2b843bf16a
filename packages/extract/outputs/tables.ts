import { isTag, isText, type AnyNode, type Element } from 'domhandler';
import { collapseSpace } from '../text.js';
import { isFootnoteMark, isHidden } from '../values/value-text.js';
import { toPlainText } from './plain-text.js';
import { budget, type Spend } from './budget.js';
import { gridWidth, layOutTable, slotBudget, type GridRow } from './table-grid.js';
import { eachElement, findElement, isUnread } from './tree.js';

export type TableRow = Record<string, string>;

/** A row with the markup that it was read from. */
export interface CellRow {
  texts: TableRow;
  element: Element;
  cells: Map<string, Element | undefined>;
}

interface TextRow extends GridRow {
  texts: string[];
}

interface Budgets {
  slots: Spend;
  characters: Spend;
}

const MAX_CHARACTERS = 50_000_000;

const newBudgets = (): Budgets => ({
  slots: slotBudget(),
  characters: budget(MAX_CHARACTERS, 'the tables', 'characters'),
});

function shownTextOf(cell: Element): string {
  const isLeftOut = (element: Element): boolean =>
    isUnread(element) || (element !== cell && (isHidden(element) || isFootnoteMark(element)));
  return collapseSpace(toPlainText(cell, isLeftOut));
}

/** Admin pages show yes and no as icons, so a cell with no text gives that of its picture. */
function pictureTextOf(cell: Element): string {
  const picture = findElement(cell, (element) => element.name === 'img' && !isHidden(element));
  return collapseSpace(picture?.attribs.alt ?? '');
}

/** Done last, so that pictures have no say in which rows are the header, or empty. */
function fillFromPictures(body: TextRow[], budgets: Budgets): void {
  const known = new Map<Element, string>();
  for (const { slots, texts } of body) {
    for (const [column, cell] of slots.entries()) {
      if (!cell || texts[column]) continue;
      const text = known.get(cell) ?? pictureTextOf(cell);
      known.set(cell, text);
      budgets.characters(text.length);
      texts[column] = text;
    }
  }
}

function filledRows(table: Element, budgets: Budgets): TextRow[] {
  const known = new Map<Element, string>();
  const cellText = (cell: Element | undefined): string => {
    if (!cell) return '';
    const text = known.get(cell) ?? shownTextOf(cell);
    known.set(cell, text);
    budgets.characters(text.length);
    return text;
  };
  return layOutTable(table, budgets.slots)
    .map((row) => ({ ...row, texts: row.slots.map(cellText) }))
    .filter((row) => row.texts.some(Boolean));
}

function isBold(cell: Element): boolean {
  const content = cell.children.filter((child) => !isText(child) || /\S/.test(child.data));
  return content.every((child) => isTag(child) && (child.name === 'b' || child.name === 'strong'));
}

const everyFilledCell = (row: TextRow, holds: (cell: Element) => boolean): boolean =>
  row.slots.every((cell, column) => !cell || !row.texts[column] || holds(cell));

function isHeaderRow(row: TextRow): boolean {
  if (row.inHead) return true;
  // A row label followed by empty cells is data; only the corner of a header may be an empty `td`.
  const endsInHeader = row.slots.at(-1)?.name === 'th' || row.slots[1]?.name === 'th';
  return endsInHeader && everyFilledCell(row, (cell) => cell.name === 'th' && cell.attribs.scope !== 'row');
}

/** One cell alone on its row in a wider table: a title or a section's name. */
const isBanner = (row: TextRow, width: number): boolean =>
  width > 1 && row.slots.every((cell) => cell === row.slots[0]);

function splitHeader(rows: TextRow[], width: number): { header: TextRow[]; body: TextRow[] } {
  const start = rows.findIndex((row) => !isBanner(row, width));
  const first = rows[start];
  if (!first || !isHeaderRow(first)) {
    const next = rows[start + 1];
    if (first && next && everyFilledCell(first, isBold) && !everyFilledCell(next, isBold)) {
      return { header: [first], body: rows.slice(start + 1) };
    }
    const header = rows[0] && isHeaderRow(rows[0]) ? [rows[0]] : [];
    return { header, body: rows.slice(header.length) };
  }
  const continues = (row: TextRow): boolean => (first.inHead ? row.inHead : isHeaderRow(row) && !isBanner(row, width));
  let end = start + 1;
  while (rows[end] && continues(rows[end]!)) end++;
  // A table made of `th` alone still has data below its first row.
  if (end === rows.length && !first.inHead) end = start + 1;
  return { header: rows.slice(start, end), body: rows.slice(end) };
}

function columnNames(header: TextRow[], width: number): string[] {
  const taken = new Set<string>();
  const lastSuffix = new Map<string, number>();
  return Array.from({ length: width }, (_, column) => {
    const parts = new Set(header.map((row) => row.texts[column]).filter(Boolean));
    const wanted = [...parts].join(' ') || `column${column + 1}`;
    let name = wanted;
    let suffix = lastSuffix.get(wanted) ?? 1;
    while (taken.has(name)) name = `${wanted}_${++suffix}`;
    lastSuffix.set(wanted, suffix);
    taken.add(name);
    return name;
  });
}

function readBody(table: Element, budgets: Budgets): { names: string[]; body: TextRow[] } {
  const rows = filledRows(table, budgets);
  const width = gridWidth(rows);
  // Short rows are padded to the full width.
  budgets.slots(rows.reduce((padding, row) => padding + width - row.slots.length, 0));
  const { header, body } = splitHeader(rows, width);
  const names = columnNames(header, width);
  budgets.characters(body.length * names.reduce((length, name) => length + name.length, 0));

  const headerTexts = new Set(header.map((row) => row.texts.join('\n')));
  const repeatsHeader = (row: TextRow): boolean =>
    (width > 1 || isHeaderRow(row)) && headerTexts.has(row.texts.join('\n'));
  const data = body.filter((row) => !repeatsHeader(row));
  fillFromPictures(data, budgets);
  return { names, body: data };
}

const textsOf = (row: TextRow, names: string[]): TableRow =>
  Object.fromEntries(names.map((name, column) => [name, row.texts[column] ?? '']));

function tableRows(table: Element, budgets: Budgets): TableRow[] {
  const { names, body } = readBody(table, budgets);
  return body.map((row) => textsOf(row, names));
}

/** The node if it is a table, else the first table in it. */
export const findTable = (node: AnyNode): Element | undefined => findElement(node, ({ name }) => name === 'table');

/** The rows of the table that `findTable` gives, keyed by their column's header. */
export function readTable(node: AnyNode): TableRow[] {
  const table = findTable(node);
  return table ? tableRows(table, newBudgets()) : [];
}

export function readTableRows(table: Element): CellRow[] {
  const { names, body } = readBody(table, newBudgets());
  return body.map((row) => ({
    texts: textsOf(row, names),
    element: row.element,
    cells: new Map(names.map((name, column) => [name, row.slots[column]])),
  }));
}

/** Every table in document order. A nested table is listed after the one that holds it. */
export function readTables(root: AnyNode): TableRow[][] {
  const budgets = newBudgets();
  const tables: TableRow[][] = [];
  eachElement(root, (element) => {
    if (element.name === 'table') tables.push(tableRows(element, budgets));
  });
  return tables;
}
