import { z } from 'zod';
import type { Result } from '../../../packages/contracts/job.js';
import type { Seed } from '../../../packages/contracts/seed-spec.js';
import { Conflict } from '../../../packages/db/core/database.js';
import { cancelJob } from '../../../packages/db/jobs/controls.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { ApiError, unavailable } from '../errors.js';
import { awaitFirstResult, showJob, submitJob } from '../job-access.js';
import { route, type Route } from '../route.js';
import { documentOf, documentSchema, screenshotOf } from './documents.js';
import { scrapeRequestSchema } from './options.js';
import { jobOf, requireUrl, timeoutMsOf, translatePage } from './page-spec.js';

/** A caller is waiting, so a fault gets one more try and no long backoff. */
export const PROMPT_RETRY = { retries: 1, backoffMs: 250 };

/** A document names its URL as the caller wrote it. */
export const seedOf = (url: string, asked: string): Seed =>
  url === asked ? { url } : { url, meta: { sourceURL: asked } };

export function pageFailure({ code, message }: NonNullable<Result['error']>): ApiError {
  return new ApiError(code === 'timeout' ? 408 : 500, `scrape_${code}`, message);
}

/** Gives what `work` does, or undefined if it ends without that: at the time limit, or when `ended` fires. */
export async function within<Value>(
  timeoutMs: number,
  ended: AbortSignal,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const overtime = new AbortController();
  const timer = setTimeout(() => overtime.abort(), timeoutMs);
  return work(AbortSignal.any([ended, overtime.signal])).finally(() => clearTimeout(timer));
}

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
      const data = documentOf(result, job.spec.outputs);
      const [asFormat, asAction] = [body.formats, body.actions].map((list) =>
        list.some(({ type }) => type === 'screenshot'),
      );
      const png = (asFormat || asAction) && (await screenshotOf(db, first.jobNo, result));
      if (png && asFormat) data.screenshot = png;
      if (png && asAction) data.actions = { screenshots: [png] };
      return { success: true, data };
    },
  });
}
