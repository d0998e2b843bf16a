import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { urlListReportSchema, type UrlListReport } from '../../../packages/contracts/job.js';
import type { Database } from '../../../packages/db/core/database.js';
import { SEED_CHUNK } from '../../../packages/db/frontier/enqueue.js';
import { addSeeds } from '../../../packages/db/jobs/controls.js';
import { chunksOf } from '../../../packages/runtime/collections.js';
import { readUrlList, type UrlListChunk } from '../../../packages/web/lists/index.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { notFound } from '../errors.js';
import { requireJob } from '../job-access.js';
import { bodyBytes, unsupportedType } from '../request-body.js';
import { route, type Route } from '../route.js';

const REJECTIONS_LISTED = 1000;
/** Of about 64 kB each. They are read while the last transaction runs, and go into the next one together. */
const CHUNKS_AHEAD = 12;

async function addList(db: Database, jobId: string, list: AsyncIterable<UrlListChunk>): Promise<UrlListReport> {
  const report: UrlListReport = { added: 0, duplicates: 0, rejected: [], rejectedCount: 0 };
  async function add(chunks: UrlListChunk[]): Promise<void> {
    const rejected = chunks.flatMap((chunk) => chunk.rejected);
    report.rejectedCount += rejected.length;
    report.rejected.push(...rejected.slice(0, REJECTIONS_LISTED - report.rejected.length));
    for (const urls of chunksOf(
      chunks.flatMap((chunk) => chunk.urls),
      SEED_CHUNK,
    )) {
      const added = await addSeeds(db, jobId, urls);
      if (added === null) throw notFound('job');
      report.added += added;
      report.duplicates += urls.length - added;
    }
  }
  const sink = new Writable({
    objectMode: true,
    highWaterMark: CHUNKS_AHEAD,
    writev: (entries, done) => void add(entries.map(({ chunk }) => chunk as UrlListChunk)).then(() => done(), done),
  });
  await pipeline(list, sink);
  return report;
}

export function urlListRoutes({ db }: StatefulContext): Route[] {
  return [
    route({
      method: 'post',
      path: '/api/jobs/:id/urls',
      name: 'addUrls',
      summary: 'Stream a list of URLs into an open job.',
      streamedTypes: ['text/plain', 'text/csv', 'text/tab-separated-values', 'application/x-ndjson'],
      answers: { 200: { description: 'What became of the rows.', schema: urlListReportSchema } },
      async handle({ id, request }) {
        const job = await requireJob(db, id);
        if (request.is('multipart'))
          throw unsupportedType('send the list itself as the body, not a form that holds it');
        // Refuses a closed job before any of a long list is read.
        if (!job.open) await addSeeds(db, job.id, []);
        return addList(db, job.id, readUrlList(bodyBytes(request), { contentType: request.get('content-type') }));
      },
    }),
  ];
}
