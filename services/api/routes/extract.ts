import { z } from 'zod';
import { extractionShape, fetchedAtSchema } from '../../../packages/contracts/extraction-spec.js';
import { resultSchema } from '../../../packages/contracts/job.js';
import { compileExtraction } from '../../../packages/extract/index.js';
import type { ParserPool } from '../../../packages/worker/parse/pool.js';
import { ApiError } from '../errors.js';
import { route, type Route } from '../route.js';

const documentSchema = z.strictObject({
  body: z.string().describe('HTML, XML, JSON or text.'),
  contentType: z.string().nullish(),
  url: z.url().optional().describe('What relative links and `match` are read against.'),
  fetchedAt: fetchedAtSchema,
  ...extractionShape,
});

export function extractRoutes(pool: ParserPool): Route[] {
  return [
    route({
      method: 'post',
      path: '/api/extract',
      name: 'extract',
      summary: 'Extract from a document in the request. Nothing is fetched.',
      body: documentSchema,
      answers: {
        200: {
          description: 'What was found.',
          schema: resultSchema.pick({ data: true, outputs: true, warnings: true }),
        },
      },
      async handle({ body: { body, contentType = null, url = '', fetchedAt, ...spec }, response }) {
        // An error from the thread would lose its place in the spec.
        await compileExtraction(spec);
        const answer = await pool.extractDocument({ spec, body, contentType, url, fetchedAt });
        if ('code' in answer) throw new ApiError(400, answer.code, answer.message);
        response.type('json').send(answer.json);
      },
    }),
  ];
}
