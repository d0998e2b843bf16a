import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { InputError } from '../../../packages/contracts/errors.js';
import { wishShape, type Suggestion } from '../../../packages/contracts/suggestion.js';
import type { Job, LonglineClient } from '../../../packages/sdk/client.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import { addTool, ANSWER_CHARS, partOf, type ToolHost } from './tool.js';

const SUGGESTIONS_SHOWN = 3;
const SAMPLE_ROWS = 3;
const SAMPLE_VALUE_CHARS = 200;
/** Clients give a call a minute, and a reason is of more use than their timeout. */
const SCRAPE_WAIT_MS = 55_000;

const urlSchema = z.string().describe("The page's address, such as https://example.com/products");
const READS_THE_WEB = { readOnlyHint: true, openWorldHint: true };

/** In a job's `urls`, braces would be read as a range. */
function asSeed(url: string): string {
  const seed = readSeedUrl(url);
  if ('reason' in seed) throw InputError.at('url', seed.reason);
  return url.replaceAll('{', '%7B').replaceAll('}', '%7D');
}

async function readMarkdown(client: LonglineClient, url: string, wholePage: boolean, signal: AbortSignal) {
  const output = wholePage ? 'markdown' : 'mainMarkdown';
  const request = { render: 'auto', retries: 1, timeoutMs: 25_000 } as const;
  const { id } = await client.create({ urls: [asSeed(url)], outputs: [output], request }, { signal });
  const waiting = AbortSignal.any([signal, AbortSignal.timeout(SCRAPE_WAIT_MS)]);
  let job: Job;
  try {
    job = await client.wait(id, { signal: waiting });
  } catch (error) {
    if (!waiting.aborted) throw error;
    const { waitingOn } = await client.get(id);
    await client.delete(id);
    throw new Error(`${url} was not read in time: ${waitingOn ?? 'the site is slow'}`, { cause: error });
  }
  const [result] = (await client.resultsPage(id, { signal })).results;
  if (!result || result.error) throw new Error(`${url} could not be read: ${result?.error?.message ?? 'no result'}`);
  const markdown = result.outputs[output];
  const warnings = [...result.warnings, ...job.notices.map(({ message }) => message)];
  if (typeof markdown !== 'string' || !markdown.trim()) throw new Error([`${url} has no text`, ...warnings].join('; '));
  return [markdown, ...warnings.map((warning) => `[Warning: ${warning}]`)].join('\n\n');
}

function addScrape(host: ToolHost, client: LonglineClient): void {
  // The parts of a long page must come from one reading of it.
  const pages = new LRUCache<string, string>({ maxSize: 2 ** 25, sizeCalculation: (text) => text.length });
  addTool(host, {
    name: 'scrape',
    title: 'Read a page',
    description:
      'Reads one web page, PDF or Word file, and gives its main content as Markdown. A long page comes in parts, ' +
      'each of which ends by saying how to get the next. For rows of data, or for many pages, use suggest and start_job.',
    inputSchema: z.strictObject({
      url: urlSchema,
      wholePage: z.boolean().default(false).describe('Keep the menus, sidebars and footer too.'),
      offset: z.int().min(0).default(0).describe('Where to go on, as the part before said.'),
    }),
    annotations: READS_THE_WEB,
    async run({ url, wholePage, offset }, signal) {
      const key = `${wholePage} ${url}`;
      const text = (offset > 0 && pages.get(key)) || (await readMarkdown(client, url, wholePage, signal));
      if (offset >= text.length) throw new Error(`offset is past the end: the page has ${text.length} characters`);
      pages.set(key, text);
      const part = partOf(text, offset);
      const end = offset + part.length;
      if (end === text.length) return part;
      const call = JSON.stringify({ url, ...(wholePage && { wholePage }), offset: end });
      return `${part}\n\n[Cut at character ${end} of ${text.length}. For the rest, call scrape with ${call}]`;
    },
  });
}

function shortened(_key: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.slice(0, SAMPLE_ROWS);
  const isLong = typeof value === 'string' && value.length > SAMPLE_VALUE_CHARS;
  return isLong ? `${value.slice(0, SAMPLE_VALUE_CHARS)}…` : value;
}

function showSuggestion(url: string, { kind, data, ...settings }: Suggestion): object {
  const rows = [data].flat();
  const sample = JSON.stringify(rows, shortened);
  return {
    kind,
    job: { urls: [asSeed(url)], ...settings },
    rowsOnThisPage: rows.length,
    sampleRows: sample.length < ANSWER_CHARS / 2 ? (JSON.parse(sample) as unknown) : 'too large to show',
  };
}

function addSuggest(host: ToolHost, client: LonglineClient): void {
  addTool(host, {
    name: 'suggest',
    title: 'Find the rows on a page',
    description:
      "Works out how to turn a page into rows, so that you need write no selector. It finds the page's main list or " +
      'table, its fields and its next page. Each suggestion has sample rows, and a "job": pass that object as the ' +
      'arguments of start_job to get all the rows. If the samples lack what you want, call it again with examples.',
    inputSchema: z.strictObject({
      url: urlSchema,
      examples: wishShape.examples.describe(
        'The fields that you want, each with its text in one row of the page, such as {"name": "Assam", "price": "12.50"}.',
      ),
      kind: wishShape.kind,
    }),
    annotations: READS_THE_WEB,
    async run(spec, signal) {
      const { suggestions, warnings = [] } = await client.suggest(spec, { signal });
      if (suggestions.length === 0) {
        const advice = 'Read the page with scrape, and call suggest again with "examples" of the values that you want';
        throw new Error([`no list was found on ${spec.url}`, ...warnings, advice].join('. '));
      }
      const shown = suggestions.slice(0, SUGGESTIONS_SHOWN).map((suggestion) => showSuggestion(spec.url, suggestion));
      while (shown.length > 1 && JSON.stringify(shown).length > ANSWER_CHARS) shown.pop();
      return { suggestions: shown, next: 'The best is first. Call start_job with its "job" as the arguments.' };
    },
  });
}

export function addPageTools(host: ToolHost, client: LonglineClient): void {
  addScrape(host, client);
  addSuggest(host, client);
}
