import type { Seed } from '../../contracts/seed-spec.js';
import { readSeedUrl } from '../urls/seed.js';
import { lengthOf } from '../urls/spec-seeds.js';
import { joinObjects, readJsonLine, urlKeyOf } from './json-line.js';
import { detectLayout, unquote, type Layout } from './layout.js';
import { MAX_LINE_LENGTH, peekForZip, readLines, type Line } from './lines.js';
import { rowReaderFor, type ListTarget, type RowReader, type RowRequest } from './requests.js';
import { isComment, splitRows, type Row } from './rows.js';

export interface UrlListChunk {
  requests: Seed[];
  rejected: { line: number; reason: string }[];
}

export interface UrlListHints extends ListTarget {
  /** Its `charset` names a legacy code page. The type itself is only believed where the content is ambiguous. */
  contentType?: string;
  fileName?: string;
}

const SAMPLE_LINES = 100;
const MAX_SAMPLE_LENGTH = 2 ** 20;
/** A template can make a large request of each short row. */
const MAX_CHUNK_LENGTH = 2 ** 20;

/**
 * Reads a list of URLs: text, CSV, TSV or NDJSON in constant memory, or a spreadsheet. Bad rows are reported and the
 * rest go on; only a file that is no list at all throws an InputError, and it does so before the first chunk.
 */
export async function* readUrlList(
  bytes: AsyncIterable<Uint8Array>,
  { contentType = '', fileName = '', ...target }: UrlListHints = {},
): AsyncIterable<UrlListChunk> {
  const charset = /charset\s*=\s*"?([\w.:-]{1,40})/i.exec(contentType)?.[1];
  const saidToBeTable = /csv|excel|separated/i.test(contentType) || /\.[ct]sv$/i.test(fileName);
  let layout: Layout | undefined;
  let waiting: Line[] = [];
  let [sampleLines, sampleLength, isInQuotes] = [0, 0, false];
  const reader = rowReaderFor(target);
  const { isZip, whole } = await peekForZip(bytes);
  const sheet = isZip
    ? await (await import('./spreadsheet.js')).openSpreadsheet(whole, reader.holes !== undefined)
    : undefined;

  function read(atEnd: boolean): Iterable<UrlListChunk> {
    layout ??= detectLayout(
      waiting.filter(({ text }) => text.trim()).slice(0, SAMPLE_LINES),
      saidToBeTable,
      reader.holes,
      sheet && ['\t'],
    );
    const { rows, rest } = rowsOf(waiting, layout, atEnd, reader);
    waiting = rest;
    return readChunks(rows, layout, reader);
  }

  for await (const lines of sheet?.lines ?? readLines(whole, charset)) {
    for (const line of lines) {
      const isBlank = line.text.trim() === '';
      if ((isBlank && !isInQuotes) || (waiting.length === 0 && !layout && isPreamble(line.text))) continue;
      if (line.text.includes('"') && line.text.split('"').length % 2 === 0) isInQuotes = !isInQuotes;
      waiting.push(line);
      sampleLines += Number(!isBlank);
      sampleLength += line.text.length + 1;
    }
    if (layout || sampleLines >= SAMPLE_LINES || sampleLength > MAX_SAMPLE_LENGTH) yield* read(false);
  }
  if (waiting.length > 0) yield* read(true);
  if (sheet?.leftOut.length) yield { requests: [], rejected: sheet.leftOut.map((reason) => ({ line: 1, reason })) };
}

/** Excel reads and writes `sep=;` as a first line. */
function isPreamble(text: string): boolean {
  return isComment(text) || /^"?sep=/i.test(text);
}

function rowsOf(lines: Line[], layout: Layout, atEnd: boolean, { holes }: RowReader): { rows: Row[]; rest: Line[] } {
  if (layout.kind === 'table') return splitRows(lines, layout.separator, atEnd);
  const isRow = (item: object): boolean => holes !== undefined || urlKeyOf(item) !== undefined;
  const { joined, rest } = layout.kind === 'json' ? joinObjects(lines, atEnd, isRow) : { joined: lines, rest: [] };
  return { rows: joined.map((line) => ({ line, cells: [] })), rest };
}

function* readChunks(rows: Row[], layout: Layout, reader: RowReader): Iterable<UrlListChunk> {
  let [chunk, length]: [UrlListChunk, number] = [{ requests: [], rejected: [] }, 0];
  for (const row of rows) {
    if (row.line.number <= layout.headerLine) continue;
    for (const found of findRequests(row, layout, reader)) {
      if ('reason' in found) chunk.rejected.push({ line: row.line.number, reason: found.reason });
      else {
        chunk.requests.push(found);
        length += lengthOf(found);
      }
    }
    if (length < MAX_CHUNK_LENGTH) continue;
    yield chunk;
    [chunk, length] = [{ requests: [], rejected: [] }, 0];
  }
  yield chunk;
}

function findRequests({ line, cells }: Row, layout: Layout, reader: RowReader): RowRequest[] {
  if (line.text.length > MAX_LINE_LENGTH) return [{ reason: `the line is longer than ${MAX_LINE_LENGTH} characters` }];
  const text = line.text.trim();
  // DOS programs end a file with Ctrl-Z, and a list copied from Markdown has its fences.
  if (text === '\x1a' || /^```\w*$/.test(text)) return [];

  if (layout.kind === 'table') {
    const cell = cells[layout.column] ?? '';
    // A template's row may well start with #, as a hashtag or a colour does.
    if (reader.holes ? /^#\s/.test(text) : isComment(text)) {
      const mayBeData = layout.column > 0 && /^"?#\S/.test(text) && 'url' in readSeedUrl(cell);
      return mayBeData ? [{ reason: 'the row starts with #, which makes it a comment' }] : [];
    }
    if (!cells.some(Boolean) || (cell !== '' && cell === layout.headings[layout.column])) return [];
    return [reader.ofCells(cells, layout)];
  }
  if (isComment(text) || /^[\s,;"]*$/.test(text)) return [];
  if (layout.kind === 'text') return splitTextLine(text).map(reader.ofUrl);
  return readJsonLine(text)?.map(reader.ofJson) ?? [{ reason: 'not valid JSON' }];
}

/** A line may end in a comment or hold several URLs. After a `?`, a second URL is part of the first one's query. */
function splitTextLine(text: string): string[] {
  if (!/[\s,;"'<“]/.test(text)) return [text];
  const bare = unquote(text.replace(/\s#.*/, '').trim());
  const parts = bare.split(bare.includes('?') ? /\s(?=https?:\/\/)/i : /[\s,;](?=https?:\/\/)/i);
  return parts.map((part) => part.trim().replace(/[,;]$/, ''));
}
