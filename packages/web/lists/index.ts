import { readSeedUrl } from '../urls/seed.js';
import { readJsonLine } from './json-line.js';
import { detectLayout, unquote, type Layout } from './layout.js';
import { MAX_LINE_LENGTH, readLines, type Line } from './lines.js';
import { isComment, splitRows, type Row } from './rows.js';

export interface UrlListChunk {
  urls: string[];
  rejected: { line: number; reason: string }[];
}

export interface UrlListHints {
  /** Its `charset` names a legacy code page. The type itself is only believed where the content is ambiguous. */
  contentType?: string;
  fileName?: string;
}

const SAMPLE_LINES = 100;
const MAX_SAMPLE_LENGTH = 2 ** 20;

/**
 * Reads a list of URLs in constant memory, whether text, CSV, TSV or NDJSON. Bad rows are reported and the rest go on;
 * only a file that is no list at all throws an InputError, and it does so before the first chunk.
 */
export async function* readUrlList(
  bytes: AsyncIterable<Uint8Array>,
  { contentType = '', fileName = '' }: UrlListHints = {},
): AsyncIterable<UrlListChunk> {
  const charset = /charset\s*=\s*"?([\w.:-]{1,40})/i.exec(contentType)?.[1];
  const saidToBeTable = /csv|excel|separated/i.test(contentType) || /\.[ct]sv$/i.test(fileName);
  let layout: Layout | undefined;
  let waiting: Line[] = [];
  let sampleLength = 0;

  function read(atEnd: boolean): UrlListChunk {
    layout ??= detectLayout(waiting.slice(0, SAMPLE_LINES), saidToBeTable);
    const { chunk, rest } = readChunk(waiting, layout, atEnd);
    waiting = rest;
    return chunk;
  }

  for await (const lines of readLines(bytes, charset)) {
    for (const line of lines) {
      const saysNothing = line.text.trim() === '' || (waiting.length === 0 && !layout && isPreamble(line.text));
      if (saysNothing) continue;
      waiting.push(line);
      sampleLength += line.text.length;
    }
    if (layout || waiting.length >= SAMPLE_LINES || sampleLength > MAX_SAMPLE_LENGTH) yield read(false);
  }
  if (waiting.length > 0) yield read(true);
}

/** Excel reads and writes `sep=;` as a first line. */
function isPreamble(text: string): boolean {
  return isComment(text) || /^"?sep=/i.test(text);
}

function readChunk(lines: Line[], layout: Layout, atEnd: boolean): { chunk: UrlListChunk; rest: Line[] } {
  const chunk: UrlListChunk = { urls: [], rejected: [] };
  const { rows, rest } =
    layout.kind === 'table'
      ? splitRows(lines, layout.separator, atEnd)
      : { rows: lines.map((line) => ({ line, cells: [] })), rest: [] };
  for (const row of rows) {
    if (row.line.number <= layout.headerLine) continue;
    for (const found of findUrls(row, layout)) {
      const seed = typeof found === 'string' ? readCell(found) : found;
      if ('url' in seed) chunk.urls.push(seed.url);
      else chunk.rejected.push({ line: row.line.number, reason: seed.reason });
    }
  }
  return { chunk, rest };
}

function findUrls({ line, cells }: Row, layout: Layout): (string | { reason: string })[] {
  if (line.text.length > MAX_LINE_LENGTH) return [{ reason: `the line is longer than ${MAX_LINE_LENGTH} characters` }];
  const text = line.text.trim();
  // DOS programs end a file with Ctrl-Z.
  if (text === '\x1a') return [];

  if (layout.kind === 'table') {
    const cell = cells[layout.column] ?? '';
    if (isComment(text)) {
      const mayBeData = layout.column > 0 && /^"?#\S/.test(text) && 'url' in readSeedUrl(cell);
      return mayBeData ? [{ reason: 'the row starts with #, which makes it a comment' }] : [];
    }
    if (!cells.some(Boolean) || (cell !== '' && cell === layout.heading)) return [];
    return [cell || { reason: `no URL in column ${layout.column + 1}` }];
  }
  if (isComment(text) || /^[\s,;"]*$/.test(text)) return [];
  if (layout.kind === 'text') return splitTextLine(text);
  const found = readJsonLine(text);
  return found?.map((url) => url ?? { reason: 'no "url" in this record' }) ?? [{ reason: 'not valid JSON' }];
}

/** A line may end in a comment or hold several URLs. After a `?`, a second URL is part of the first one's query. */
function splitTextLine(text: string): string[] {
  if (!/[\s,;"'<“]/.test(text)) return [text];
  const bare = unquote(text.replace(/\s#.*/, '').trim());
  const parts = bare.split(bare.includes('?') ? /\s(?=https?:\/\/)/i : /[\s,;](?=https?:\/\/)/i);
  return parts.map((part) => part.trim().replace(/[,;]$/, ''));
}

function readCell(text: string): { url: string } | { reason: string } {
  if (!text.includes('\uFFFD')) return readSeedUrl(text);
  return { reason: "the URL's characters are in an unknown encoding; save the list as UTF-8, or name its charset" };
}
