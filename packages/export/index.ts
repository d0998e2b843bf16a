import { stringify } from 'csv-stringify/sync';
import type { Change, Result } from '../contracts/job.js';
import { ColumnTree, nameColumns } from './columns.js';
import { cellText, flatten, type Cell } from './flatten.js';

export interface CsvOptions {
  /** Starts with a byte-order mark, without which Excel misreads anything but ASCII. */
  bom?: boolean;
}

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

/**
 * A job's results as CSV, a row for each item. `read` is called twice, for the columns and then for the rows, and must
 * keep its order. Results that arrive in between are left out, since they may not fit the columns.
 */
export function csvChunks(read: Source<Result>, options: CsvOptions = {}): AsyncIterable<string> {
  return tableChunks(read, RESULT_TABLE, options);
}

/** Plain records as CSV, a row for each, with no columns about a page. */
export function recordCsvChunks(read: Source<unknown>, options: CsvOptions = {}): AsyncIterable<string> {
  return tableChunks(read, { before: {}, after: {}, rows: (data) => [{ data }] }, options);
}

const OVERFLOW_COLUMN = 'otherFields';
/** Parts of a row whose columns come last of all, after the fixed ones. */
const LAST_PARTS = ['meta', 'foundOn'];
const CHUNK_LENGTH = 64 * 1024;

async function* tableChunks<Item>(read: Source<Item>, table: Table<Item>, { bom }: CsvOptions): AsyncIterable<string> {
  const columns = new ColumnTree();
  let itemsLeft = 0;
  let overflows = false;
  for await (const item of read()) {
    itemsLeft++;
    for (const row of table.rows(item)) {
      flatten(row, [], (path, cell) => {
        if (!columns.add(path, cell)) overflows = true;
      });
    }
  }

  const paths = columns.numberEndingWith(LAST_PARTS);
  const ownCount = paths.filter(([part = '']) => !LAST_PARTS.includes(part)).length;
  const before = Object.keys(table.before);
  const after = [...(overflows ? [OVERFLOW_COLUMN] : []), ...Object.keys(table.after)];
  const header = [...before, ...nameColumns(paths, [...before, ...after]).toSpliced(ownCount, 0, ...after)];
  if (header.length === 0) return;
  yield (bom ? '\uFEFF' : '') + csvLines([header.map(cellText)]);

  let rows: string[][] = [];
  let length = 0;
  for await (const item of read()) {
    if (itemsLeft-- === 0) break;
    const fixed = (group: Table<Item>['before']) => Object.values(group).map((cellOf) => cellOf(item));
    const [first, last] = [fixed(table.before), fixed(table.after)];
    for (const row of table.rows(item)) {
      const { cells, others } = placeCells(row, columns, paths.length);
      const texts = [...first, ...cells.toSpliced(ownCount, 0, ...(overflows ? [others] : []), ...last)].map(cellText);
      rows.push(texts);
      length += texts.reduce((sum, text) => sum + text.length + 1, 0);
      if (length < CHUNK_LENGTH) continue;
      yield csvLines(rows);
      [rows, length] = [[], 0];
    }
  }
  if (rows.length > 0) yield csvLines(rows);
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

function csvLines(rows: string[][]): string {
  return stringify(rows, {
    record_delimiter: 'windows',
    // Spreadsheets also split at semicolons and tabs, and skip a line that is wholly empty.
    quoted_match: rows[0]?.length === 1 ? /[\r\n;\t]|^$/ : /[\r\n;\t]/,
  });
}
