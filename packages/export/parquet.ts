import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { epochMsOf, type CellType } from './cell-types.js';
import type { Cell } from './flatten.js';
import type { Grid } from './grid.js';

/** A row group is built in memory, and holds up the process while it is encoded. */
const GROUP_WEIGHT = 8 * 2 ** 20;
/** What a cell weighs beside its characters. */
const CELL_WEIGHT = 24;
const DAY_MS = 86_400_000;

interface Storage {
  element: Omit<SchemaElement, 'name'>;
  convert(cell: NonNullable<Cell>): unknown;
}

const TEXT: Storage = { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, convert: String };

const timestamp = (isAdjustedToUTC: boolean): Storage => ({
  element: { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC, unit: 'MILLIS' } },
  convert: (cell) => BigInt(epochMsOf(`${cell}`)),
});

const STORAGE: Record<CellType, Storage> = {
  empty: TEXT,
  text: TEXT,
  boolean: { element: { type: 'BOOLEAN' }, convert: Boolean },
  integer: { element: { type: 'INT64' }, convert: BigInt },
  number: { element: { type: 'DOUBLE' }, convert: Number },
  date: { element: { type: 'INT32', converted_type: 'DATE' }, convert: (cell) => epochMsOf(`${cell}`) / DAY_MS },
  time: timestamp(false),
  instant: timestamp(true),
};

export async function* parquetChunks(grid: Grid): AsyncIterable<Buffer> {
  // Readers refuse a file with no column.
  const columns: Grid['columns'] = grid.columns.length > 0 ? grid.columns : [{ name: 'data', type: 'empty' }];
  const elements = columns.map(({ name, type }) => ({
    name,
    repetition_type: 'OPTIONAL' as const,
    ...STORAGE[type].element,
  }));
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [{ name: 'root', num_children: columns.length }, ...elements],
    statisticsTruncateLength: 64,
  });
  let rows: Cell[][] = [];
  let weight = 0;

  async function writeGroup(): Promise<void> {
    const columnData = columns.map(({ name, type }, index) => {
      const storage = STORAGE[type];
      const valueOf = (cell: Cell): unknown =>
        cell === null || (cell === '' && storage !== TEXT) ? null : storage.convert(cell);
      return { name, data: rows.map((row) => valueOf(row[index] ?? null)), offsetIndex: false };
    });
    await writer.write({ columnData, rowGroupSize: rows.length });
    [rows, weight] = [[], 0];
  }

  function takeBytes(): Buffer {
    const taken = Buffer.from(bytes.getBuffer());
    bytes.index = 0;
    return taken;
  }

  for await (const batch of grid.batches) {
    for (const row of batch) {
      rows.push(row);
      for (const cell of row) weight += CELL_WEIGHT + (typeof cell === 'string' ? cell.length : 0);
    }
    if (weight < GROUP_WEIGHT) continue;
    await writeGroup();
    yield takeBytes();
  }
  if (rows.length > 0) await writeGroup();
  await writer.finish();
  yield takeBytes();
}
