// The routes that read and cancel a crawl or a batch. They keep no state, so any copy of the API can answer.
import type { Request } from 'express';
import { z } from 'zod';
import { pagingShape } from '../../../packages/contracts/answers.js';
import type { JobSettings } from '../../../packages/contracts/job-spec.js';
import type { Outcome, Result } from '../../../packages/contracts/job.js';
import { renderOptionsOf } from '../../../packages/contracts/render-spec.js';
import { pendingUrls } from '../../../packages/db/core/job-progress.js';
import { cancelJob } from '../../../packages/db/jobs/controls.js';
import type { JobSnapshot } from '../../../packages/db/jobs/views.js';
import { readResults } from '../../../packages/db/results/results.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { requireJob } from '../job-access.js';
import { Reader } from '../readers.js';
import { storedPages, type ResultSource } from '../result-streams.js';
import { route, type Route } from '../route.js';
import { documentOf, documentSchema, noticesIn, screenshotOf } from './documents.js';

const PAGE_CHARS = 2 ** 20;
const DAY_MS = 86_400_000;
/** Clients expect a date even where jobs are kept for ever. */
const NEVER_DAYS = 36_500;

const statusSchema = z.object({
  success: z.literal(true),
  status: z.enum(['scraping', 'completed', 'failed', 'cancelled']),
  total: z.int(),
  completed: z.int(),
  creditsUsed: z.literal(0),
  expiresAt: z.string(),
  warning: z.string().optional(),
  next: z.string().nullable().describe('The URL of the next page, when more documents are stored.'),
  data: z.array(documentSchema),
});

const errorsSchema = z.object({
  success: z.literal(true),
  errors: z.array(z.object({ id: z.string(), url: z.string(), error: z.string(), code: z.string() })),
  robotsBlocked: z.array(z.string()),
});

const querySchema = z.object({ ...pagingShape, skip: z.literal('0', 'not supported: follow "next"').optional() });

/** As the client reached us, which behind a proxy is what the proxy says. */
export function absoluteUrlOf(request: Request, path: string): string {
  const forwarded = (name: string): string | undefined => request.get(`x-forwarded-${name}`)?.split(',', 1)[0]?.trim();
  return `${forwarded('proto') || request.protocol}://${forwarded('host') || request.get('host')}${path}`;
}

function statusOf({ state, succeeded, failed }: JobSnapshot, { follow }: JobSettings): string {
  if (state === 'running' || state === 'paused') return 'scraping';
  return state === 'completed' && follow && succeeded === 0 && failed > 0 ? 'failed' : state;
}

function summaryOf({ settings }: StatefulContext, job: JobSnapshot, spec: JobSettings): object {
  const keptMs = (settings.LONGLINE_JOB_RETENTION_DAYS ?? NEVER_DAYS) * DAY_MS;
  const warnings = noticesIn(job, spec);
  if (job.state === 'paused') warnings.push(job.problem ?? 'the job is paused');
  if (job.failed > 0) warnings.push(`${job.failed} of the pages failed, and the job's errors list them`);
  return {
    success: true,
    status: statusOf(job, spec),
    total: job.succeeded + pendingUrls(job),
    completed: job.succeeded,
    creditsUsed: 0,
    expiresAt: new Date((job.finishedAt?.getTime() ?? Date.now()) + keptMs).toISOString(),
    warning: warnings.join('; ') || undefined,
  };
}

/** A page of documents as JSON texts, and the cursor after it if more are stored. */
async function readDocuments(
  source: ResultSource,
  spec: JobSettings,
  limit: number,
): Promise<[string[], number | null]> {
  const { db, job, filter } = source;
  const { screenshot, actions } = renderOptionsOf(spec.request.render);
  const texts: string[] = [];
  let [afterSeq, chars] = [filter.afterSeq, 0];
  for (const { seq, doc } of await readResults(db, filter, limit)) {
    const result = JSON.parse(doc) as Result;
    // The SDK drops the status's own warning, so a crawl's first page says why it led nowhere.
    if (spec.follow && result.foundOn === null) result.warnings.push(...noticesIn(job, spec));
    const document = documentOf(result, spec.outputs);
    if (screenshot) document.screenshot = await screenshotOf(db, job.no, result);
    if (document.screenshot && actions) document.actions = { screenshots: [document.screenshot] };
    const text = JSON.stringify(document);
    texts.push(text);
    afterSeq = seq;
    if ((chars += text.length) >= PAGE_CHARS) break;
  }
  const hasMore = afterSeq < filter.untilSeq && (await readResults(db, { ...filter, afterSeq }, 1)).length > 0;
  return [texts, hasMore ? afterSeq : null];
}

/** The members of a JSON array, one for each result of this outcome that `show` gives something for. */
async function* listed(
  source: ResultSource,
  outcome: Outcome,
  show: (result: Result, seq: number) => unknown,
): AsyncIterable<string> {
  let separator = '';
  for await (const page of storedPages({ ...source, filter: { ...source.filter, outcome } })) {
    const shown = page.map(({ seq, doc }) => show(JSON.parse(doc) as Result, seq)).filter(Boolean);
    if (shown.length === 0) continue;
    yield separator + JSON.stringify(shown).slice(1, -1);
    separator = ',';
  }
}

async function* errorChunks(source: ResultSource): AsyncIterable<string> {
  yield '{"success":true,"errors":[';
  yield* listed(source, 'failed', ({ url, error, fetchedAt }, seq) => ({
    id: `${source.job.id}-${seq}`,
    url,
    error: error?.message,
    code: error?.code,
    timestamp: fetchedAt ?? undefined,
  }));
  yield '],"robotsBlocked":[';
  yield* listed(source, 'skipped', ({ url, error }) => error?.code === 'robots' && url);
  yield ']}';
}

/** `kind` names the routes in /openapi.json. */
export function statusRoutes(context: StatefulContext, base: string, kind: string): Route[] {
  const { db, log } = context;
  const noun = kind.toLowerCase();
  return [
    route({
      method: 'get',
      path: `${base}/:id`,
      name: `firecrawlGet${kind}`,
      summary: `Read a ${noun}'s status and a page of its documents, in Firecrawl's form.`,
      query: querySchema,
      answers: { 200: { description: 'The status.', schema: statusSchema } },
      async handle({ id, query: { cursor, limit }, request, response }) {
        // The state is read before the results, so that "completed" is never said of a part of them.
        const job = await requireJob(db, id);
        const spec = JSON.parse(job.spec) as JobSettings;
        const filter = {
          jobNo: job.no,
          afterSeq: Number(cursor ?? 0),
          untilSeq: job.lastSeq,
          outcome: 'succeeded' as const,
        };
        const reader = new Reader(response);
        const load = async (): Promise<Buffer> => {
          const [texts, afterSeq] = await readDocuments({ db, job, filter, reader }, spec, limit);
          const next = afterSeq && absoluteUrlOf(request, `${base}/${job.id}?cursor=${afterSeq}&limit=${limit}`);
          const head = JSON.stringify({ ...summaryOf(context, job, spec), next });
          return Buffer.from(`${head.slice(0, -1)},"data":[${texts.join()}]}`);
        };
        const page = await reader.read(load, ({ length }) => length);
        response.type('json').set('content-length', String(page.length));
        return reader.send([page]);
      },
    }),
    route({
      method: 'get',
      path: `${base}/:id/errors`,
      name: `firecrawlGet${kind}Errors`,
      summary: `List the pages of a ${noun} that failed, or that robots.txt forbids, in Firecrawl's form.`,
      answers: { 200: { description: 'All of them.', schema: errorsSchema } },
      async handle({ id, response }) {
        const job = await requireJob(db, id);
        const filter = { jobNo: job.no, afterSeq: 0, untilSeq: job.lastSeq };
        const reader = new Reader(response.type('json'));
        return reader.send(errorChunks({ db, job, filter, reader }));
      },
    }),
    route({
      method: 'delete',
      path: `${base}/:id`,
      name: `firecrawlCancel${kind}`,
      summary: `Cancel a ${noun}, keeping its documents.`,
      answers: {
        200: {
          description: 'It is cancelled.',
          schema: z.object({ success: z.literal(true), status: z.literal('cancelled') }),
        },
      },
      async handle({ id }) {
        const job = await requireJob(db, id);
        await cancelJob(db, job.id);
        log.info({ jobId: job.id, action: 'cancel' }, 'job changed');
        return { success: true, status: 'cancelled' };
      },
    }),
  ];
}
