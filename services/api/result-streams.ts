// What exports and event streams are made from. Each throws, rather than end, if it could not give everything.
import type { Result } from '../../packages/contracts/job.js';
import type { KeptPage } from '../../packages/contracts/kept-page.js';
import { Conflict, type Database } from '../../packages/db/core/database.js';
import { countKeptBodies, type JobSnapshot } from '../../packages/db/jobs/views.js';
import { loadContents } from '../../packages/db/results/contents.js';
import { findKept } from '../../packages/db/results/kept.js';
import { keyOfResult, readResults, type ResultFilter, type StoredResult } from '../../packages/db/results/results.js';
import { clamp, sumOf } from '../../packages/runtime/collections.js';
import { requireJob } from './job-access.js';
import type { Reader } from './readers.js';

/** About what a reader that stalls keeps in memory. */
const PART_BYTES = 256 * 1024;

export interface ResultSource {
  db: Database;
  reader: Reader;
  /** As it was when the reading began. */
  job: JobSnapshot;
  filter: ResultFilter;
}

export function readPage({ db, reader, filter }: ResultSource, limit: number): Promise<StoredResult[]> {
  return reader.read(() => readResults(db, filter, limit), bytesOf);
}

const bytesOf = (page: StoredResult[]): number => sumOf(page, ({ doc }) => doc.length);

/** The results that are there at the moment of each read. */
export async function* storedPages(source: ResultSource): AsyncIterable<StoredResult[]> {
  const filter = { ...source.filter };
  for (let limit = 8; filter.afterSeq < filter.untilSeq;) {
    const page = await readPage({ ...source, filter }, limit);
    const last = page.at(-1);
    if (!last) break;
    yield page;
    filter.afterSeq = last.seq;
    limit = clamp(Math.floor((PART_BYTES * page.length) / bytesOf(page)), 1, 1000);
  }
  source.reader.release();
}

const takenBackForRetry = (job: JobSnapshot): number => job.lastSeq - job.succeeded - job.failed - job.skipped;

/** A job is marked before its rows go, so one look after the last read vouches for all of them. */
async function requireNothingRemoved({ db, job, filter }: ResultSource): Promise<void> {
  const now = await requireJob(db, job.id);
  if ((filter.outcome ?? 'failed') === 'failed' && takenBackForRetry(now) !== takenBackForRetry(job)) {
    throw new Conflict("the job's failed URLs were queued again while its results were being read");
  }
}

/** Every result that the job had when the reading began. */
export async function* wholePages(source: ResultSource): AsyncIterable<StoredResult[]> {
  yield* storedPages(source);
  await requireNothingRemoved(source);
}

export async function* parsedResults(source: ResultSource): AsyncIterable<Result> {
  for await (const page of wholePages(source)) for (const { doc } of page) yield JSON.parse(doc) as Result;
}

/** Each result, with its body if that is wanted and kept. Only a few bodies are in memory at once. */
export async function* withKeptBodies(
  source: ResultSource,
  wantsBody: (result: Result) => boolean,
): AsyncIterable<{ result: Result; kept?: KeptPage }> {
  const { db, reader, job } = source;
  const keptAtStart = await countKeptBodies(db, job.no);
  for await (const page of wholePages(source)) {
    const entries = keptAtStart > 0 ? await findKept(db, job.no, 'body', page.map(keyOfResult)) : [];
    const waiting = page.map(({ doc }, index) => {
      const result = JSON.parse(doc) as Result;
      return { result, entry: wantsBody(result) ? entries[index] : undefined };
    });
    while (waiting.length > 0) {
      let bytes = 0;
      const lastIndex = waiting.findIndex(({ entry }) => (bytes += entry?.packedBytes ?? 0) >= PART_BYTES);
      const group = waiting.splice(0, lastIndex + 1 || waiting.length);
      const hashes = group.flatMap(({ entry }) => entry?.hash ?? []);
      // They are unpacked one at a time.
      const contents = await reader.read(
        () => loadContents(db, hashes),
        (loaded) => PART_BYTES + Math.max(0, ...[...loaded.values()].map((content) => content.bytes)),
      );
      for (const { result, entry } of group) {
        const content = entry && contents.get(entry.hash);
        if (entry && !content) throw new Conflict(`the kept body of ${result.url} has gone from its store`);
        yield { result, kept: entry && content && { response: entry.response, content } };
      }
    }
  }
  if ((await countKeptBodies(db, job.no)) < keptAtStart) {
    throw new Conflict("the job's kept bodies expired while they were being read");
  }
}
