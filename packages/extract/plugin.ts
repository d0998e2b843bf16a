// Loads and calls the operator's own module. It runs in the thread, and under the limits, of the page that it reads.
import { Console } from 'node:console';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { load } from 'cheerio';
import { z } from 'zod';
import { InputError, messageOf, PageError, parseInput } from '../contracts/errors.js';
import type { Plugin, PluginPage, PluginSpec } from '../contracts/plugin.js';
import { BODY_NEEDS_METHOD, takesBody } from '../contracts/request-spec.js';
import { seedsSchema, type Seed } from '../contracts/seed-spec.js';
import { asSeed } from '../web/urls/spec-seeds.js';
import type { Extracted } from './index.js';
import { resolveAll } from './links.js';
import type { Page } from './page.js';
import { quote } from './values/quote.js';

const ENDINGS = ['.mjs', '.js', '.cjs'];
const MAX_REQUESTS = 50_000;

const resultSchema = z
  .strictObject({ data: z.unknown().optional(), requests: seedsSchema.max(MAX_REQUESTS).nullish() })
  .nullish();

export class PluginMissing extends PageError {
  constructor(name: string, folder: string | undefined) {
    const where = folder ? `LONGLINE_PLUGIN_DIR has no ${name}.mjs, .js or .cjs` : 'LONGLINE_PLUGIN_DIR is not set';
    super('plugin', `this parser lacks the plug-in "${name}": ${where}`);
  }
}

const loaded = new Map<string, Plugin>();

async function loadPlugin(name: string, folder: string | undefined): Promise<Plugin> {
  const known = loaded.get(name);
  if (known) return known;
  const names = ENDINGS.includes(path.extname(name)) ? [name] : ENDINGS.map((ending) => name + ending);
  const file = folder && names.map((each) => path.resolve(folder, each)).find(existsSync);
  if (!file) throw new PluginMissing(name, folder);
  // Standard output may be carrying the rows.
  globalThis.console = new Console(process.stderr);
  const { default: plugin } = (await import(pathToFileURL(file).href)) as { default?: unknown };
  if (typeof plugin !== 'function') throw new Error('its default export is not a function');
  loaded.set(name, plugin as Plugin);
  return plugin as Plugin;
}

function resolveRequests(requests: (string | Seed)[], page: Page): Seed[] {
  return requests.flatMap((given, index) => {
    const seed = asSeed(given);
    if (seed.body && !takesBody(seed.method ?? 'GET')) throw InputError.at(`requests.${index}`, BODY_NEEDS_METHOD);
    const [url] = resolveAll([seed.url], page);
    if (!url) page.warn(`plugin: ${quote(seed.url)} is not an http or https URL`);
    return url ? { ...seed, url } : [];
  });
}

/** Puts the plug-in's data in `found`, and gives the requests that it asks for. Throws a PageError: `plugin`. */
export type PluginRunner = (
  reading: { page: Page; found: Extracted },
  facts: Pick<PluginPage, 'status' | 'headers' | 'meta'>,
) => Promise<Seed[]>;

/** The module is loaded with the first page, so that it too runs under that page's limits. */
export function compilePlugin({ name, options }: PluginSpec): PluginRunner {
  return async ({ page, found }, facts) => {
    try {
      const plugin = await loadPlugin(name, process.env.LONGLINE_PLUGIN_DIR);
      const { text, json, url, kind, document } = page;
      const $ = load(document, { xml: kind === 'xml' });
      // A copy, since paging compares the records as the page had them.
      const data = structuredClone(found.data);
      const given = { $, text, json, url, ...facts, data, options: structuredClone(options) };
      const result = parseInput(resultSchema, await plugin(given));
      // What JSON cannot hold is the plug-in's fault, so it has to show here.
      found.data = JSON.parse(JSON.stringify(result?.data === undefined ? data : result.data) ?? 'null');
      const requests = resolveRequests(result?.requests ?? [], page);
      found.warnings = [...page.warnings];
      return requests;
    } catch (error) {
      if (error instanceof PluginMissing) throw error;
      const what = error instanceof InputError ? 'must return {data, requests}' : 'failed';
      throw new PageError('plugin', `the plug-in "${name}" ${what}: ${messageOf(error)}`);
    }
  };
}
