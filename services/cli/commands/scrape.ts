import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { renderModeOf } from '../../../packages/contracts/render-spec.js';
import { createLogger } from '../../../packages/runtime/log.js';
import { readSettings } from '../../../packages/runtime/settings.js';
import { LonglineClient, type Job, type JobSpecInput, type Result } from '../../../packages/sdk/client.js';
import { expandRange } from '../../../packages/web/urls/range.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import { requireBrowser } from '../../renderer/find-browser.js';
import { completerFor, type SpecCompleter, type SuggestFlags } from '../input/auto-spec.js';
import type { JobFlags } from '../input/flags.js';
import { readJobSpec } from '../input/job-input.js';
import { usePluginFile } from '../input/plugin-file.js';
import { openUrlsFile, type UrlsFile } from '../input/urls-file.js';
import { privateSettings, startOneMachine, type OneMachine } from '../launch/one-machine.js';
import { abortOnInterrupt, failUnlessAnySucceeded } from '../output/exit.js';
import { noteOutcome, progressBar } from '../output/progress.js';
import { keepingFor, openResults, type ResultFlags } from '../output/results.js';
import { setLiveLine } from '../output/terminal.js';
import { awaitWebhooks } from '../output/webhooks.js';

/** Past this many, the hosts of a range are not looked up ahead of the crawl. */
const MAX_TYPED_HOSTS = 1024;
const MAX_TYPED_URLS = 100_000;

/** Whoever types an address means it, so it is allowed even if private. A name that does not resolve fails later. */
async function rangesOfTyped(typed: string[]): Promise<string[]> {
  const hosts = new Set<string>();
  for (const text of typed) {
    let left = MAX_TYPED_URLS;
    // Only a range before the path can give another host.
    for (const spelled of expandRange(text.replace(/^([\w:]*\/\/[^/?#]*).*/s, '$1'))) {
      const seed = readSeedUrl(spelled);
      if (left-- === 0 || hosts.size === MAX_TYPED_HOSTS) break;
      if ('url' in seed) hosts.add(new URL(seed.url).hostname.replace(/^\[|\]$/g, ''));
    }
  }
  const found = await Promise.all([...hosts].map((host) => lookup(host, { all: true }).catch(() => [])));
  return found.flat().map(({ address, family }) => `${address}/${family === 6 ? 128 : 32}`);
}

export interface LocalJob {
  spec: JobSpecInput;
  complete?: SpecCompleter;
  /** URLs whose addresses may be private. */
  typedUrls: string[];
  list?: UrlsFile;
  /** Reads the job's results, which `live` gives as they arrive. */
  read(client: LonglineClient, jobId: string, live: AsyncIterable<Result>): Promise<unknown>;
}

/** Starts the services for this command alone. With `mayRender` it has a browser, if there is one, though the spec asks for none. */
export async function startLocalServer(
  spec: JobSpecInput,
  typedUrls: string[],
  mayRender: boolean,
): Promise<{ machine: OneMachine; client: LonglineClient }> {
  const apiKey = randomBytes(24).toString('hex');
  const settings = privateSettings(
    readSettings({ ...process.env, LOG_LEVEL: process.env.LOG_LEVEL || 'warn' }),
    apiKey,
  );
  const mode = renderModeOf(spec.request?.render);
  if (mode === 'always' || spec.request?.auth?.type === 'browser') requireBrowser(settings);
  else if (mode === 'never' && !mayRender) settings.LONGLINE_RENDER_CONCURRENCY = 0;
  settings.LONGLINE_ALLOW_PRIVATE = [...settings.LONGLINE_ALLOW_PRIVATE, ...(await rangesOfTyped(typedUrls))];
  const machine = await startOneMachine(settings, createLogger(settings.LOG_LEVEL), true);
  return { machine, client: new LonglineClient({ url: machine.url, apiKey }) };
}

/** Runs one job through the services, started for it alone. Stopped by a signal, it still gives the rows so far. */
export async function runLocalJob({ spec, complete, typedUrls, list, read }: LocalJob): Promise<void> {
  const interrupted = abortOnInterrupt();
  const { machine, client } = await startLocalServer(spec, typedUrls, complete !== undefined);
  const broken = new AbortController();
  const signal = AbortSignal.any([interrupted, broken.signal]);
  const showProgress = progressBar();

  async function* follow(id: string): AsyncIterable<Result> {
    try {
      for await (const event of client.events(id, { signal })) {
        if (event.type === 'result') yield event.result;
        else showProgress(event.job);
      }
    } catch (error) {
      if (!interrupted.aborted) throw error;
    }
  }

  async function sendList(id: string): Promise<void> {
    await list?.sendTo(client, id, signal);
    if (list) await client.close(id, { signal });
  }

  async function crawl(): Promise<Job> {
    const whole = (await complete?.(client, signal)) ?? spec;
    // Nobody could close an open job but us.
    const { id } = await client.create({ ...whole, open: list !== undefined }, { signal });
    sendList(id).catch((error: unknown) => broken.abort(error));
    await read(client, id, follow(id));
    return client.get(id);
  }

  try {
    const job = await Promise.race([crawl(), machine.lost]);
    await noteOutcome(client, job);
    failUnlessAnySucceeded(job);
    if (spec.webhook) await Promise.race([awaitWebhooks(client, job.id, interrupted), machine.lost]);
  } finally {
    setLiveLine('');
    broken.abort();
    await machine.stop();
  }
}

export async function runScrape(urls: string[], flags: JobFlags & ResultFlags & SuggestFlags): Promise<void> {
  const given = await readJobSpec(urls, flags);
  await usePluginFile(flags.plugin);
  const writer = await openResults(flags, [flags.spec, flags.urlsFile, flags.plugin]);
  const spec = keepingFor(writer, given);
  const list = await openUrlsFile(flags, spec);
  await runLocalJob({
    spec,
    complete: completerFor(spec, flags, list?.firstUrl),
    list,
    typedUrls: [...urls, ...(flags.sitemap ?? []), ...(flags.template ? [flags.template] : [])],
    read: (client, jobId, live) => writer.write({ client, jobId, live }),
  });
}
