// Firecrawl's options for one page, as the keys of a job spec.
import { InputError, parseInput } from '../../../packages/contracts/errors.js';
import type { OutputName } from '../../../packages/contracts/extraction-spec.js';
import { jobSpecSchema, type JobSpecInput } from '../../../packages/contracts/job-spec.js';
import type { PrepareStep } from '../../../packages/contracts/prepare-spec.js';
import type { RenderAction, RenderOptions } from '../../../packages/contracts/render-spec.js';
import type { Seed } from '../../../packages/contracts/seed-spec.js';
import type { NewJob } from '../../../packages/db/jobs/create.js';
import { countLiveWorkers } from '../../../packages/db/leases/workers.js';
import type { Queryable } from '../../../packages/db/core/database.js';
import { sumOf } from '../../../packages/runtime/collections.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import { checkJob } from '../check-job.js';
import type { Action, ScrapeOptions } from './options.js';

const DEFAULT_TIMEOUT_MS = 30_000;
const MAX_TIMEOUT_MS = 600_000;
const SCROLL_PIXELS = 720;

/** Part of a job spec, and for its places the options that they came from, so that an error can name those. */
export interface Translation {
  spec: Omit<JobSpecInput, 'urls'>;
  optionAt: Record<string, string>;
}

export function requireUrl(text: string, place = 'url'): string {
  const seed = readSeedUrl(text);
  if ('reason' in seed) throw InputError.at(place, seed.reason);
  return seed.url;
}

/** A document names its URL as the caller wrote it. */
export const seedOf = (url: string, asked: string): Seed =>
  url === asked ? { url } : { url, meta: { sourceURL: asked } };

export function languageHeader(location: ScrapeOptions['location']): Record<string, string> {
  return location?.languages?.length ? { 'accept-language': location.languages.join(', ') } : {};
}

export function timeoutMsOf({ timeout, waitFor, actions }: ScrapeOptions): number {
  const waitsMs = waitFor + sumOf(actions, (action) => (action.type === 'wait' ? (action.milliseconds ?? 0) : 0));
  return timeout ?? Math.min(DEFAULT_TIMEOUT_MS + waitsMs, MAX_TIMEOUT_MS);
}

function stepOf(action: Action): RenderAction | [] {
  switch (action.type) {
    case 'wait':
      return { wait: action.selector ?? action.milliseconds ?? 0 };
    case 'click':
      return { click: action.selector };
    case 'write':
      return { fill: ':focus', value: action.text };
    case 'press':
      return { press: action.key };
    case 'scroll':
      return { scroll: action.selector ?? (action.direction === 'up' ? -SCROLL_PIXELS : SCROLL_PIXELS) };
    case 'screenshot':
      return [];
  }
}

/** The browser's options, and the name of one that asked for the browser; null if none did. */
function browserOptionsOf({ formats, actions, waitFor }: ScrapeOptions): [RenderOptions, string] | null {
  const shots = [...formats, ...actions].filter((asked) => asked.type === 'screenshot');
  const [shot] = shots;
  if (!shot && actions.length === 0 && waitFor === 0) return null;
  if (new Set(shots.map(({ fullPage, viewport }) => JSON.stringify([fullPage, viewport]))).size > 1) {
    throw InputError.at('formats', 'two different screenshots of a page are not supported');
  }
  const render: RenderOptions = {
    ...(actions.length > 0
      ? { actions: [...(waitFor > 0 ? [{ wait: waitFor }] : []), ...actions.flatMap(stepOf)] }
      : waitFor > 0 && { waitFor }),
    ...(shot && { screenshot: shot.fullPage || 'viewport', viewport: shot.viewport }),
  };
  return [render, actions.length > 0 ? 'actions' : shot ? 'formats: screenshot' : 'waitFor'];
}

function outputsOf({ formats, onlyMainContent, includeTags }: ScrapeOptions): OutputName[] {
  // Whoever names the elements to keep has said what the content is.
  const isMain = onlyMainContent && includeTags.length === 0;
  const outputOf = {
    markdown: isMain ? 'mainMarkdown' : 'markdown',
    html: isMain ? 'mainHtml' : 'html',
    rawHtml: 'source',
    links: 'links',
    images: 'images',
  } as const;
  const asked = formats.length > 0 ? formats : [{ type: 'markdown' } as const];
  return ['metadata', ...new Set(asked.flatMap(({ type }) => (type === 'screenshot' ? [] : outputOf[type])))];
}

/** `prefix` is where the options stand in the request. */
export async function translatePage(db: Queryable, options: ScrapeOptions, prefix = ''): Promise<Translation> {
  const { includeTags, excludeTags, headers, location, waitFor, actions } = options;
  const [render = 'auto' as const, needsBrowser] = browserOptionsOf(options) ?? [];
  if (needsBrowser && !(await countLiveWorkers(db)).renderer) {
    const advice = 'install Chromium and restart `longline up`, or run `longline serve renderer`';
    throw InputError.at(prefix + needsBrowser, `needs a browser, and no renderer is running: ${advice}`);
  }
  const outputs = outputsOf(options);
  const optionAt: Translation['optionAt'] = { 'request.headers': `${prefix}headers` };
  for (const index of actions.keys()) {
    optionAt[`request.render.actions.${index + (waitFor > 0 ? 1 : 0)}`] = `${prefix}actions.${index}`;
  }
  const prepare: PrepareStep[] = [];
  const addStep = (step: PrepareStep, option: string): void => {
    optionAt[`prepare.${prepare.push(step) - 1}`] = prefix + option;
  };
  // Selectors are written for the whole page, and `keep` leaves the elements around its matches.
  if (includeTags.length > 0) addStep({ keep: includeTags.join(', ') }, 'includeTags');
  for (const [index, remove] of excludeTags.entries()) addStep({ remove }, `excludeTags.${index}`);
  if (outputs.includes('html')) prepare.push({ remove: 'script, style' });
  if (outputs.includes('html') || outputs.includes('mainHtml')) prepare.push({ absoluteUrls: true });
  const hasLanguage = Object.keys(headers).some((name) => /^accept-language$/i.test(name));
  const request = {
    headers: { ...(!hasLanguage && languageHeader(location)), ...headers },
    timeoutMs: timeoutMsOf(options),
    readErrorPages: true,
    render,
  };
  return { spec: { request, outputs, ...(prepare.length > 0 && { prepare }) }, optionAt };
}

/** Checks the spec as any job's is checked. The URLs stay out of that, as braces in them are no ranges here. */
export async function jobOf({ spec, optionAt }: Translation, seeds: NewJob['seeds']): Promise<NewJob> {
  try {
    const job = await checkJob(parseInput(jobSpecSchema, { ...spec, open: true }));
    return {
      ...job,
      spec: { ...job.spec, open: false, urls: seeds.map((seed) => (seed.meta ? seed : seed.url)) },
      seeds,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const renamed = (path: string): string =>
      Object.entries(optionAt).find(([place]) => `${path}.`.startsWith(`${place}.`))?.[1] ?? path;
    throw new InputError(error.issues.map(({ path, message }) => ({ path: renamed(path), message })));
  }
}
