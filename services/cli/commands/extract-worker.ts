import { Piscina } from 'piscina';
import { InputError, PageError } from '../../../packages/contracts/errors.js';
import { readSettings } from '../../../packages/runtime/settings.js';
import type { ThreadReply, Calls } from './extract-thread.js';

/** With V8's own choice, the nursery alone would be a quarter of the memory that streaming may take. */
const YOUNG_GENERATION_MB = 24;

/** One thread, under the limits that a parser has for a page. */
export class ExtractWorker {
  private readonly settings = readSettings();
  private readonly piscina = new Piscina({
    filename: new URL('./extract-thread.js', import.meta.url).href,
    minThreads: 1,
    maxThreads: 1,
    recordTiming: false,
    resourceLimits: {
      maxOldGenerationSizeMb: this.settings.LONGLINE_PARSE_MEMORY_MB,
      maxYoungGenerationSizeMb: YOUNG_GENERATION_MB,
    },
  });

  async call<Name extends keyof Calls>(
    name: Name,
    input: Parameters<Calls[Name]>[0],
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    const { LONGLINE_PARSE_TIMEOUT_MS: timeoutMs, LONGLINE_PARSE_MEMORY_MB: memoryMb } = this.settings;
    const overtime = new AbortController();
    // Starting the thread and loading its code is no fault of the page.
    const timer = name === 'compile' ? undefined : setTimeout(() => overtime.abort(), timeoutMs);
    let answer: ThreadReply;
    try {
      answer = (await this.piscina.run({ name, input }, { signal: overtime.signal })) as ThreadReply;
    } catch (error) {
      if (overtime.signal.aborted) {
        throw new PageError('parse', `reading it took more than ${timeoutMs} ms (LONGLINE_PARSE_TIMEOUT_MS)`);
      }
      if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new PageError('parse', `reading it took more than ${memoryMb} MB (LONGLINE_PARSE_MEMORY_MB)`);
    } finally {
      clearTimeout(timer);
    }
    if ('issues' in answer) throw new InputError(answer.issues);
    if ('code' in answer) throw new PageError(answer.code, answer.message);
    return answer.value as Awaited<ReturnType<Calls[Name]>>;
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
