import { z } from 'zod';
import type { Result } from '../../../packages/contracts/job.js';
import { Conflict } from '../../../packages/db/core/database.js';
import { cancelJob } from '../../../packages/db/jobs/controls.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { unavailable } from '../errors.js';
import { awaitFirstResult, showJob, submitJob } from '../job-access.js';
import { route, type Route } from '../route.js';
import { documentOf, documentSchema, noticesIn, screenshotOf } from './documents.js';
import { scrapeRequestSchema } from './options.js';
import { jobOf, requireUrl, seedOf, timeoutMsOf, translatePage } from './page-spec.js';
import { pageFailure, PROMPT_RETRY, within } from './waiting.js';

export function scrapeRoute(context: StatefulContext): Route {
  const { db } = context;
  return route({
    method: 'post',
    path: '/v2/scrape',
    name: 'firecrawlScrape',
    summary: "Read one page, as Firecrawl's clients ask for it.",
    body: scrapeRequestSchema,
    answers: {
      200: { description: 'The document.', schema: z.object({ success: z.literal(true), data: documentSchema }) },
    },
    async handle({ body, ended }) {
      const seed = seedOf(requireUrl(body.url), body.url);
      const { spec, optionAt } = await translatePage(db, body);
      const name = `Firecrawl scrape of ${seed.url}`.slice(0, 200);
      const job = await jobOf({ spec: { ...spec, name, request: { ...spec.request, ...PROMPT_RETRY } }, optionAt }, [
        seed,
      ]);
      const id = await submitJob(context, job);
      const [gone, timeoutMs] = [ended(), timeoutMsOf(body)];
      const first = await within(timeoutMs, gone, (signal) => awaitFirstResult(db, id, signal));
      if (!first) {
        const { waitingOn } = await showJob(context, id);
        // Nobody will read its result.
        await cancelJob(db, id).catch((error: unknown) => error instanceof Conflict || Promise.reject(error as Error));
        if (gone.aborted) throw unavailable('the server is stopping');
        const message = `there was no result within the timeout of ${timeoutMs} ms${waitingOn ? `: ${waitingOn}` : ''}`;
        throw pageFailure({ code: 'timeout', message });
      }
      const result = JSON.parse(first.doc) as Result;
      if (result.error && result.error.code !== 'http_status') throw pageFailure(result.error);
      result.warnings.push(...noticesIn(first.job, job.spec));
      const data = documentOf(result, job.spec.outputs);
      const [asFormat, asAction] = [body.formats, body.actions].map((list) =>
        list.some(({ type }) => type === 'screenshot'),
      );
      const png = (asFormat || asAction) && (await screenshotOf(db, first.job.no, result));
      if (png && asFormat) data.screenshot = png;
      if (png && asAction) data.actions = { screenshots: [png] };
      return { success: true, data };
    },
  });
}
