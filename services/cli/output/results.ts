// A job's results, written where the flags say: a file or standard output, a folder, or both.
import { join } from 'node:path';
import { InputError } from '../../../packages/contracts/errors.js';
import {
  INDEX_NAME,
  itemsOf,
  makesFiles,
  RESULT_FORMATS,
  type ResultFormat,
} from '../../../packages/contracts/formats.js';
import type { JobSpecInput, LonglineClient, Outcome, Result } from '../../../packages/sdk/client.js';
import type { OutputFlags } from '../input/flags.js';
import { openOutput, refuseOverwriting } from './file.js';
import { formatOf } from './format.js';
import { jsonChunks, type Ending } from './output.js';
import { note } from './terminal.js';

export interface ResultFlags extends OutputFlags<ResultFormat> {
  outDir?: string;
  outcome?: Outcome;
  changed?: boolean;
}

interface ResultSource {
  client: LonglineClient;
  jobId: string;
  /** The results as they arrive. Only JSON is written meanwhile; every other format waits for the last. */
  live?: AsyncIterable<Result>;
}

export interface ResultWriter {
  /** Whether it writes the pages' files, or every kept body. */
  takes: 'rows' | 'files' | 'bodies';
  /** Gives false if the reader of a pipe has gone. */
  write(source: ResultSource): Promise<boolean>;
}

async function* withOutcome(results: AsyncIterable<Result>, outcome: Outcome | undefined): AsyncIterable<Result> {
  for await (const result of results) if (result.outcome === (outcome ?? result.outcome)) yield result;
}

async function* resultChunks(
  { client, jobId, live }: ResultSource,
  format: ResultFormat,
  { outcome, changed, items, bom }: ResultFlags,
): AsyncGenerator<string | Uint8Array, void> {
  const stored = (): AsyncIterable<Result> => client.results(jobId, { outcome, changed });
  const { spec } = await client.get(jobId);
  if (format === 'json' || format === 'ndjson') {
    const results = live ? withOutcome(live, outcome) : stored();
    yield* jsonChunks(items ? itemsOf(results, spec) : results, format);
    return;
  }
  for await (const result of live ?? []) void result;
  if (format !== 'xlsx') {
    yield* client.download(jobId, format, { outcome, changed, items, bom });
    return;
  }
  // Made here, since the server could tell of cut cells only inside the file.
  const { recordGrid, resultGrid, tableChunks } = await import('../../../packages/export/index.js');
  const grid = await (items ? recordGrid(() => itemsOf(stored(), spec)) : resultGrid(stored));
  yield* tableChunks(format, grid, { warn: note });
}

async function endingOf({ client, jobId, live }: ResultSource, { outcome }: ResultFlags): Promise<Ending> {
  const { counts, finishedAt } = await client.get(jobId);
  if (counts.succeeded === 0 && (outcome ?? 'succeeded') === 'succeeded') return 'fruitless';
  return live && !finishedAt ? 'unfinished' : 'finished';
}

/** Checks the flags and the paths before any work is done. `inputs` are the files that the command reads. */
export async function openResults(flags: ResultFlags, inputs: (string | undefined)[] = []): Promise<ResultWriter> {
  const { outDir } = flags;
  const format = formatOf(flags, RESULT_FORMATS);
  if (flags.items && (format === 'warc' || format === 'zip')) {
    throw InputError.at('--items', `${format} holds pages' files, not records`);
  }
  const wantsRows = outDir === undefined || Boolean(flags.out ?? flags.format ?? flags.items);
  const output = wantsRows ? await openOutput(flags.out, inputs) : null;
  if (outDir !== undefined) await refuseOverwriting('--out-dir', join(outDir, INDEX_NAME), inputs);
  const folder = outDir === undefined ? null : await (await import('./folder.js')).openFolder(outDir);
  return {
    takes: format === 'warc' ? 'bodies' : folder || format === 'zip' ? 'files' : 'rows',
    async write(source) {
      const isRead = await output?.write(resultChunks(source, format, flags), () => endingOf(source, flags));
      await folder?.write(resultChunks(source, 'zip', { ...flags, items: undefined }));
      return isRead ?? true;
    },
  };
}

/** For a job that ends with its command: has it keep what the writer will ask for, and nothing that would be lost. */
export function keepingFor({ takes }: ResultWriter, spec: JobSpecInput): JobSpecInput {
  if (takes === 'rows' && spec.download?.length) {
    throw InputError.at('--download', 'say where the files go, with --out-dir DIR or -o FILE.zip');
  }
  return takes === 'bodies' || (takes === 'files' && !makesFiles(spec)) ? { ...spec, keepBody: true } : spec;
}
