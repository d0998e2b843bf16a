import { Piscina } from 'piscina';
import { messageOf } from '../../contracts/errors.js';
import type { ParsePlan, ResponsePage } from '../../contracts/work.js';
import type { Settings } from '../../runtime/settings.js';
import { failedPage } from './failed-page.js';
import type { DocumentAnswer, DocumentTask, PagesAnswer, PagesTask, SuggestAnswer, SuggestTask } from './thread.js';

const WATCH_EVERY_MS = 100;
/** Trees die young, and a roomy nursery lets them die without being copied first. */
const YOUNG_GENERATION_MB = 96;

/** The thread was ended, or died, with a page in hand. */
class PageKilledThread extends Error {
  constructor(
    readonly index: number,
    message: string,
  ) {
    super(message);
  }
}

function asParseFailure(error: unknown): DocumentAnswer {
  if (error instanceof PageKilledThread) return { code: 'parse', message: error.message };
  throw error;
}

/** Parses off the thread that renews locks, with a time and a memory limit for each page. */
export class ParserPool {
  private readonly piscina: Piscina;

  /** `readyThreads` start at once and stay; the others start when there is work for them. */
  constructor(
    private readonly settings: Settings,
    readyThreads: number,
  ) {
    this.piscina = new Piscina({
      filename: new URL('./thread.js', import.meta.url).href,
      minThreads: readyThreads,
      maxThreads: settings.LONGLINE_PARSER_THREADS,
      idleTimeout: 60_000,
      recordTiming: false,
      resourceLimits: {
        maxOldGenerationSizeMb: settings.LONGLINE_PARSE_MEMORY_MB,
        maxYoungGenerationSizeMb: YOUNG_GENERATION_MB,
      },
    });
    // A thread that dies between tasks is replaced, and no task is affected.
    this.piscina.on('error', () => {});
  }

  /** One answer for each page, in order. A page that hangs or crashes its thread fails alone. */
  async parsePages(plan: ParsePlan, pages: ResponsePage[]): Promise<PagesAnswer> {
    if (pages.length === 0) return { pages: [], links: [], parseMs: [] };
    try {
      return await this.run<PagesAnswer>('parsePages', { plan, pages });
    } catch (error) {
      const culprit = error instanceof PageKilledThread && pages[error.index];
      if (!culprit) throw error;
      const answer = await this.parsePages(plan, pages.toSpliced(error.index, 1));
      answer.pages.splice(error.index, 0, failedPage(culprit, 'parse', error.message));
      return answer;
    }
  }

  extractDocument(task: DocumentTask): Promise<DocumentAnswer> {
    return this.run<DocumentAnswer>('extractDocument', task).catch(asParseFailure);
  }

  suggest(task: SuggestTask): Promise<SuggestAnswer> {
    return this.run<SuggestAnswer>('suggest', task).catch(asParseFailure);
  }

  /** Resolves when the threads that start at once have loaded their code. */
  async ready(): Promise<void> {
    const load = (): Promise<unknown> => this.piscina.run(null, { name: 'load' });
    await Promise.all(Array.from({ length: this.piscina.minThreads }, load));
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }

  private async run<Value>(name: string, task: PagesTask | DocumentTask | SuggestTask): Promise<Value> {
    const { LONGLINE_PARSE_TIMEOUT_MS: timeoutMs, LONGLINE_PARSE_MEMORY_MB: memoryMb } = this.settings;
    const progress = new Int32Array(new SharedArrayBuffer(4));
    const overtime = new AbortController();
    let [watched, stuckMs] = [0, 0];
    // Ticks are counted, not the clock read, so that a freeze of the whole process is not blamed on a page.
    const watch = setInterval(() => {
      const current = Atomics.load(progress, 0);
      stuckMs = current > 0 && current === watched ? stuckMs + WATCH_EVERY_MS : 0;
      watched = current;
      if (stuckMs >= timeoutMs) overtime.abort();
    }, WATCH_EVERY_MS);
    try {
      return (await this.piscina.run({ ...task, progress }, { name, signal: overtime.signal })) as Value;
    } catch (error) {
      const index = (overtime.signal.aborted ? watched : Atomics.load(progress, 0)) - 1;
      if (index < 0) throw error;
      if (overtime.signal.aborted) {
        throw new PageKilledThread(
          index,
          `reading the page took more than ${timeoutMs} ms (LONGLINE_PARSE_TIMEOUT_MS)`,
        );
      }
      if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY') {
        throw new PageKilledThread(index, `reading the page took more than ${memoryMb} MB (LONGLINE_PARSE_MEMORY_MB)`);
      }
      throw new PageKilledThread(index, `the page crashed the parser: ${messageOf(error)}`);
    } finally {
      clearInterval(watch);
    }
  }
}
