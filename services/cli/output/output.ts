import { aboveLiveLine, defuse, safeJson } from './terminal.js';

/** How the work that an output holds has ended. It is `fruitless` if no page succeeded. */
export type Ending = 'finished' | 'unfinished' | 'fruitless';

export interface Output {
  /**
   * Writes all the chunks, or gives false as soon as the reader of a pipe has gone. `judge` is asked after the last, and
   * only what it calls finished takes the place of an earlier file.
   */
  write(chunks: AsyncIterable<string | Uint8Array> | Iterable<string>, judge?: () => Promise<Ending>): Promise<boolean>;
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
};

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
