// What the console's form needs besides the rest of the API.
import type { Response } from 'express';
import { z } from 'zod';
import { InputError } from '../../../packages/contracts/errors.js';
import { jobSpecSchema } from '../../../packages/contracts/job-spec.js';
import { pointingSchema } from '../../../packages/contracts/pointing.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import type { ParserPool } from '../../../packages/worker/parse/pool.js';
import type { SuggestAnswer } from '../../../packages/worker/parse/thread.js';
import { checkJob } from '../check-job.js';
import { ApiError } from '../errors.js';
import { fetchPage } from '../fetch-page.js';
import { route, type Route } from '../route.js';

/** YAML is read on the API's own thread, and slowly. The console reads plain JSON itself. */
const MAX_SPEC_TEXT_LENGTH = 100_000;

const ANSWERS = { 200: { description: 'For the console alone. Its shape may change in any release.' } };

function reply(response: Response, answer: SuggestAnswer): void {
  if ('issues' in answer) throw new InputError(answer.issues);
  if ('code' in answer) throw new ApiError(400, answer.code, answer.message);
  response.type('json').send(answer.json);
}

export function consoleRoutes(context: StatefulContext, pool: ParserPool): Route[] {
  return [
    route({
      method: 'post',
      path: '/api/console/page',
      name: 'copyPage',
      summary: "Fetch a spec's one page, and give its text and its elements.",
      body: jobSpecSchema,
      answers: ANSWERS,
      async handle({ body, response, ended }) {
        const { seeds } = await checkJob(body);
        if (seeds.length !== 1 || body.follow) throw InputError.at('urls', 'give exactly one page, and no "follow"');
        reply(response, await pool.copyPage(await fetchPage(context, body, ended())));
      },
    }),
    route({
      method: 'post',
      path: '/api/console/point',
      name: 'pointAtPage',
      summary: 'Make a selector for an element of a page, or list the elements that a rule matches.',
      body: pointingSchema,
      answers: ANSWERS,
      handle: async ({ body, response }) => reply(response, await pool.point(body)),
    }),
    route({
      method: 'post',
      path: '/api/console/spec',
      name: 'readSpecText',
      summary: 'Read a spec that is written in YAML, or in JSON with comments.',
      body: z.strictObject({ text: z.string().max(MAX_SPEC_TEXT_LENGTH, 'a spec this long must be plain JSON') }),
      answers: ANSWERS,
      async handle({ body: { text } }) {
        const { parseSpec } = await import('../../../packages/web/spec-text.js');
        return parseSpec(text.replace(/^\ufeff/, ''), 'text').spec;
      },
    }),
  ];
}
