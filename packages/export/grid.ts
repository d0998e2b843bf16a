// Results or records as rows and columns, for every format that is a table.
import type { Change, Result } from '../contracts/job.js';
import type { CellType } from './cell-types.js';
import { ColumnTree, nameColumns } from './columns.js';
import { flatten, type Cell } from './flatten.js';

export interface Grid {
  columns: { name: string; type: CellType }[];
  /** Some rows at a time, and never none. */
  batches: AsyncIterable<Cell[][]>;
}

/**
 * Called twice, for the columns and then for the rows, and must keep its order. What arrives in between is left out,
 * since it may not fit the columns.
 */
type Source<Item> = () => AsyncIterable<Item> | Iterable<Item>;

/** Fixed columns stand before and after those that the data gives. */
interface Table<Item> {
  before: Record<string, (item: Item) => Cell>;
  after: Record<string, (item: Item) => Cell>;
  rows(item: Item): object[];
}

function describeChange({ fields }: Change): string {
  return Object.entries(fields)
    .map(([name, { from, to }]) => `${name}: ${JSON.stringify(from)} -> ${JSON.stringify(to)}`)
    .join('; ');
}

const RESULT_TABLE: Table<Result> = {
  before: { url: (result) => result.url },
  after: {
    finalUrl: (result) => result.finalUrl,
    outcome: (result) => result.outcome,
    status: (result) => result.status,
    error: ({ error }) => error && `${error.code}: ${error.message}`,
    warnings: (result) => result.warnings.join('; '),
    fetchedAt: (result) => result.fetchedAt,
  },
  rows({ data, outputs, outcome, change, meta, foundOn }) {
    const page = { outputs, ...(change && { change: change.kind }), meta: meta ?? {}, ...(foundOn && { foundOn }) };
    const items: unknown[] = Array.isArray(data) ? data : data === null || data === undefined ? [] : [data];
    const changes = change && describeChange(change);
    // The differences are the whole page's, so they stand once, in its first row.
    const first = { ...page, ...(changes && { changes }) };
    if (items.length > 0) return items.map((item, index) => ({ data: item, ...(index === 0 ? first : page) }));
    const isEmptyList = Array.isArray(data) && outcome === 'succeeded' && Object.keys(outputs).length === 0;
    return isEmptyList && (change?.kind ?? 'same') === 'same' ? [] : [first];
  },
};

/** A row for each item of each page. */
export function resultGrid(read: Source<Result>): Promise<Grid> {
  return gridOf(read, RESULT_TABLE);
}

/** A row for each record, with no columns about a page. */
export function recordGrid(read: Source<unknown>): Promise<Grid> {
  return gridOf(read, { before: {}, after: {}, rows: (data) => [{ data }] });
}

const OVERFLOW_COLUMN = 'otherFields';
/** Parts of a row whose columns come last of all, after the fixed ones. */
const LAST_PARTS = ['meta', 'foundOn'];
const FIXED_TYPES: Record<string, CellType> = { status: 'integer', fetchedAt: 'instant' };
const BATCH_LENGTH = 64 * 1024;

async function gridOf<Item>(read: Source<Item>, table: Table<Item>): Promise<Grid> {
  const tree = new ColumnTree();
  let itemsLeft = 0;
  let overflows = false;
  for await (const item of read()) {
    itemsLeft++;
    for (const row of table.rows(item)) {
      flatten(row, [], (path, cell) => {
        if (!tree.add(path, cell)) overflows = true;
      });
    }
  }

  const paths = tree.numberEndingWith(LAST_PARTS);
  const ownCount = paths.filter(([part = '']) => !LAST_PARTS.includes(part)).length;
  const before = Object.keys(table.before);
  const after = [...(overflows ? [OVERFLOW_COLUMN] : []), ...Object.keys(table.after)];
  const fixedColumn = (name: string): Grid['columns'][number] => ({ name, type: FIXED_TYPES[name] ?? 'text' });
  const own = nameColumns(paths, [...before, ...after]).map((name, at) => ({ name, type: tree.typeOf(paths[at]!) }));

  async function* batches(): AsyncIterable<Cell[][]> {
    let [rows, length]: [Cell[][], number] = [[], 0];
    for await (const item of read()) {
      if (itemsLeft-- === 0) break;
      const fixed = (group: Table<Item>['before']): Cell[] => Object.values(group).map((cellOf) => cellOf(item));
      const [first, last] = [fixed(table.before), fixed(table.after)];
      for (const row of table.rows(item)) {
        const { cells, others } = placeCells(row, tree, paths.length);
        const all = [...first, ...cells.toSpliced(ownCount, 0, ...(overflows ? [others] : []), ...last)];
        rows.push(all);
        for (const cell of all) length += typeof cell === 'string' ? cell.length + 1 : 4;
        if (length < BATCH_LENGTH) continue;
        yield rows;
        [rows, length] = [[], 0];
      }
    }
    if (rows.length > 0) yield rows;
  }

  return {
    columns: [...before.map(fixedColumn), ...own.toSpliced(ownCount, 0, ...after.map(fixedColumn))],
    batches: batches(),
  };
}

function placeCells(row: object, columns: ColumnTree, width: number): { cells: Cell[]; others: Cell } {
  const cells = new Array<Cell>(width).fill(null);
  const others: [string, Cell][] = [];
  flatten(row, [], (path, cell) => {
    if (cell === null) return;
    const index = columns.indexOf(path);
    if (index === undefined) others.push([path.join('.'), cell]);
    else cells[index] = cell;
  });
  return { cells, others: others.length > 0 ? JSON.stringify(Object.fromEntries(others)) : null };
}
