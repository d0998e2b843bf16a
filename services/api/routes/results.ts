import type { Response } from 'express';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { nextCursorSchema, pagingShape } from '../../../packages/contracts/answers.js';
import type { JobSettings } from '../../../packages/contracts/job-spec.js';
import { OUTCOMES, resultSchema, type Result } from '../../../packages/contracts/job.js';
import type { KeptPage } from '../../../packages/contracts/work.js';
import { Conflict, type Database } from '../../../packages/db/core/database.js';
import { readKept } from '../../../packages/db/results/kept.js';
import { readResults, resultPages, type ResultFilter } from '../../../packages/db/results/results.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { requireJob } from '../job-access.js';
import { route, type Route } from '../route.js';

const querySchema = z.object({
  ...pagingShape,
  outcome: z.enum(OUTCOMES).optional(),
  changed: z.stringbool().default(false).describe('Only pages that are new, changed or gone, in a run of a schedule.'),
  format: z
    .enum(['json', 'ndjson', 'csv', 'warc'])
    .default('json')
    .describe('All but `json` stream every result; `warc` gives their kept bodies.'),
  bom: z.stringbool().default(false).describe('Start CSV with a byte-order mark, for Excel.'),
});

/** Stored results are JSON already, so they are joined, not parsed. */
async function pageText(db: Database, filter: ResultFilter, limit: number): Promise<string> {
  const page = await readResults(db, filter, limit);
  const afterSeq = page.at(-1)?.seq ?? filter.untilSeq;
  const more = afterSeq < filter.untilSeq && (await readResults(db, { ...filter, afterSeq }, 1)).length > 0;
  return `{"results":[${page.map(({ doc }) => doc).join()}],"nextCursor":${more ? `"${afterSeq}"` : null}}`;
}

async function* ndjsonChunks(db: Database, filter: ResultFilter): AsyncIterable<string> {
  for await (const page of resultPages(db, filter)) yield page.map(({ doc }) => `${doc}\n`).join('');
}

async function* parsedResults(db: Database, filter: ResultFilter): AsyncIterable<Result> {
  for await (const page of resultPages(db, filter)) for (const { doc } of page) yield JSON.parse(doc) as Result;
}

async function* keptBodies(db: Database, filter: ResultFilter): AsyncIterable<KeptPage> {
  for await (const page of resultPages(db, filter)) {
    const urls = page.map(({ doc }) => (JSON.parse(doc) as Result).url);
    yield* readKept(db, filter.jobNo, 'body', urls);
  }
}

function download(
  response: Response,
  name: string,
  type: string,
  chunks: AsyncIterable<string | Buffer>,
): Promise<void> {
  response.attachment(name).set('content-type', type);
  return pipeline(chunks, response);
}

export function resultRoutes({ db }: StatefulContext): Route[] {
  return [
    route({
      method: 'get',
      path: '/api/jobs/:id/results',
      name: 'listResults',
      summary: "Read a job's results, in the order in which they were stored.",
      query: querySchema,
      answers: {
        200: {
          description: 'One page, or all as a stream.',
          schema: z.object({ results: z.array(resultSchema), nextCursor: nextCursorSchema }),
          types: ['application/x-ndjson', 'text/csv', 'application/warc'],
        },
      },
      async handle({ id, query: { format, limit, cursor, outcome, changed, bom }, response }) {
        const job = await requireJob(db, id);
        const filter = { jobNo: job.no, afterSeq: Number(cursor ?? 0), untilSeq: job.lastSeq, outcome, changed };
        if (format === 'json') return void response.type('json').send(await pageText(db, filter, limit));
        const name = `${job.id}.${format}`;
        if (format === 'ndjson') return download(response, name, 'application/x-ndjson', ndjsonChunks(db, filter));
        if (format === 'warc') {
          const { keepBody } = JSON.parse(job.spec) as JobSettings;
          if (!keepBody) throw new Conflict('WARC holds kept bodies, and the job was made without "keepBody": true');
          const { warcChunks } = await import('../../../packages/export/warc.js');
          return download(response, name, 'application/warc', warcChunks(job.id, keptBodies(db, filter)));
        }
        const { csvChunks } = await import('../../../packages/export/index.js');
        const chunks = csvChunks(() => parsedResults(db, filter), { bom });
        return download(response, name, 'text/csv; charset=utf-8', chunks);
      },
    }),
  ];
}
