// An .xlsx file as the lines of a table with tabs, so that it is read by the same rules as any other list.
import { InputError, messageOf } from '../../contracts/errors.js';
import { unpackOfficeFile } from '../office-files.js';
import { urlLikeness } from './columns.js';
import type { Line } from './lines.js';
import { sheetsOf, type Sheet } from './workbook.js';

const MAX_FILE_MB = 32;
const MAX_SHEETS = 100;
const SAMPLE_ROWS = 100;

interface Spreadsheet {
  lines: AsyncIterable<Line[]>;
  /** Why some URLs are not read. */
  leftOut: string[];
}

/** A zip lists its parts at its end, so it has to be whole. */
async function unpack(bytes: AsyncIterable<Uint8Array>): Promise<Map<string, Buffer>> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of bytes) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MAX_FILE_MB * 2 ** 20)
      throw InputError.at('', `the spreadsheet is over ${MAX_FILE_MB} MB; save it as CSV`);
  }
  const parts = await unpackOfficeFile(Buffer.concat(chunks)).catch((error: unknown) => {
    throw InputError.at('', `the spreadsheet or zip file cannot be read (${messageOf(error)}); save it as CSV`);
  });
  if (parts.has('xl/workbook.xml')) return parts;
  throw InputError.at('', 'the file is a zip, but no .xlsx spreadsheet; save it as .xlsx or CSV');
}

/** What a sheet's first rows may have, from the least sure sign of a list. A link is a URL behind a cell's text. */
const FINDS = { nothing: 0, hostNames: 1, links: 2, urls: 3 };

const isUrl = (text: string): boolean => urlLikeness(text.trim()) === 2;

async function findIn(sheet: Sheet): Promise<number> {
  let [count, found] = [0, FINDS.nothing];
  for await (const rows of sheet.rows()) {
    for (const { texts, links } of rows.slice(0, SAMPLE_ROWS)) {
      if (texts.some(isUrl)) return FINDS.urls;
      if (links.some(isUrl)) found = FINDS.links;
      else if (texts.some((text) => urlLikeness(text.trim()) > 0)) found ||= FINDS.hostNames;
    }
    if ((count += rows.length) >= SAMPLE_ROWS) break;
  }
  return found;
}

/** The columns that have a URL as the text of a cell, in the first rows. */
async function urlColumnsOf(sheet: Sheet | undefined): Promise<Set<number>> {
  const columns = new Set<number>();
  let count = 0;
  for await (const rows of sheet?.rows() ?? []) {
    for (const { texts } of rows.slice(0, SAMPLE_ROWS)) {
      texts.forEach((text, column) => isUrl(text) && columns.add(column));
    }
    if ((count += rows.length) >= SAMPLE_ROWS) break;
  }
  return columns;
}

const quoted = (text: string): string => (/["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** `usesLink` says of a cell with a link whether that stands in for its text. */
async function* linesOf(
  sheet: Sheet | undefined,
  usesLink: (text: string, column: number) => boolean,
): AsyncIterable<Line[]> {
  for await (const rows of sheet?.rows() ?? []) {
    yield rows.map(({ number, texts, links }) => {
      const cells = texts.map((text, column) => quoted(links[column] && usesLink(text, column) ? links[column] : text));
      return { number, text: cells.join('\t') };
    });
  }
}

/** Reads the first sheet that has URLs or, for a template, the first of all. A line's number is its row's. */
export async function openSpreadsheet(bytes: AsyncIterable<Uint8Array>, isForTemplate: boolean): Promise<Spreadsheet> {
  const sheets = await sheetsOf(await unpack(bytes));
  if (sheets.length > MAX_SHEETS) throw InputError.at('', `the spreadsheet has more than ${MAX_SHEETS} sheets`);
  if (isForTemplate) return { lines: linesOf(sheets[0], () => false), leftOut: [] };
  const finds: number[] = [];
  for (const sheet of sheets) finds.push(await findIn(sheet));
  const enough = Math.min(Math.max(...finds), FINDS.links);
  const index = finds.findIndex((found) => found >= enough);
  const others = sheets.filter((_, at) => at > index && finds[at]! >= Math.max(enough, FINDS.hostNames));
  // A link pasted from a browser shows its page's title, so one column often has both kinds.
  const urlColumns = await urlColumnsOf(sheets[index]);
  const usesLink = (text: string, column: number): boolean =>
    finds[index] === FINDS.links || (urlColumns.has(column) && !isUrl(text));
  return {
    lines: linesOf(sheets[index], usesLink),
    leftOut: others.map(({ name }) => `the sheet "${name}" has URLs too, but only "${sheets[index]?.name}" is read`),
  };
}
