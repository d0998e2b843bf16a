import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { MEDIA_TYPES } from '../../../packages/contracts/formats.js';
import { urlListReportSchema, type UrlListReport } from '../../../packages/contracts/job.js';
import { Conflict, type Database } from '../../../packages/db/core/database.js';
import { loadJob } from '../../../packages/db/core/job-definition.js';
import { addSeeds } from '../../../packages/db/jobs/controls.js';
import { readUrlList, type UrlListChunk } from '../../../packages/web/lists/index.js';
import { seedChunks } from '../../../packages/web/urls/spec-seeds.js';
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
    for (const seeds of seedChunks(chunks.flatMap((chunk) => chunk.requests))) {
      const added = await addSeeds(db, jobId, seeds);
      if (added === null) throw notFound('job');
      report.added += added;
      report.duplicates += seeds.length - added;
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
      summary: 'Stream a list of URLs, requests or rows for its template into an open job.',
      streamedTypes: ['text/plain', 'text/csv', 'text/tab-separated-values', 'application/x-ndjson', MEDIA_TYPES.xlsx],
      answers: { 200: { description: 'What became of the rows.', schema: urlListReportSchema } },
      async handle({ id, request }) {
        const job = await requireJob(db, id);
        if (request.is('multipart'))
          throw unsupportedType('send the list itself as the body, not a form that holds it');
        // Refuses a closed job before any of a long list is read.
        if (!job.open) await addSeeds(db, job.id, []);
        const { settings, undecryptable } = await loadJob(db, job.no);
        if (undecryptable) throw new Conflict("the job's secrets were encrypted with another LONGLINE_SECRET_KEY");
        const hints = {
          contentType: request.get('content-type'),
          template: settings.template,
          request: settings.request,
        };
        return addList(db, job.id, readUrlList(bodyBytes(request), hints));
      },
    }),
  ];
}
