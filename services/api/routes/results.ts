import { z } from 'zod';
import { nextCursorSchema, pagingShape } from '../../../packages/contracts/answers.js';
import type { JobSettings } from '../../../packages/contracts/job-spec.js';
import { OUTCOMES, resultSchema } from '../../../packages/contracts/job.js';
import { Conflict } from '../../../packages/db/core/database.js';
import { readResults } from '../../../packages/db/results/results.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { requireJob } from '../job-access.js';
import { Reader } from '../readers.js';
import { keptBodies, parsedResults, readPage, wholePages, type ResultSource } from '../result-streams.js';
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
async function pageText(source: ResultSource, limit: number): Promise<string> {
  const { db, filter } = source;
  const page = await readPage(source, limit);
  const afterSeq = page.at(-1)?.seq ?? filter.untilSeq;
  const more = afterSeq < filter.untilSeq && (await readResults(db, { ...filter, afterSeq }, 1)).length > 0;
  await requireJob(db, source.job.id);
  return `{"results":[${page.map(({ doc }) => doc).join()}],"nextCursor":${more ? `"${afterSeq}"` : null}}`;
}

async function* ndjsonChunks(source: ResultSource): AsyncIterable<string> {
  for await (const page of wholePages(source)) yield page.map(({ doc }) => `${doc}\n`).join('');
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
        const source = { db, job, filter, reader: new Reader(response) };
        const download = (type: string, chunks: AsyncIterable<string | Buffer>): Promise<void> => {
          response.attachment(`${job.id}.${format}`).set('content-type', type);
          return source.reader.send(chunks);
        };
        if (format === 'json') {
          const page = Buffer.from(await pageText(source, limit));
          response.type('json').set('content-length', String(page.length));
          return source.reader.send([page]);
        }
        if (format === 'ndjson') return download('application/x-ndjson', ndjsonChunks(source));
        if (format === 'warc') {
          const { keepBody } = JSON.parse(job.spec) as JobSettings;
          if (!keepBody) throw new Conflict('WARC holds kept bodies, and the job was made without "keepBody": true');
          const { warcChunks } = await import('../../../packages/export/warc.js');
          return download('application/warc', warcChunks(job.id, keptBodies(source)));
        }
        const { csvChunks } = await import('../../../packages/export/index.js');
        const chunks = csvChunks(() => parsedResults(source), { bom });
        return download('text/csv; charset=utf-8', chunks);
      },
    }),
  ];
}
