import { stringify } from 'yaml';
import { InputError, PageError, parseInput } from '../../../packages/contracts/errors.js';
import type { JobSpecInput } from '../../../packages/contracts/job-spec.js';
import { suggestSpecSchema, type Suggestion, type Wish } from '../../../packages/contracts/suggestion.js';
import { bestOf, firstUrlOf, readWish, specOf, suggestOn, type SuggestFlags } from '../input/auto-spec.js';
import type { JobFlags } from '../input/flags.js';
import { readJobSpec } from '../input/job-input.js';
import { contentTypeOf, readSavedFile, takeOver } from '../input/saved-file.js';
import { abortOnInterrupt } from '../output/exit.js';
import { standardOutput } from '../output/output.js';
import { clip, formatCount, formatTable, printable } from '../output/terminal.js';

type Flags = JobFlags & SuggestFlags & { url?: string; contentType?: string };

const MAX_FILE_MB = 64;
const MAX_ROWS_ON_TERMINAL = 20;
const MAX_CELL_LENGTH = 200;

async function suggestForFile(file: string, { url, contentType }: Flags, wish: Wish): Promise<Suggestion> {
  parseInput(suggestSpecSchema, { body: '', url, ...wish });
  const body = Buffer.concat(await takeOver(MAX_FILE_MB * 2 ** 20, readSavedFile(file)));
  if (body.length > MAX_FILE_MB * 2 ** 20) throw new PageError('too_large', `${file} is over ${MAX_FILE_MB} MB`);
  if (body.length === 0) throw new PageError('parse', `${file} is empty`);
  const worker = new (await import('./extract-worker.js')).ExtractWorker();
  try {
    await worker.call('compile', {});
    const page = { body, url: url ?? '', contentType: contentType ?? contentTypeOf(file) };
    return bestOf(await worker.call('suggest', { page, wish }), wish);
  } finally {
    await worker.close();
  }
}

async function suggestForUrl(spec: JobSpecInput, typed: string, wish: Wish): Promise<Suggestion> {
  const signal = abortOnInterrupt();
  const { client, machine } = await (
    await import('../launch/private-server.js')
  ).startPrivateServer(spec, [typed], true);
  const suggesting = suggestOn(client, firstUrlOf(spec)!, spec, wish, signal);
  return Promise.race([suggesting, machine.lost]).finally(() => machine.stop());
}

function cellOf(value: unknown): string {
  const { amount, currency } = Object(value) as { amount?: unknown; currency?: unknown };
  if (typeof amount === 'number') return `${amount} ${typeof currency === 'string' ? currency : ''}`;
  return clip(typeof value === 'string' ? value : value === null ? '' : JSON.stringify(value), MAX_CELL_LENGTH);
}

function showRows(data: unknown): void {
  const rows = [data].flat() as Record<string, unknown>[];
  const shown = process.stderr.isTTY ? rows.slice(0, MAX_ROWS_ON_TERMINAL) : rows;
  const cells = shown.map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [printable(name), cellOf(value)])),
  );
  const more = rows.length > shown.length ? `… and ${formatCount(rows.length - shown.length)} more\n` : '';
  process.stderr.write(formatTable(cells) + more);
}

/** Prints a spec that `scrape --spec` and `extract --spec` take, and its rows on standard error. */
export async function runSuggest(source: string, flags: Flags): Promise<void> {
  const wish = readWish(flags);
  const isUrl = /^[a-z][a-z\d+.-]*:\/\//i.test(source);
  if (isUrl && (flags.url ?? flags.contentType)) throw InputError.at('', '--url and --content-type describe a file');
  const best = isUrl
    ? await suggestForUrl({ ...(await readJobSpec([source], flags)), urls: [source] }, source, wish)
    : await suggestForFile(source, flags, wish);
  const url = isUrl ? source : flags.url;
  const render = flags.renderAuto ? 'auto' : flags.render;
  const spec = { ...(url && { urls: [url] }), ...specOf(best), ...(render ? { request: { render } } : {}) };
  await standardOutput.write([stringify(spec, { lineWidth: 0 })]);
  showRows(best.data);
}
