// A workbook whose rows stream. Text is written inline, since a table of shared strings would grow with the job.
import { epochMsOf, type CellType } from './cell-types.js';
import type { Cell } from './flatten.js';
import type { Grid } from './grid.js';
import { sheetStart, STYLES, workbookParts } from './xlsx-parts.js';
import { zipChunks, type ZipEntry } from './zip.js';

/** Excel's own limits. The header is one of the rows. */
const MAX_SHEET_ROWS = 1_048_576;
const MAX_CELL_LENGTH = 32_767;
const MAX_EXACT_INTEGER = 1e15;
/** Keeps a sheet's XML under the 4 GB of an entry in the zip. */
const MAX_SHEET_CHARACTERS = 1e9;

const DAY_MS = 86_400_000;
const EPOCH_SERIAL = 25_569;
/** 1 March 1900. Spreadsheets do not agree on the days before it. */
const FIRST_SERIAL = 61;
const DATE_STYLES: Partial<Record<CellType, number>> = { date: STYLES.date, time: STYLES.time, instant: STYLES.time };

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '\r': '&#13;',
  '\n': '\n',
  '\t': '\t',
};
/** XML cannot hold most controls, so the format spells them `_x0001_`, and has to escape text that looks so. */
const UNSAFE = /[&<>\ufffe\uffff]|(?![\x7f-\x9f])\p{Cc}|_(?=x[\da-fA-F]{4}_)/gu;

const escape = (sign: string): string =>
  ENTITIES[sign] ?? `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;

const isTooLongForCell = (cell: Cell): boolean => typeof cell === 'string' && cell.length > MAX_CELL_LENGTH;

function describeCutCells(count: number): string {
  const cells = count === 1 ? '1 cell was' : `${count} cells were`;
  return `${cells} cut to the 32,767 characters that a spreadsheet allows; CSV, Parquet and NDJSON have the whole text`;
}

function lettersOf(column: number): string {
  return (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));
}

function textXml(place: string, text: string, style: number): string {
  const fitting = isTooLongForCell(text) ? `${text.slice(0, MAX_CELL_LENGTH - 1).replace(/\p{Cs}$/u, '')}…` : text;
  const content = `<is><t xml:space="preserve">${fitting.replace(UNSAFE, escape)}</t></is>`;
  return `<c r="${place}"${style ? ` s="${style}"` : ''} t="inlineStr">${content}</c>`;
}

function cellXml(place: string, cell: Cell, type: CellType): string {
  if (cell === null || cell === '') return '';
  if (typeof cell === 'boolean') return `<c r="${place}" t="b"><v>${Number(cell)}</v></c>`;
  if (typeof cell === 'number') {
    const wouldLoseDigits = Number.isSafeInteger(cell) && Math.abs(cell) >= MAX_EXACT_INTEGER;
    return wouldLoseDigits ? textXml(place, `${cell}`, 0) : `<c r="${place}"><v>${cell}</v></c>`;
  }
  const serial = DATE_STYLES[type] ? epochMsOf(cell) / DAY_MS + EPOCH_SERIAL : 0;
  if (serial < FIRST_SERIAL) return textXml(place, cell, 0);
  return `<c r="${place}" s="${DATE_STYLES[type]}"><v>${serial}</v></c>`;
}

const SHEET_END = '</sheetData></worksheet>';

interface WorkbookOptions {
  maxSheetRows?: number;
  warn?: (message: string) => void;
}

async function* workbookEntries(
  { columns, batches }: Grid,
  { maxSheetRows = MAX_SHEET_ROWS, warn }: WorkbookOptions,
): AsyncIterable<ZipEntry> {
  const letters = columns.map((_, index) => lettersOf(index));
  const header = columns.map(({ name }, index) => textXml(`${letters[index]}1`, name, STYLES.header)).join('');
  const source = batches[Symbol.asyncIterator]();
  let rows: Cell[][] = [];
  let cutCells = 0;

  async function hasRows(): Promise<boolean> {
    if (rows.length === 0) rows = ((await source.next()).value as Cell[][] | undefined) ?? [];
    return rows.length > 0;
  }

  function rowXml(cells: Cell[], number: number): string {
    cutCells += cells.filter(isTooLongForCell).length;
    const xml = columns.map(({ type }, index) => cellXml(`${letters[index]}${number}`, cells[index] ?? null, type));
    return `<row r="${number}">${xml.join('')}</row>`;
  }

  async function* sheetChunks(): AsyncIterable<string> {
    yield `${sheetStart(columns.length)}<row r="1">${header}</row>`;
    let [count, characters] = [1, 0];
    while (count < maxSheetRows && characters < MAX_SHEET_CHARACTERS && (await hasRows())) {
      const taken = rows.splice(0, maxSheetRows - count);
      const xml = taken.map((cells) => rowXml(cells, ++count)).join('');
      characters += xml.length;
      yield xml;
    }
    yield SHEET_END;
  }

  const sheetNames: string[] = [];
  const addSheet = (name: string, content: ZipEntry['content']): ZipEntry => ({
    name: `xl/worksheets/sheet${sheetNames.push(name)}.xml`,
    content,
  });
  try {
    do yield addSheet(sheetNames.length > 0 ? `Results ${sheetNames.length + 1}` : 'Results', sheetChunks());
    while (await hasRows());
  } finally {
    await source.return?.();
  }
  if (cutCells > 0) {
    warn?.(describeCutCells(cutCells));
    const note = `<row r="1">${textXml('A1', describeCutCells(cutCells), 0)}</row>`;
    yield addSheet('Notes', Buffer.from(sheetStart(1) + note + SHEET_END));
  }
  yield* workbookParts(sheetNames);
}

export function xlsxChunks(grid: Grid, options: WorkbookOptions = {}): AsyncIterable<Buffer> {
  return zipChunks(workbookEntries(grid, options));
}
