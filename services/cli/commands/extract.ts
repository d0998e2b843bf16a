import { open, mkdtemp, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, PageError, parseInput } from '../../../packages/contracts/errors.js';
import {
  extractionSpecSchema,
  NO_MATCH_WARNING,
  fetchedAtSchema,
} from '../../../packages/contracts/extraction-spec.js';
import { ROW_FORMATS } from '../../../packages/contracts/formats.js';
import type { JobSpecInput } from '../../../packages/contracts/job-spec.js';
import { pluginSchema } from '../../../packages/contracts/plugin.js';
import type { TableFormat } from '../../../packages/export/index.js';
import type { PageExtract, PageInput } from '../../../packages/extract/index.js';
import { ExtractWorker } from './extract-worker.js';
import { openOutput } from '../output/file.js';
import { formatOf } from '../output/format.js';
import { jsonChunks } from '../output/output.js';
import { contentTypeOf, joined, readSavedFile, takeOver } from '../input/saved-file.js';
import { note } from '../output/terminal.js';

export interface ExtractOptions {
  url?: string;
  contentType?: string;
  fetchedAt?: string;
  xinclude?: boolean;
  format?: (typeof ROW_FORMATS)[number];
  /** A file to write to, in place of standard output. */
  output?: string;
  /** The other files that the command has read, which `output` may not be. */
  inputs?: (string | undefined)[];
}

type Batches = AsyncIterable<unknown[]>;

const MEGABYTE = 2 ** 20;
const STREAM_FROM_MB = 2;
const MAX_WHOLE_MB = 256;

function noteProblems({ warnings, fill }: Pick<PageExtract, 'warnings' | 'fill'>): void {
  for (const warning of warnings) note(`warning: ${warning}`);
  // Fields are not to blame where there were no records to have them.
  if (warnings.includes(NO_MATCH_WARNING)) return;
  const empty = Object.keys(fill).filter((name) => fill[name]?.[0] === 0);
  if (empty.length > 0) note(`warning: no value was found for ${empty.join(', ')}`);
}

async function* readRows(
  worker: ExtractWorker,
  file: string,
  page: Omit<PageInput, 'body'> & { includeBeside?: string },
  { hasOutputs, hasPlugin }: { hasOutputs: boolean; hasPlugin: boolean },
): Batches {
  const rest = readSavedFile(file);
  const head = await takeOver(STREAM_FROM_MB * MEGABYTE, rest);
  let body = Buffer.concat(head);
  if (body.length === 0) throw new PageError('parse', 'it is empty');
  if (body.length > STREAM_FROM_MB * MEGABYTE) {
    const obstacle = await worker.call('openStream', { ...page, body });
    if (obstacle === null) {
      for await (const chunk of joined(head, rest)) yield await worker.call('write', chunk);
      const ending = await worker.call('end', null);
      yield ending.records;
      return noteProblems(ending);
    }
    body = Buffer.concat([body, ...(await takeOver(MAX_WHOLE_MB * MEGABYTE - body.length, rest))]);
    if (body.length > MAX_WHOLE_MB * MEGABYTE) {
      throw new PageError('too_large', `it is over ${MAX_WHOLE_MB} MB, and cannot be streamed because ${obstacle}`);
    }
  }
  const { data, outputs, warnings, fill } = await worker.call('readWhole', { ...page, body });
  noteProblems({ warnings, fill });
  if (hasOutputs) yield [{ data, outputs, warnings }];
  else if (data !== null) yield Array.isArray(data) ? data : [data];
  // A record that was left out has been counted, so no count means that no rule was tried.
  else if (Object.keys(fill).length === 0 && !hasPlugin)
    throw new PageError('parse', 'no rule\'s "match" fits the page\'s address (--url)');
}

async function* rowsOf(batches: Batches): AsyncIterable<unknown> {
  for await (const batch of batches) yield* batch;
}

/** A table needs its columns before its first row, so the rows wait on disk, not in memory. */
async function* spooledTable(batches: Batches, format: TableFormat): AsyncIterable<string | Buffer> {
  const { recordGrid, tableChunks } = await import('../../../packages/export/index.js');
  const folder = await mkdtemp(join(tmpdir(), 'longline-'));
  const spool = await open(join(folder, 'rows'), 'w+');
  try {
    // The open file outlives its name, so nothing is left behind however the process ends.
    await rm(folder, { recursive: true });
    for await (const batch of batches) await spool.write(`${JSON.stringify(batch)}\n`);
    yield* tableChunks(format, await recordGrid(() => readSpool(spool)), { warn: note });
  } finally {
    await spool.close();
  }
}

async function* readSpool(spool: FileHandle): AsyncIterable<unknown> {
  for await (const line of spool.readLines({ start: 0, autoClose: false })) yield* JSON.parse(line) as unknown[];
}

/** Joins small chunks, since a write for each row would take longer than extracting it. */
async function* gathered(chunks: AsyncIterable<string>): AsyncGenerator<string, void> {
  let text = '';
  try {
    for await (const chunk of chunks) {
      if ((text += chunk).length < 65_536) continue;
      yield text;
      text = '';
    }
  } catch (error) {
    if (text) yield text;
    throw error;
  }
  yield text;
}

/** Prints a row for each record or, if the spec has `outputs`, one row of `{data, outputs, warnings}`. */
export async function runExtract(
  file: string,
  { prepare, extract, xml, outputs, request, plugin }: JobSpecInput,
  { url = '', contentType, fetchedAt, xinclude, format, output, inputs = [] }: ExtractOptions = {},
): Promise<void> {
  const spec = parseInput(extractionSpecSchema, { prepare, extract, xml, outputs });
  if (xinclude && file === '-') throw InputError.at('--xinclude', 'standard input has no folder to include from');
  if (xinclude) spec.xml = { includes: {}, ...spec.xml };
  const timeIssue = fetchedAtSchema.safeParse(fetchedAt).error?.issues[0];
  if (timeIssue) throw InputError.at('--fetched-at', timeIssue.message);
  if (!extract && !outputs?.length && !plugin)
    throw InputError.at('', 'say what to extract, with --field, --table, --output or --spec');
  if (url && !URL.canParse(url)) throw InputError.at('--url', 'expected an absolute URL, such as https://example.com/');
  const target = await openOutput(output, [file, ...inputs]);
  const chosen = formatOf({ format, out: output }, ROW_FORMATS);
  const page = {
    url,
    contentType: contentType ?? contentTypeOf(file),
    encoding: request?.encoding,
    fetchedAt,
    includeBeside: xinclude ? file : undefined,
  };

  const worker = new ExtractWorker();
  try {
    await worker.call('compile', { ...spec, plugin: plugin && parseInput(pluginSchema, plugin) });
    const batches = readRows(worker, file, page, { hasOutputs: Boolean(outputs?.length), hasPlugin: Boolean(plugin) });
    const isJson = chosen === 'json' || chosen === 'ndjson';
    await target.write(isJson ? gathered(jsonChunks(rowsOf(batches), chosen)) : spooledTable(batches, chosen));
  } catch (error) {
    throw error instanceof PageError ? new PageError(error.code, `${file}: ${error.message}`) : error;
  } finally {
    await worker.close();
  }
}
