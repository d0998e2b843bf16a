import { z } from 'zod';
import { nextCursorSchema, pagingShape } from '../../../packages/contracts/answers.js';
import { MEDIA_TYPES, RESULT_FORMATS } from '../../../packages/contracts/formats.js';
import { OUTCOMES, resultSchema } from '../../../packages/contracts/job.js';
import { readResults } from '../../../packages/db/results/results.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { exportChunks } from '../exports.js';
import { fileNameOf, requireJob } from '../job-access.js';
import { Reader } from '../readers.js';
import { readPage, type ResultSource } from '../result-streams.js';
import { route, type Route } from '../route.js';

const querySchema = z.object({
  ...pagingShape,
  outcome: z.enum(OUTCOMES).optional(),
  changed: z.stringbool().default(false).describe('Only pages that are new, changed or gone, in a run of a schedule.'),
  format: z
    .enum(RESULT_FORMATS)
    .default('json')
    .describe('All but `json` stream every result; `warc` gives their kept bodies, and `zip` their files.'),
  items: z
    .stringbool()
    .default(false)
    .describe('All the records alone, with nothing about their pages. In `json` they are one array.'),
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
          types: Object.values(MEDIA_TYPES).filter((type) => type !== MEDIA_TYPES.json),
        },
      },
      async handle({ id, query: { format, limit, cursor, outcome, changed, items, bom }, response }) {
        const job = await requireJob(db, id);
        const filter = { jobNo: job.no, afterSeq: Number(cursor ?? 0), untilSeq: job.lastSeq, outcome, changed };
        const source = { db, job, filter, reader: new Reader(response) };
        if (format === 'json' && !items) {
          const page = Buffer.from(await pageText(source, limit));
          response.type('json').set('content-length', String(page.length));
          return source.reader.send([page]);
        }
        if (format !== 'json') response.attachment(`${fileNameOf(job)}.${format}`);
        response.set('content-type', MEDIA_TYPES[format]);
        return source.reader.send(exportChunks(source, format, { items, bom }));
      },
    }),
  ];
}
