// The routes that start a crawl or a batch, each of which is one job.
import type { Request } from 'express';
import { z } from 'zod';
import { InputError } from '../../../packages/contracts/errors.js';
import type { Seed } from '../../../packages/contracts/seed-spec.js';
import type { NewJob } from '../../../packages/db/jobs/create.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { submitJob } from '../job-access.js';
import { route, type Route } from '../route.js';
import { politenessOf, translateCrawl } from './crawl-spec.js';
import { batchRequestSchema, crawlRequestSchema } from './options.js';
import { jobOf, requireUrl, seedOf, translatePage } from './page-spec.js';
import { absoluteUrlOf } from './status.js';

const startedSchema = z.object({
  success: z.literal(true),
  id: z.string(),
  url: z.string().describe('Where its status is.'),
  invalidURLs: z.array(z.string()).optional(),
});

const STARTING = {
  method: 'post',
  headers: { 'X-Idempotency-Key': 'Sent again with the same request, it gives the same job.' },
  answers: { 200: { description: 'The job, which is now durable.', schema: startedSchema } },
} as const;

function readBatchUrls(urls: string[], ignoreInvalid: boolean): { seeds: Seed[]; invalidURLs: string[] } {
  const [seeds, invalidURLs]: [Seed[], string[]] = [[], []];
  for (const [index, asked] of urls.entries()) {
    const seed = readSeedUrl(asked);
    if ('url' in seed) seeds.push(seedOf(seed.url, asked));
    else if (ignoreInvalid && invalidURLs.length + 1 < urls.length) invalidURLs.push(asked);
    else throw InputError.at(`urls.${index}`, seed.reason + (ignoreInvalid ? ', and no other is valid' : ''));
  }
  return { seeds, invalidURLs };
}

export function startRoutes(context: StatefulContext): Route[] {
  const { db } = context;
  async function start(job: NewJob, request: Request, path: string): Promise<object> {
    const id = await submitJob(context, job, request, 'X-Idempotency-Key');
    return { success: true, id, url: absoluteUrlOf(request, `${path}/${id}`) };
  }
  return [
    route({
      ...STARTING,
      path: '/v2/crawl',
      name: 'firecrawlStartCrawl',
      summary: "Start a crawl, as Firecrawl's clients ask for it.",
      body: crawlRequestSchema,
      async handle({ body, request }) {
        const url = requireUrl(body.url);
        const page = await translatePage(db, body.scrapeOptions, 'scrapeOptions.');
        return start(await jobOf(translateCrawl(body, url, page), [seedOf(url, body.url)]), request, '/v2/crawl');
      },
    }),
    route({
      ...STARTING,
      path: '/v2/batch/scrape',
      name: 'firecrawlStartBatch',
      summary: "Start reading a list of pages, as Firecrawl's clients ask for it.",
      body: batchRequestSchema,
      async handle({ body, request }) {
        const { seeds, invalidURLs } = readBatchUrls(body.urls, body.ignoreInvalidURLs);
        const { spec, optionAt } = await translatePage(db, body);
        const settings = {
          ...spec,
          name: 'Firecrawl batch',
          politeness: politenessOf({ maxConcurrency: body.maxConcurrency }),
        };
        const job = await jobOf({ spec: settings, optionAt }, seeds);
        return { ...(await start(job, request, '/v2/batch/scrape')), invalidURLs };
      },
    }),
  ];
}
