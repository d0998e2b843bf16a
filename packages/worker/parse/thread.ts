// Runs in a worker thread, which the pool ends if a page takes too long or too much memory.
import { LRUCache } from 'lru-cache';
import { InputError, messageOf, PageError, type Issue, type PageErrorCode } from '../../contracts/errors.js';
import type { ExtractionSpec } from '../../contracts/extraction-spec.js';
import type { Pointing } from '../../contracts/pointing.js';
import type { Wish } from '../../contracts/suggestion.js';
import type { ParsedPage, ParsePlan, ResponsePage } from '../../contracts/work.js';
import { compileExtraction, type PageInput } from '../../extract/index.js';
import type { PluginRunner } from '../../extract/plugin.js';
import { failedPage } from './failed-page.js';
import { linkRulesOf, LinkTable } from './link-table.js';
import { parsePage, type CompiledPlan } from './parse-page.js';
import { sampleTask } from './sample-task.js';

/** Shared with the pool: the number, from 1, of the page in hand; and 1 while a plug-in has it. */
interface Watched {
  progress: Int32Array;
}

export interface PagesTask {
  plan: ParsePlan;
  pages: ResponsePage[];
  /** Where their bodies lie. */
  memory: ArrayBuffer;
}

export interface PagesAnswer {
  pages: ParsedPage[];
  links: string[];
  parseMs: number[];
}

export interface DocumentTask {
  spec: ExtractionSpec;
  body: string;
  contentType: string | null;
  url: string;
  fetchedAt?: string;
}

export type DocumentAnswer = { json: string } | { code: PageErrorCode; message: string };

export interface SuggestTask {
  page: PageInput;
  wish: Wish;
}

export type SuggestAnswer = DocumentAnswer | { issues: Issue[] };

/** After either, the pages that are left wait for their job's next turn. */
const TURN_MS = 250;
const TURN_RESULT_CHARS = 2 ** 22;

const compiledPlans = new LRUCache<string, CompiledPlan>({ max: 100 });

async function compile(plan: ParsePlan): Promise<CompiledPlan> {
  const keepsRoutes = plan.render === 'auto' || plan.render === 'always';
  const compiled = compiledPlans.get(plan.jobId) ?? {
    plan,
    extractor: await compileExtraction({
      ...plan.extraction,
      follow: plan.follow,
      download: plan.download,
      retryIf: plan.retryIf,
      keepsRoutes,
    }),
    linkRules: linkRulesOf(plan.follow, keepsRoutes, plan.download),
    plugin: plan.plugin && (await import('../../extract/plugin.js')).compilePlugin(plan.plugin),
  };
  compiledPlans.set(plan.jobId, compiled);
  return compiled;
}

function markedIn(progress: Int32Array, plugin: PluginRunner): PluginRunner {
  return (reading, facts) => {
    Atomics.store(progress, 1, 1);
    return plugin(reading, facts).finally(() => Atomics.store(progress, 1, 0));
  };
}

/** Answered as soon as this module has loaded. */
export function load(): void {}

export async function parsePages({ plan, pages, progress }: Omit<PagesTask, 'memory'> & Watched): Promise<PagesAnswer> {
  let compiled: CompiledPlan;
  try {
    compiled = await compile(plan);
  } catch (error) {
    const message = `the job's extraction could not be compiled: ${messageOf(error)}`;
    return { pages: pages.map((page) => failedPage(page, 'parse', message)), links: [], parseMs: [] };
  }
  const { plugin } = compiled;
  if (plugin) compiled = { ...compiled, plugin: markedIn(progress, plugin) };
  const links = new LinkTable();
  const parseMs: number[] = [];
  const parsed: ParsedPage[] = [];
  const turnEndsAt = performance.now() + TURN_MS;
  let resultChars = 0;
  for (const [index, page] of pages.entries()) {
    Atomics.store(progress, 0, index + 1);
    const startedAt = performance.now();
    const result = await parsePage(compiled, page, links);
    parseMs.push(performance.now() - startedAt);
    parsed.push(result);
    if (result.kind === 'data') resultChars += result.dataJson.length + result.outputsJson.length;
    if (result.kind === 'sitemap' || resultChars > TURN_RESULT_CHARS || performance.now() > turnEndsAt) break;
  }
  return { pages: parsed, links: links.urls, parseMs };
}

export async function extractDocument({ spec, progress, ...page }: DocumentTask & Watched): Promise<DocumentAnswer> {
  const extractor = await compileExtraction(spec);
  Atomics.store(progress, 0, 1);
  try {
    const { data, outputs, warnings } = extractor.run(await extractor.convert(page));
    return { json: JSON.stringify({ data: data ?? null, outputs, warnings }) };
  } catch (error) {
    return { code: error instanceof PageError ? error.code : 'parse', message: messageOf(error) };
  }
}

async function answerOf({ progress }: Watched, work: () => unknown): Promise<SuggestAnswer> {
  Atomics.store(progress, 0, 1);
  try {
    return { json: JSON.stringify(await work()) };
  } catch (error) {
    if (error instanceof InputError) return { issues: error.issues };
    return { code: error instanceof PageError ? error.code : 'parse', message: messageOf(error) };
  }
}

export async function suggest(task: SuggestTask & Watched): Promise<SuggestAnswer> {
  const code = await import('../../extract/suggest/index.js');
  return answerOf(task, () => code.suggest(task.page, task.wish));
}

export async function copyPage(task: PageInput & Watched): Promise<SuggestAnswer> {
  const code = await import('../../extract/pointing/index.js');
  return answerOf(task, () => code.copyPage(task));
}

export async function point(task: Pointing & Watched): Promise<SuggestAnswer> {
  const code = await import('../../extract/pointing/index.js');
  return answerOf(task, () => code.point(task));
}

// V8 compiles a function when it first runs, and what has run by the end of loading is kept for the next start.
await parsePages({ ...sampleTask(), progress: new Int32Array(2) });
