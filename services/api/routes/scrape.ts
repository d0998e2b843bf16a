import { z } from 'zod';
import { InputError } from '../../../packages/contracts/errors.js';
import { jobSettingsShape } from '../../../packages/contracts/job-spec.js';
import { jobSchema, resultSchema } from '../../../packages/contracts/job.js';
import { readResults } from '../../../packages/db/results/results.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { checkJob } from '../check-job.js';
import { IDEMPOTENCY_HEADER, showJob, submitJob, watchJob } from '../job-access.js';
import { route, type Route } from '../route.js';

const WAIT_MS = 60_000;

const scrapeSpecSchema = z.strictObject({ url: z.string(), ...jobSettingsShape }).omit({ open: true, follow: true });

export function scrapeRoutes(context: StatefulContext): Route[] {
  const { db } = context;
  return [
    route({
      method: 'post',
      path: '/api/scrape',
      name: 'scrape',
      summary: 'Fetch one page and wait for its result.',
      body: scrapeSpecSchema,
      headers: IDEMPOTENCY_HEADER,
      answers: {
        200: { description: 'The result, whatever its outcome.', schema: resultSchema },
        202: { description: 'The job, when there is no result after 60 seconds.', schema: jobSchema },
      },
      async handle({ body: { url, ...settings }, request, response, ended }) {
        const giveUpAt = performance.now() + WAIT_MS;
        const seed = readSeedUrl(url);
        if ('reason' in seed) throw InputError.at('url', seed.reason);
        const { spec } = await checkJob({ ...settings, urls: [], sitemaps: [], open: false });
        const urls = [seed.url];
        const id = await submitJob(context, { spec: { ...spec, urls }, seeds: [seed], sitemaps: [] }, request);
        response.location(`/api/jobs/${id}`);
        for await (const { no, lastSeq } of watchJob(db, id, ended())) {
          const [result] = lastSeq > 0 ? await readResults(db, { jobNo: no, afterSeq: 0, untilSeq: lastSeq }, 1) : [];
          if (result) return void response.type('json').send(result.doc);
          if (performance.now() >= giveUpAt) break;
        }
        response.status(202);
        return showJob(context, id);
      },
    }),
  ];
}
