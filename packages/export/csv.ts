import { stringify } from 'csv-stringify/sync';
import { cellText } from './flatten.js';
import type { Grid } from './grid.js';

function csvLines(rows: string[][]): string {
  return stringify(rows, {
    record_delimiter: 'windows',
    // Spreadsheets also split at semicolons and tabs, and skip a line that is wholly empty.
    quoted_match: rows[0]?.length === 1 ? /[\r\n;\t]|^$/ : /[\r\n;\t]/,
  });
}

export async function* csvChunks({ columns, batches }: Grid, bom = false): AsyncIterable<string> {
  if (columns.length === 0) return;
  yield (bom ? '\uFEFF' : '') + csvLines([columns.map(({ name }) => cellText(name))]);
  for await (const rows of batches) yield csvLines(rows.map((cells) => cells.map(cellText)));
}
