import { open } from 'node:fs/promises';
import type { Result } from '../../../packages/contracts/job.js';
import type { Format, OutputFlags } from '../input/flags.js';
import { fileError } from '../input/saved-file.js';
import { aboveLiveLine, defuse, safeJson } from './terminal.js';

export interface Output {
  /** Writes all the chunks, or gives false as soon as the reader of a pipe has gone. */
  write(chunks: AsyncIterable<string | Uint8Array> | Iterable<string>): Promise<boolean>;
  close(): Promise<void>;
}

export function formatOf({ format, out = '' }: OutputFlags): Format {
  return format ?? (/\.csv$/i.test(out) ? 'csv' : /\.json$/i.test(out) ? 'json' : 'ndjson');
}

export const standardOutput: Output = {
  async write(chunks) {
    for await (const chunk of chunks) {
      const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) => {
        if (process.stdout.isTTY)
          aboveLiveLine(() => process.stdout.write(defuse(Buffer.from(chunk).toString()), done));
        else process.stdout.write(chunk, done);
      });
      if (error?.code === 'EPIPE') return false;
      if (error) throw error;
    }
    return true;
  },
  close: async () => {},
};

/** Opens the file at once, so that a wrong path is found before the work and not after it. */
export async function openOutput(path: string | undefined): Promise<Output> {
  if (path === undefined || path === '-') return standardOutput;
  // What the file holds is kept until there is something to put in its place.
  const file = await open(path, 'a').catch((error: unknown) => Promise.reject(fileError(path, error)));
  return {
    async write(chunks) {
      if ((await file.stat()).isFile()) await file.truncate();
      for await (const chunk of chunks) await file.appendFile(chunk);
      return true;
    },
    close: () => file.close(),
  };
}

export async function* jsonChunks(
  values: AsyncIterable<unknown> | Iterable<unknown>,
  format: 'json' | 'ndjson',
): AsyncIterable<string> {
  let isFirst = true;
  for await (const value of values) {
    // Every chunk ends its line, so that the progress bar never lands in the middle of one.
    yield `${format === 'ndjson' ? '' : isFirst ? '[ ' : ', '}${safeJson(value)}\n`;
    isFirst = false;
  }
  if (format === 'json') yield isFirst ? '[]\n' : ']\n';
}

/** The extracted records alone, with nothing about their pages. */
export async function* itemsOf(results: AsyncIterable<Result>): AsyncIterable<unknown> {
  for await (const { data } of results) {
    // A detail page that failed still has its list's fields.
    yield* Array.isArray(data) ? data : data === null ? [] : [data];
  }
}
