import { Piscina } from 'piscina';
import { packedBodyOf } from '../../contracts/bodies.js';
import { messageOf } from '../../contracts/errors.js';
import type { Pointing } from '../../contracts/pointing.js';
import type { ParsedPage, ParsePlan, ResponsePage } from '../../contracts/work.js';
import { sumOf } from '../../runtime/collections.js';
import type { Settings } from '../../runtime/settings.js';
import { mostBeyond, Shares } from '../../runtime/shares.js';
import { failedPage } from './failed-page.js';
import type { DocumentAnswer, DocumentTask, PagesAnswer, PagesTask, SuggestAnswer, SuggestTask } from './thread.js';

const WATCH_EVERY_MS = 100;
/** Room for most trees to die without being copied first. With more, unpacked bodies wait too long to be freed. */
const YOUNG_GENERATION_MB = 32;
const TURN_BODY_BYTES = 2 ** 21;
/** What the API reads for its callers belongs to no job. */
const NO_JOB = '';

type Task = PagesTask | DocumentTask | SuggestTask | SuggestTask['page'] | Pointing;

/** The thread was ended, or died, with a page in hand. */
class PageKilledThread extends Error {
  constructor(
    readonly index: number,
    message: string,
    readonly code: 'parse' | 'plugin',
    readonly isOutOfMemory = false,
  ) {
    super(message);
  }
}

function asParseFailure(error: unknown): DocumentAnswer {
  if (error instanceof PageKilledThread) return { code: 'parse', message: error.message };
  throw error;
}

function startThreads(settings: Settings, minThreads: number, maxThreads: number): Piscina {
  const piscina = new Piscina({
    filename: new URL('./thread.js', import.meta.url).href,
    minThreads,
    maxThreads,
    idleTimeout: 60_000,
    recordTiming: false,
    resourceLimits: {
      maxOldGenerationSizeMb: settings.LONGLINE_PARSE_MEMORY_MB,
      maxYoungGenerationSizeMb: YOUNG_GENERATION_MB,
    },
  });
  // A thread that dies between tasks is replaced, and no task is affected.
  return piscina.on('error', () => {});
}

/** At least one. */
function firstPages(pages: ResponsePage[], maxBodyBytes: number): ResponsePage[] {
  let bytes = 0;
  return pages.filter(({ body }, index) => (bytes += body.length + 1) <= maxBodyBytes || index === 0);
}

/** Copies the bodies into memory that can be handed to a thread. Cloning a body would copy its whole message, twice. */
function taskOf(plan: ParsePlan, given: ResponsePage[]): PagesTask {
  const memory = Buffer.allocUnsafeSlow(sumOf(given, ({ body }) => body.length));
  let offset = 0;
  const pages = given.map((page) => {
    const body = memory.subarray(offset, (offset += packedBodyOf(page).copy(memory, offset)));
    return { ...page, body };
  });
  return { plan, pages, memory: memory.buffer };
}

/** Each turn numbers its links from 0. */
function withLinksAfter(offset: number, page: ParsedPage): ParsedPage {
  if (offset === 0 || !('nextLinks' in page)) return page;
  const shift = (indexes: number[] = []): number[] => indexes.map((index) => index + offset);
  return { ...page, links: shift(page.links), nextLinks: shift(page.nextLinks) };
}

/** Parses off the thread that renews locks, with a time and a memory limit for each page. */
export class ParserPool {
  private readonly piscina: Piscina;
  private readonly shares: Shares;
  /** Threads for the other jobs, while pages that take long hold all the usual ones. */
  private reserve: Piscina | undefined;
  private busyThreads = 0;
  isClosed = false;

  /** `readyThreads` start at once and stay; the others start when there is work for them. */
  constructor(
    private readonly settings: Settings,
    readyThreads: number,
  ) {
    this.piscina = startThreads(settings, readyThreads, settings.LONGLINE_PARSER_THREADS);
    this.shares = new Shares(settings.LONGLINE_PARSER_THREADS);
  }

  /**
   * One answer for each page, in order. A page that hangs or crashes its thread fails alone. They are read a few at
   * a time, so that jobs take turns and what one page leaves in the thread's memory is not held against the next.
   */
  async parsePages(plan: ParsePlan, pages: ResponsePage[]): Promise<PagesAnswer> {
    const read = new Map<ResponsePage | undefined, { page: ParsedPage; ms: number }>();
    let links: string[] = [];
    let oneAtATime = false;
    for (let left = pages; left.length > 0; left = left.filter((page) => !read.has(page))) {
      const some = firstPages(left, oneAtATime ? 0 : TURN_BODY_BYTES);
      try {
        const answer = await this.run<PagesAnswer>(plan.jobId, 'parsePages', taskOf(plan, some));
        for (const [index, page] of answer.pages.entries()) {
          read.set(some[index], { page: withLinksAfter(links.length, page), ms: answer.parseMs[index] ?? 0 });
        }
        links = links.concat(answer.links);
      } catch (error) {
        const culprit = error instanceof PageKilledThread && some[error.index];
        if (!culprit) throw error;
        if (error.isOutOfMemory && some.length > 1) oneAtATime = true;
        else read.set(culprit, { page: failedPage(culprit, error.code, error.message), ms: 0 });
      }
    }
    const inOrder = pages.flatMap((page) => read.get(page) ?? []);
    return { pages: inOrder.map(({ page }) => page), links, parseMs: inOrder.map(({ ms }) => ms) };
  }

  extractDocument(task: DocumentTask): Promise<DocumentAnswer> {
    return this.run<DocumentAnswer>(NO_JOB, 'extractDocument', task).catch(asParseFailure);
  }

  suggest(task: SuggestTask): Promise<SuggestAnswer> {
    return this.run<SuggestAnswer>(NO_JOB, 'suggest', task).catch(asParseFailure);
  }

  copyPage(page: SuggestTask['page']): Promise<SuggestAnswer> {
    return this.run<SuggestAnswer>(NO_JOB, 'copyPage', page).catch(asParseFailure);
  }

  point(pointing: Pointing): Promise<SuggestAnswer> {
    return this.run<SuggestAnswer>(NO_JOB, 'point', pointing).catch(asParseFailure);
  }

  /** Resolves when the threads that start at once have loaded their code. */
  async ready(): Promise<void> {
    const load = (): Promise<unknown> => this.piscina.run(null, { name: 'load' });
    await Promise.all(Array.from({ length: this.piscina.minThreads }, load));
  }

  /** What is being read is rejected, with no page blamed. */
  async close(): Promise<void> {
    this.isClosed = true;
    // Piscina would replace each thread that it ends.
    this.piscina.options.minThreads = 0;
    await Promise.all([this.piscina.destroy(), this.reserve?.destroy()]);
  }

  private run<Value>(jobId: string, name: string, task: Task): Promise<Value> {
    const threads = this.settings.LONGLINE_PARSER_THREADS;
    return this.shares.use(jobId, () => {
      if (this.isClosed) throw new Error('the parser is stopping');
      if (this.busyThreads >= threads) {
        return this.runOn((this.reserve ??= startThreads(this.settings, 0, mostBeyond(threads))), name, task);
      }
      this.busyThreads += 1;
      return this.runOn<Value>(this.piscina, name, task).finally(() => (this.busyThreads -= 1));
    });
  }

  private async runOn<Value>(piscina: Piscina, name: string, task: Task): Promise<Value> {
    const { LONGLINE_PARSE_TIMEOUT_MS: timeoutMs, LONGLINE_PARSE_MEMORY_MB: memoryMb } = this.settings;
    const progress = new Int32Array(new SharedArrayBuffer(8));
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
      const transferList = 'memory' in task ? [task.memory] : undefined;
      return (await piscina.run({ progress, ...task }, { name, signal: overtime.signal, transferList })) as Value;
    } catch (error) {
      const index = (overtime.signal.aborted ? watched : Atomics.load(progress, 0)) - 1;
      if (index < 0 || this.isClosed) throw error;
      const code = Atomics.load(progress, 1) ? 'plugin' : 'parse';
      const what = code === 'plugin' ? 'the plug-in' : 'reading the page';
      const isOutOfMemory = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
      let message = `${code === 'plugin' ? what : 'the page'} crashed the parser: ${messageOf(error)}`;
      if (overtime.signal.aborted) message = `${what} took more than ${timeoutMs} ms (LONGLINE_PARSE_TIMEOUT_MS)`;
      if (isOutOfMemory) message = `${what} took more than ${memoryMb} MB (LONGLINE_PARSE_MEMORY_MB)`;
      throw new PageKilledThread(index, message, code, isOutOfMemory);
    } finally {
      clearInterval(watch);
    }
  }
}
