import { tuneForCrawling } from '../../../packages/runtime/tuning.js';
import type { Job, JobSpecInput, LonglineClient, Result } from '../../../packages/sdk/client.js';
import type { SpecCompleter } from '../input/auto-spec.js';
import type { StateFolder } from '../input/state-folder.js';
import type { UrlsFile } from '../input/urls-file.js';
import { abortOnInterrupt, failUnlessAnySucceeded } from '../output/exit.js';
import { describeCounts, noteOutcome, progressBar } from '../output/progress.js';
import { inform, note, setLiveLine } from '../output/terminal.js';
import { awaitWebhooks } from '../output/webhooks.js';
import { startPrivateServer } from './private-server.js';

/** A shorter run would only lose by it. */
const RESULTS_BEFORE_TUNING = 10;

export interface LocalJob {
  spec: JobSpecInput;
  complete?: SpecCompleter;
  /** URLs whose addresses may be private. */
  typedUrls: string[];
  list?: UrlsFile;
  state?: StateFolder;
  /** Reads the job's results, which `live` gives as they arrive. */
  read(client: LonglineClient, jobId: string, live: AsyncIterable<Result>): Promise<unknown>;
}

function told(result: Result): Result {
  const { status, error, url, durationMs, warnings } = result;
  const facts = [
    status ?? '-',
    url,
    durationMs !== null && `${durationMs} ms`,
    error && `${error.code}: ${error.message}`,
  ];
  inform([...facts, ...warnings].filter(Boolean).join('  '), 'verbose');
  return result;
}

/** The job that an earlier run of the same command left in the folder. */
async function keptJob(client: LonglineClient, { path }: StateFolder): Promise<Job | undefined> {
  const [job] = (await client.list({ limit: 1 })).jobs;
  if (job?.finishedAt)
    note(`the job in ${path} ended at ${job.finishedAt}; these are its rows. To scrape anew, remove that folder`);
  else if (job) inform(`going on with the job in ${path}: ${describeCounts(job)}`);
  return job;
}

/** Runs one job through the services, started for it alone. Stopped by a signal, it still gives the rows so far. */
export async function runLocalJob({ spec, complete, typedUrls, list, state, read }: LocalJob): Promise<void> {
  const interrupted = abortOnInterrupt();
  const { machine, client } = await startPrivateServer(spec, typedUrls, complete !== undefined, state?.path);
  const broken = new AbortController();
  const signal = AbortSignal.any([interrupted, broken.signal]);
  const showProgress = progressBar();

  async function* follow(id: string): AsyncIterable<Result> {
    let results = 0;
    try {
      for await (const event of client.events(id, { signal })) {
        if (event.type === 'result' && ++results === RESULTS_BEFORE_TUNING) tuneForCrawling();
        if (event.type !== 'result') showProgress(event.job);
        else yield told(event.result);
      }
    } catch (error) {
      if (!interrupted.aborted) throw error;
    }
  }

  async function sendList(id: string): Promise<void> {
    await list?.sendTo(client, id, signal);
    if (list) await client.close(id, { signal });
  }

  async function create(): Promise<Job> {
    const whole = (await complete?.(client, signal)) ?? spec;
    // Nobody could close an open job but us.
    const send = (): Promise<Job> => client.create({ ...whole, open: list !== undefined }, { signal });
    return state ? state.claim(send) : send();
  }

  async function crawl(): Promise<Job> {
    const { id, open } = (state && (await keptJob(client, state))) ?? (await create());
    // A list that was sent in part is sent again whole, and the job passes over what it has.
    if (open) sendList(id).catch((error: unknown) => broken.abort(error));
    await read(client, id, follow(id));
    return client.get(id);
  }

  try {
    const job = await Promise.race([crawl(), machine.lost]);
    await noteOutcome(client, job);
    if (!job.finishedAt)
      note(
        state
          ? 'the same command goes on from here'
          : 'to be able to go on from where it stopped, add --state DIR next time',
      );
    failUnlessAnySucceeded(job);
    if (spec.webhook) await Promise.race([awaitWebhooks(client, job.id, interrupted), machine.lost]);
  } finally {
    setLiveLine('');
    broken.abort();
    await machine.stop();
  }
}
