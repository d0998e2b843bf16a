import { z } from 'zod';
import { InputError, parseInput } from '../../../packages/contracts/errors.js';
import {
  jobSpecSchema,
  reextractSpecSchema,
  type JobSpec,
  type ReextractSpec,
} from '../../../packages/contracts/job-spec.js';
import { jobSchema } from '../../../packages/contracts/job.js';
import type { Database } from '../../../packages/db/core/database.js';
import { createReextraction } from '../../../packages/db/jobs/reextract.js';
import { findKept, readKept, type KeptPart } from '../../../packages/db/results/kept.js';
import { findOwnKey } from '../../../packages/db/results/results.js';
import { unpackBody } from '../../../packages/web/content-coding.js';
import { urlKey } from '../../../packages/web/urls/key.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { checkJob } from '../check-job.js';
import { notFound } from '../errors.js';
import { requireJob, showJob } from '../job-access.js';
import { route, type Route } from '../route.js';

const PARTS = {
  body: {
    name: 'getBody',
    summary: "Download a page's kept body, decoded.",
    // The site's own type would let a browser run the page on this origin.
    type: 'application/octet-stream',
    disposition: 'attachment; filename="body"',
    missing: 'kept body; a job keeps them with "keepBody": true',
  },
  screenshot: {
    name: 'getScreenshot',
    summary: "Read a rendered page's screenshot.",
    type: 'image/png',
    disposition: 'inline; filename="screenshot.png"',
    missing: 'screenshot; a job takes them with request.render.screenshot',
  },
};

function keptRoute(db: Database, part: KeptPart): Route {
  const { name, summary, type, disposition, missing } = PARTS[part];
  return route({
    method: 'get',
    path: `/api/jobs/:id/${part}`,
    name,
    summary,
    query: z.object({
      url: z.string().describe("The result's `url`."),
      key: z
        .string()
        .regex(/^[\da-f]{32}$/)
        .optional()
        .describe('Tells apart requests to one URL, in the path of a screenshot.'),
    }),
    answers: { 200: { description: 'The bytes.', types: [type] } },
    async handle({ id, query, response }) {
      const job = await requireJob(db, id);
      const seed = readSeedUrl(query.url);
      if ('reason' in seed) throw InputError.at('url', seed.reason);
      const plainKey = query.key ?? urlKey(seed.url);
      const [isKept] = await findKept(db, job.no, part, [plainKey]);
      const key = isKept ? plainKey : ((await findOwnKey(db, job.no, seed.url)) ?? plainKey);
      for await (const { content } of readKept(db, job.no, part, [key])) {
        const bytes = unpackBody(Buffer.from(content.base64, 'base64'), content.coding);
        response.set({
          'content-type': type,
          'content-disposition': disposition,
          'content-security-policy': "sandbox; default-src 'none'",
        });
        return void response.send(bytes);
      }
      throw notFound(missing);
    },
  });
}

/** It makes no request, so it has none of the source's secrets and puts no limit on the hosts. */
function specOver(
  { name, urls, request, prepare, extract, xml, outputs, plugin }: JobSpec,
  given: ReextractSpec,
): JobSpec {
  const neutral = parseInput(jobSpecSchema, {
    open: true,
    request: { encoding: request.encoding },
    politeness: { delayMs: 0, concurrency: 1024, robots: false },
  });
  return { ...neutral, name, urls, prepare, extract, xml, outputs, plugin, ...given, open: false, keepBody: true };
}

export function keptRoutes(context: StatefulContext): Route[] {
  const { db, log } = context;
  return [
    keptRoute(db, 'body'),
    keptRoute(db, 'screenshot'),
    route({
      method: 'post',
      path: '/api/jobs/:id/reextract',
      name: 'reextractJob',
      summary: "Make a job that extracts from this one's kept bodies, with no request to the site.",
      body: reextractSpecSchema,
      answers: { 202: { description: 'The new job.', schema: jobSchema } },
      async handle({ id, body, response }) {
        const source = await requireJob(db, id);
        const spec = specOver(JSON.parse(source.spec) as JobSpec, body);
        await checkJob({ ...spec, urls: [] });
        const jobId = await db.transaction((tx) => createReextraction(tx, source, spec));
        log.info({ jobId, sourceId: source.id }, 'job accepted');
        response.location(`/api/jobs/${jobId}`);
        return showJob(context, jobId);
      },
    }),
  ];
}
