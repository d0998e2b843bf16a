import type { Grid } from './grid.js';

export { recordGrid, resultGrid } from './grid.js';

export type TableFormat = 'csv' | 'xlsx' | 'parquet';

export interface TableOptions {
  /** Starts CSV with a byte-order mark, without which Excel misreads anything but ASCII. */
  bom?: boolean;
  /** Told, in a sentence, of what the format could not hold. */
  warn?: (message: string) => void;
}

/** Each writer is loaded when it is first used. */
export async function* tableChunks(
  format: TableFormat,
  grid: Grid,
  { bom, warn }: TableOptions = {},
): AsyncIterable<string | Buffer> {
  if (format === 'csv') yield* (await import('./csv.js')).csvChunks(grid, bom);
  else if (format === 'xlsx') yield* (await import('./xlsx.js')).xlsxChunks(grid, { warn });
  else yield* (await import('./parquet.js')).parquetChunks(grid);
}
