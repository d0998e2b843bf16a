import { z } from 'zod';
import type { Result } from '../../../packages/contracts/job.js';
import { deleteJob } from '../../../packages/db/jobs/controls.js';
import type { JobSnapshot } from '../../../packages/db/jobs/views.js';
import { resultPages } from '../../../packages/db/results/results.js';
import type { Metadata } from '../../../packages/extract/outputs/metadata.js';
import { mappedUrlOf, siteMapSpec } from '../../../packages/web/site-map.js';
import { originOf } from '../../../packages/web/urls/key.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { unavailable } from '../errors.js';
import { requireJob, showJob, submitJob, watchJob } from '../job-access.js';
import { route, type Route } from '../route.js';
import { mapRequestSchema, type MapRequest } from './options.js';
import { jobOf, languageHeader, requireUrl } from './page-spec.js';
import { pageFailure, PROMPT_RETRY, within } from './waiting.js';

const linkSchema = z.object({ url: z.string(), title: z.string().optional(), description: z.string().optional() });
const answerSchema = z.object({ success: z.literal(true), links: z.array(linkSchema), warning: z.string().optional() });

type Link = z.output<typeof linkSchema>;

async function startMap(context: StatefulContext, body: MapRequest): Promise<string> {
  const url = requireUrl(body.url);
  const { request, ...spec } = siteMapSpec({
    ...body,
    subdomains: body.includeSubdomains,
    ignoreQuery: body.ignoreQueryParameters,
  });
  const settings = {
    ...spec,
    name: `Firecrawl map of ${url}`.slice(0, 200),
    sitemaps: body.sitemap === 'only' ? [`${originOf(url)}/`] : [],
    request: { ...request, ...PROMPT_RETRY, headers: languageHeader(body.location) },
  };
  return submitJob(context, await jobOf({ spec: settings, optionAt: {} }, body.sitemap === 'only' ? [] : [{ url }]));
}

async function readLinks({ db }: StatefulContext, job: JobSnapshot, { search }: MapRequest) {
  const links = new Map<string, Link>();
  let firstUrl: string | null = null;
  let failure: Result['error'] = null;
  for await (const page of resultPages(db, { jobNo: job.no, afterSeq: 0, untilSeq: job.lastSeq })) {
    for (const { doc } of page) {
      const result = JSON.parse(doc) as Result;
      const url = mappedUrlOf(result, search);
      const { title, description } = (result.outputs.metadata ?? {}) as Partial<Metadata>;
      if (url && (title || !links.has(url)))
        links.set(url, { url, title: title ?? undefined, description: description ?? undefined });
      if (!result.error) firstUrl = url;
      if (result.foundOn === null) failure ??= result.error;
    }
  }
  // The first page, which alone has been read, comes before the URLs that it led to.
  return {
    links: [...links.values()].sort((a, b) => Number(b.url === firstUrl) - Number(a.url === firstUrl)),
    failure,
  };
}

export function mapRoute(context: StatefulContext): Route {
  const { db } = context;
  return route({
    method: 'post',
    path: '/v2/map',
    name: 'firecrawlMap',
    summary: "List a site's URLs, from its sitemaps and its first page, as Firecrawl's clients ask for them.",
    body: mapRequestSchema,
    answers: { 200: { description: 'The URLs.', schema: answerSchema } },
    async handle({ body, ended }) {
      const id = await startMap(context, body);
      try {
        const gone = ended();
        await within(body.timeout, gone, async (signal) => {
          for await (const { finishedAt, succeeded, skipped } of watchJob(db, id, signal)) {
            // A large site has more sitemaps than it takes to reach the limit.
            if (finishedAt || succeeded + skipped > body.limit) return;
          }
        });
        if (gone.aborted) throw unavailable('the server is stopping');
        const job = await requireJob(db, id);
        const { links, failure } = await readLinks(context, job, body);
        const { waitingOn, notices } = await showJob(context, id);
        const late = `the map was not whole within the timeout of ${body.timeout} ms${waitingOn ? `: ${waitingOn}` : ''}`;
        const isLate = !job.finishedAt && links.length < body.limit;
        const problem = isLate ? ({ code: 'timeout', message: late } as const) : failure;
        if (problem && links.length === 0) throw pageFailure(problem);
        const warnings = [problem, ...notices.filter(({ code }) => code !== 'nothing_followed')].flatMap(
          (each) => each?.message ?? [],
        );
        return { success: true, links: links.slice(0, body.limit), warning: warnings.join('; ') || undefined };
      } finally {
        await deleteJob(db, id);
      }
    },
  });
}
