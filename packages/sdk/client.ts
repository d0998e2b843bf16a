import { buffer } from 'node:stream/consumers';
import type { ResultFormat } from '../contracts/formats.js';
import type { ExtractionSpec } from '../contracts/extraction-spec.js';
import type { HostInfo, Stats, WorkerInfo } from '../contracts/fleet.js';
import type { JobSpecInput, ReextractSpecInput } from '../contracts/job-spec.js';
import type { Job, JobState, Outcome, Result, UrlListReport } from '../contracts/job.js';
import type { Schedule, ScheduleSpecInput } from '../contracts/schedule.js';
import type { Seed } from '../contracts/seed-spec.js';
import type { Suggestion, SuggestSpec } from '../contracts/suggestion.js';
import { Connection, type Carrier, type CallOptions } from './connection.js';
import { followEvents, type JobEvent } from './events.js';
import { Schedules } from './schedules.js';
import { splitLines } from './streams.js';

export { LonglineError } from './error.js';
export type {
  HostInfo,
  Job,
  JobEvent,
  JobSpecInput,
  JobState,
  Outcome,
  ReextractSpecInput,
  Result,
  Schedule,
  ScheduleSpecInput,
  Stats,
  UrlListReport,
  WorkerInfo,
};

export interface ClientOptions {
  /** By default `LONGLINE_URL`, or else http://127.0.0.1:8080. */
  url?: string;
  /** By default `LONGLINE_API_KEY`. */
  apiKey?: string;
  /** @internal */
  carrier?: Carrier;
}

export interface ResultOptions extends CallOptions {
  outcome?: Outcome;
  /** In a run of a schedule, only the pages that are new, changed or gone. */
  changed?: boolean;
}

export type ScrapeSpec = Omit<JobSpecInput, 'urls' | 'sitemaps' | 'open' | 'follow'> & { url: string };
export type ExtractRequest = Partial<ExtractionSpec> & {
  body: string;
  contentType?: string;
  url?: string;
  fetchedAt?: string;
};
export type Extracted = Pick<Result, 'data' | 'outputs' | 'warnings'>;

const jobPath = (id: string, rest = '') => `jobs/${encodeURIComponent(id)}${rest}`;

export class LonglineClient {
  readonly schedules: Schedules;
  readonly #connection: Connection;

  constructor(options: ClientOptions = {}) {
    const { url = process.env.LONGLINE_URL, apiKey = process.env.LONGLINE_API_KEY, carrier } = options;
    this.#connection = new Connection(url || 'http://127.0.0.1:8080', apiKey, carrier);
    this.schedules = new Schedules(this.#connection);
  }

  /** Sent again with the same `idempotencyKey`, it gives the same job. */
  create(spec: JobSpecInput, { idempotencyKey, signal }: CallOptions & { idempotencyKey?: string } = {}): Promise<Job> {
    const headers = idempotencyKey ? { 'idempotency-key': idempotencyKey } : undefined;
    return this.#connection.json('POST', 'jobs', { json: spec, headers, signal });
  }

  get(id: string, { signal }: CallOptions = {}): Promise<Job> {
    return this.#connection.json('GET', jobPath(id), { signal });
  }

  /** One page of jobs, newest first. */
  list({
    signal,
    ...query
  }: CallOptions & { limit?: number; cursor?: string; state?: JobState; match?: string } = {}): Promise<{
    jobs: Job[];
    nextCursor: string | null;
  }> {
    return this.#connection.json('GET', 'jobs', { query, signal });
  }

  pause(id: string, options?: CallOptions): Promise<Job> {
    return this.#act(id, 'pause', options);
  }

  resume(id: string, options?: CallOptions): Promise<Job> {
    return this.#act(id, 'resume', options);
  }

  cancel(id: string, options?: CallOptions): Promise<Job> {
    return this.#act(id, 'cancel', options);
  }

  /** Queues the job's failed URLs again. */
  retry(id: string, options?: CallOptions): Promise<Job> {
    return this.#act(id, 'retry', options);
  }

  /** Says that an open job will get no more URLs, so that it can finish. */
  close(id: string, options?: CallOptions): Promise<Job> {
    return this.#act(id, 'close', options);
  }

  async delete(id: string, { signal }: CallOptions = {}): Promise<void> {
    await this.#connection.send('DELETE', jobPath(id), { signal });
  }

  /** Adds to an open job: an array of URLs or requests, or the content of a list file, which may be a stream. */
  addUrls(
    id: string,
    urls: (string | Seed)[] | string | Uint8Array | AsyncIterable<Uint8Array>,
    { contentType = 'text/plain', signal }: CallOptions & { contentType?: string } = {},
  ): Promise<UrlListReport> {
    const [body, type] = Array.isArray(urls)
      ? [
          urls
            .map(
              (url) =>
                `${JSON.stringify(typeof url === 'string' ? { url, meta: {} } : { ...url, meta: url.meta ?? {} })}\n`,
            )
            .join(''),
          'application/x-ndjson',
        ]
      : [urls, contentType];
    return this.#connection.json('POST', jobPath(id, '/urls'), { body, headers: { 'content-type': type }, signal });
  }

  /** The results so far, in constant memory. With `follow` it also waits for the rest, until the job ends. */
  async *results(
    id: string,
    { follow, outcome, changed, signal }: ResultOptions & { follow?: boolean } = {},
  ): AsyncGenerator<Result, void> {
    if (follow) {
      for await (const event of this.events(id, { signal })) {
        if (event.type !== 'result' || (outcome && event.result.outcome !== outcome)) continue;
        if (!changed || (event.result.change?.kind ?? 'same') !== 'same') yield event.result;
      }
      return;
    }
    const stream = this.#connection.stream(jobPath(id, '/results'), {
      query: { format: 'ndjson', outcome, changed },
      signal,
    });
    for await (const line of splitLines(stream)) {
      signal?.throwIfAborted();
      if (line) yield JSON.parse(line) as Result;
    }
  }

  /** One page of results, in the order in which they were stored. */
  resultsPage(
    id: string,
    { signal, ...query }: ResultOptions & { limit?: number; cursor?: string } = {},
  ): Promise<{ results: Result[]; nextCursor: string | null }> {
    return this.#connection.json('GET', jobPath(id, '/results'), { query, signal });
  }

  /** The results so far as CSV text, in pieces. */
  csv(id: string, { signal, ...query }: ResultOptions & { bom?: boolean } = {}): AsyncIterable<string> {
    return this.#connection.stream(jobPath(id, '/results'), { query: { ...query, format: 'csv' }, signal });
  }

  /** The kept bodies so far as a WARC file, in pieces. */
  warc(id: string, { signal, ...query }: ResultOptions = {}): AsyncIterable<Uint8Array> {
    return this.#connection.bytes(jobPath(id, '/results'), { query: { ...query, format: 'warc' }, signal });
  }

  /** The results so far as a file of any format, in pieces. `items` gives the records alone, and `zip` the job's files. */
  download(
    id: string,
    format: Exclude<ResultFormat, 'json'>,
    { signal, ...query }: ResultOptions & { items?: boolean; bom?: boolean } = {},
  ): AsyncIterable<Uint8Array> {
    return this.#connection.bytes(jobPath(id, '/results'), { query: { ...query, format }, signal });
  }

  /** The kept body of the result with this `url`. */
  body(id: string, url: string, { signal }: CallOptions = {}): Promise<Uint8Array> {
    return buffer(this.#connection.bytes(jobPath(id, '/body'), { query: { url }, signal }));
  }

  /** The PNG that was taken of the result with this `url`. */
  screenshot(id: string, url: string, { signal }: CallOptions = {}): Promise<Uint8Array> {
    return buffer(this.#connection.bytes(jobPath(id, '/screenshot'), { query: { url }, signal }));
  }

  /** Makes a job that extracts from this one's kept bodies, with no request to the site. */
  reextract(id: string, spec: ReextractSpecInput, { signal }: CallOptions = {}): Promise<Job> {
    return this.#connection.json('POST', jobPath(id, '/reextract'), { json: spec, signal });
  }

  /** Progress and, unless `results` is false, every result; the last event is `end`. */
  events(id: string, options: CallOptions & { results?: boolean } = {}): AsyncIterable<JobEvent> {
    return followEvents(this.#connection, jobPath(id, '/events'), options);
  }

  /** Resolves with the job once it is completed or cancelled. */
  async wait(id: string, { onProgress, signal }: CallOptions & { onProgress?(job: Job): void } = {}): Promise<Job> {
    for await (const event of this.events(id, { results: false, signal })) {
      if (event.type === 'end') return event.job;
      if (event.type === 'progress') onProgress?.(event.job);
    }
    return this.get(id, { signal });
  }

  /** Fetches one page and gives its result, however long that takes. */
  async scrape(spec: ScrapeSpec, { signal }: CallOptions = {}): Promise<Result> {
    const answer = await this.#connection.json<Result | Job>('POST', 'scrape', { json: spec, signal });
    if ('outcome' in answer) return answer;
    for await (const result of this.results(answer.id, { follow: true, signal })) return result;
    throw new Error(`job ${answer.id} ended with no result`);
  }

  /** Extracts from a document that the caller already has. */
  extract(request: ExtractRequest, { signal }: CallOptions = {}): Promise<Extracted> {
    return this.#connection.json('POST', 'extract', { json: request, signal });
  }

  /** Rules for a page's main list, or for the values that `examples` show, best first. */
  suggest(
    spec: SuggestSpec,
    { signal }: CallOptions = {},
  ): Promise<{ suggestions: Suggestion[]; warnings?: string[] }> {
    return this.#connection.json('POST', 'suggest', { json: spec, signal });
  }

  async workers({ signal }: CallOptions = {}): Promise<WorkerInfo[]> {
    return (await this.#connection.json<{ workers: WorkerInfo[] }>('GET', 'workers', { signal })).workers;
  }

  async hosts({ signal }: CallOptions = {}): Promise<HostInfo[]> {
    return (await this.#connection.json<{ hosts: HostInfo[] }>('GET', 'hosts', { signal })).hosts;
  }

  stats({ signal }: CallOptions = {}): Promise<Stats> {
    return this.#connection.json('GET', 'stats', { signal });
  }

  #act(id: string, action: string, { signal }: CallOptions = {}): Promise<Job> {
    return this.#connection.json('POST', jobPath(id, `/${action}`), { signal });
  }
}
