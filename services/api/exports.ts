// A job's results as a file of each format. Whatever refuses one does so before its first byte.
import { InputError } from '../../packages/contracts/errors.js';
import { itemsOf, makesFiles, type ResultFormat } from '../../packages/contracts/formats.js';
import type { JobSettings } from '../../packages/contracts/job-spec.js';
import type { Result } from '../../packages/contracts/job.js';
import type { KeptPage } from '../../packages/contracts/kept-page.js';
import { Conflict } from '../../packages/db/core/database.js';
import { JobTally } from '../../packages/db/core/job-progress.js';
import { countKeptBodies } from '../../packages/db/jobs/views.js';
import type { FolderPage } from '../../packages/export/folder.js';
import { parsedResults, wholePages, withKeptBodies, type ResultSource } from './result-streams.js';

type Chunks = AsyncIterable<string | Buffer>;

const CHUNK_LENGTH = 64 * 1024;
const EXPIRED = "the job's files have expired (LONGLINE_BODY_RETENTION_DAYS)";

async function* ndjsonChunks(source: ResultSource): Chunks {
  for await (const page of wholePages(source)) yield page.map(({ doc }) => `${doc}\n`).join('');
}

const settingsOf = ({ job }: ResultSource): JobSettings => JSON.parse(job.spec) as JobSettings;
const parsedItems = (source: ResultSource): AsyncIterable<unknown> =>
  itemsOf(parsedResults(source), settingsOf(source));

async function* itemChunks(source: ResultSource, isArray: boolean): Chunks {
  let [text, count] = [isArray ? '[' : '', 0];
  for await (const item of parsedItems(source)) {
    text += isArray ? (count++ > 0 ? ',' : '') + JSON.stringify(item) : `${JSON.stringify(item)}\n`;
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = '';
  }
  yield isArray ? `${text}]` : text;
}

async function* keptBodies(source: ResultSource): AsyncIterable<KeptPage> {
  for await (const { kept } of withKeptBodies(source, () => true)) if (kept) yield kept;
}

async function* warcOf(source: ResultSource, { keepBody, download }: JobSettings): Chunks {
  if (!keepBody && !download?.length)
    throw new Conflict('WARC holds kept bodies, and the job was made without "keepBody": true');
  yield* (await import('../../packages/export/warc.js')).warcChunks(source.job.id, keptBodies(source));
}

const isDownload = ({ outcome, outputs }: Result): boolean => outcome === 'succeeded' && 'download' in outputs;

async function* folderPages(source: ResultSource, settings: JobSettings): AsyncIterable<FolderPage> {
  for await (const page of withKeptBodies(source, makesFiles(settings) ? isDownload : () => true)) {
    if (isDownload(page.result) && !page.kept) throw new Conflict(EXPIRED);
    if (page.kept || page.result.outcome === 'succeeded') yield page;
  }
}

async function* zipOf(source: ResultSource, settings: JobSettings): Chunks {
  const { db, job } = source;
  if (!makesFiles(settings) && !settings.keepBody) {
    throw new Conflict(
      'the job has no files: make it with "download", with the output markdown, article or text, or with "keepBody": true',
    );
  }
  const hadBodies = makesFiles(settings) ? new JobTally(job.tally).signs.has('downloaded') : job.succeeded > 0;
  if (hadBodies && (await countKeptBodies(db, job.no)) === 0) throw new Conflict(EXPIRED);
  const { folderEntries } = await import('../../packages/export/folder.js');
  yield* (await import('../../packages/export/zip.js')).zipChunks(folderEntries(folderPages(source, settings)));
}

/** With `items`, the records alone. */
export async function* exportChunks(
  source: ResultSource,
  format: ResultFormat,
  { items, bom }: { items: boolean; bom: boolean },
): Chunks {
  if (format === 'warc' || format === 'zip') {
    if (items) throw InputError.at('items', `${format} holds pages' files, not records`);
    yield* (format === 'warc' ? warcOf : zipOf)(source, settingsOf(source));
  } else if (format === 'json' || format === 'ndjson') {
    yield* items ? itemChunks(source, format === 'json') : ndjsonChunks(source);
  } else {
    const { recordGrid, resultGrid, tableChunks } = await import('../../packages/export/index.js');
    const read = (): AsyncIterable<Result> => parsedResults(source);
    yield* tableChunks(format, await (items ? recordGrid(() => parsedItems(source)) : resultGrid(read)), { bom });
  }
}
