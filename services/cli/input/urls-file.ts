import { createReadStream } from 'node:fs';
import { InputError } from '../../../packages/contracts/errors.js';
import type { JobSpecInput } from '../../../packages/contracts/job-spec.js';
import type { Seed } from '../../../packages/contracts/seed-spec.js';
import type { LonglineClient } from '../../../packages/sdk/client.js';
import { formatCount, inform, note } from '../output/terminal.js';
import type { JobFlags } from './flags.js';
import { fileError } from './saved-file.js';

/** A wrong file should not fill the screen; in a pipe, every bad row is told. */
const MAX_REJECTIONS_ON_TERMINAL = 20;

export interface UrlsFile {
  /** The requests that have been read so far. */
  first: Seed[];
  /** Streams the rest of the file into an open job. */
  sendTo(client: LonglineClient, jobId: string, signal: AbortSignal): Promise<void>;
  /** The rest of the file, for a spec that has to hold its URLs. */
  readAll(): Promise<Seed[]>;
}

/** Reads as far as the first URL, so that a file that is missing, or no list, is found before a job is made. */
export async function openUrlsFile(flags: JobFlags, spec: JobSpecInput, copy?: string): Promise<UrlsFile | undefined> {
  const { urlsFile: path, urlsEncoding } = flags;
  if (path === undefined) return undefined;
  const { readUrlList } = await import('../../../packages/web/lists/index.js');
  const name = path === '-' ? 'standard input' : path;
  let rejectedCount = 0;

  async function* readBatches(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Seed[], void> {
    const hints = {
      template: spec.template,
      request: spec.request,
      fileName: path,
      contentType: urlsEncoding && `text/plain; charset=${urlsEncoding}`,
    };
    try {
      for await (const { requests, rejected } of readUrlList(bytes, hints)) {
        for (const { line, reason } of rejected) {
          if (++rejectedCount <= MAX_REJECTIONS_ON_TERMINAL || !process.stderr.isTTY) {
            note(`${name}, line ${line}: ${reason}`);
          }
        }
        if (requests.length > 0) yield requests;
      }
    } catch (error) {
      throw fileError(name, error);
    }
  }

  const source = path === '-' && !copy ? process.stdin : createReadStream(copy ?? path);
  const batches = readBatches(source);
  let batch = await batches.next();
  if (batch.done && !spec.urls?.length && !spec.sitemaps?.length) throw InputError.at(name, 'no URLs in this list');

  return {
    first: batch.value ?? [],
    async readAll() {
      const all: Seed[][] = [];
      for (; !batch.done; batch = await batches.next()) all.push(batch.value);
      return all.flat();
    },
    async sendTo(client, jobId, signal) {
      signal.addEventListener('abort', () => source.destroy());
      let [added, duplicates] = [0, 0];
      for (; !batch.done; batch = await batches.next().finally(() => signal.throwIfAborted())) {
        const report = await client.addUrls(jobId, batch.value, { signal });
        added += report.added;
        duplicates += report.duplicates;
      }
      const [newOnes, repeated, rejected] = [added, duplicates, rejectedCount].map(formatCount);
      (rejectedCount > 0 ? note : inform)(`${name}: ${newOnes} added, ${repeated} repeated, ${rejected} rejected`);
    },
  };
}
