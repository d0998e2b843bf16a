import { z } from 'zod';
import { OUTPUT_NAMES } from '../../../packages/contracts/extraction-spec.js';
import type { Job, JobSpecInput, LonglineClient } from '../../../packages/sdk/client.js';
import { CURSOR_PATTERN, readRows } from './rows.js';
import { addTool, type ToolHost } from './tool.js';

const MAX_FIELDS_SHOWN = 50;
const MAX_NOTICE_CHARS = 600;
const ONLY_URLS =
  'Its rows will hold only URLs. For more, start a job with "extract" from suggest, or "outputs": ["mainMarkdown"].';

const idSchema = z.string().min(1).describe('The "id" that start_job gave.');
const globs = (what: string) => z.array(z.string()).optional().describe(`${what}, as globs such as "/products/**".`);

const ruleSchema = z.looseObject({
  each: z
    .union([z.string(), z.looseObject({})])
    .optional()
    .describe('A CSS selector that matches once for each row. Without it, a page gives one row.'),
  fields: z
    .record(z.string(), z.union([z.string(), z.looseObject({})]))
    .optional()
    .describe(
      'For each column, a CSS selector ("h3"), one with an attribute ("a@href"), or {"css": ".price", "type": "price"}.',
    ),
});

/** The keys that a model needs. The server checks the whole spec, and takes every other key of a job too. */
const jobSchema = z.looseObject({
  urls: z.array(z.string()).optional().describe('Where to start. "https://example.com/page/{1..20}" is 20 URLs.'),
  extract: z
    .union([ruleSchema, z.array(ruleSchema)])
    .optional()
    .describe('How a page becomes rows. Take it from suggest.'),
  outputs: z
    .array(z.enum(OUTPUT_NAMES))
    .optional()
    .describe('Ready-made views of each page, with no selector. "mainMarkdown" is its content.'),
  follow: z
    .looseObject({
      next: z
        .union([z.string(), z.looseObject({})])
        .optional()
        .describe('A selector for the link to the next page. With it, no other link is followed.'),
      include: globs('The only paths to follow'),
      exclude: globs('Paths not to follow'),
      maxDepth: z.int().optional().describe('How many links away from the start to go.'),
      maxPages: z.int().optional().describe('The most pages to fetch. 10,000 when absent.'),
    })
    .optional()
    .describe('Makes it a crawl: {} follows every link on the same host. Without it, only "urls" are fetched.'),
  request: z
    .looseObject({
      render: z
        .union([z.boolean(), z.string(), z.looseObject({})])
        .optional()
        .describe('true runs each page in a browser; "auto" does so only for pages that come out empty.'),
    })
    .optional()
    .describe('How pages are fetched.'),
  name: z.string().optional().describe('A name for people to know the job by.'),
});

const isOver = ({ state }: Job): boolean => state === 'completed' || state === 'cancelled';

function showJob(job: Job): object {
  const { id, state, counts, waitingOn, errors, limitsReached, fillRates, notices } = job;
  return {
    id,
    state,
    pages: counts,
    waitingOn,
    errors,
    limitsReached,
    fillRates: Object.fromEntries(Object.entries(fillRates).slice(0, MAX_FIELDS_SHOWN)),
    notices: notices.map(({ message }) => message.slice(0, MAX_NOTICE_CHARS)),
    next: isOver(job)
      ? 'Call get_results with this id for the rows.'
      : 'Call get_job with this id to wait for it, or get_results for the rows so far.',
  };
}

function addGetResults(host: ToolHost, client: LonglineClient): void {
  addTool(host, {
    name: 'get_results',
    title: "Read a job's rows",
    description:
      'Gives the rows of a job, also while it runs. In each, "_page" is the URL that it came from; a page that failed ' +
      'is a row with "_error". One answer holds only so many: while "nextCursor" is not null, call again with it as "cursor".',
    inputSchema: z.strictObject({
      id: idSchema,
      cursor: z
        .string()
        .regex(CURSOR_PATTERN, 'give a "nextCursor" as it came')
        .optional()
        .describe('The "nextCursor" of the answer before. Leave it out to start at the first row.'),
      limit: z.int().min(1).default(200).describe('The most rows to give.'),
    }),
    annotations: { readOnlyHint: true, openWorldHint: false },
    async run(query, signal) {
      // The state comes first: rows that are read after a job has ended are all of its rows.
      const job = await client.get(query.id, { signal });
      const { rows, partOfRow, cursor, hasMore } = await readRows(client, { ...query, id: job.id }, signal);
      const isLast = isOver(job) && !hasMore;
      const more = `call get_results with ${JSON.stringify({ id: job.id, cursor })}.`;
      const steps = [
        partOfRow && 'One row is too long for an answer, so its JSON comes in pieces as "partOfRow".',
        isLast ? 'There are no more rows.' : hasMore ? `For more, ${more}` : `Wait with get_job, then ${more}`,
      ];
      const next = steps.filter(Boolean).join(' ');
      return { state: job.state, rows, partOfRow, nextCursor: isLast ? null : cursor, next };
    },
  });
}

export function addJobTools(host: ToolHost, client: LonglineClient): void {
  addTool(host, {
    name: 'start_job',
    title: 'Start a job',
    description:
      'Starts fetching many pages in the background, politely and within robots.txt, and gives the id of the job. ' +
      'The arguments are a Longline job spec. For rows, pass the "job" that suggest gave. For the text of a site, pass ' +
      '{"urls": ["https://example.com/"], "follow": {"maxPages": 50}, "outputs": ["mainMarkdown"]}. Then call get_job.',
    inputSchema: jobSchema,
    annotations: { readOnlyHint: false, destructiveHint: false, openWorldHint: true },
    async run(spec, signal) {
      const job = showJob(await client.create(spec as JobSpecInput, { signal }));
      const readsPages = spec.extract || spec.outputs?.length || spec.plugin || spec.download;
      return readsPages ? job : { ...job, warning: ONLY_URLS };
    },
  });
  addTool(host, {
    name: 'get_job',
    title: 'Wait for a job',
    description:
      'Waits a while for a job to end, and gives its state (running, paused, completed or cancelled), its counts of ' +
      'pages, and notices of what went wrong. If it still runs, call again. The rows come from get_results.',
    inputSchema: z.strictObject({
      id: idSchema,
      waitSeconds: z.number().min(0).max(50).default(10).describe('How long to wait. With 0 it answers at once.'),
    }),
    annotations: { readOnlyHint: true, openWorldHint: false },
    async run({ id, waitSeconds }, signal) {
      const job = await client.get(id, { signal });
      if (isOver(job) || waitSeconds === 0) return showJob(job);
      const waiting = AbortSignal.any([signal, AbortSignal.timeout(Math.ceil(waitSeconds * 1000))]);
      return showJob(await client.wait(job.id, { signal: waiting }).catch(() => client.get(job.id, { signal })));
    },
  });
  addGetResults(host, client);
  addTool(host, {
    name: 'cancel_job',
    title: 'Cancel a job',
    description: 'Stops a job for good. The rows that it has so far stay, and get_results still gives them.',
    inputSchema: z.strictObject({ id: idSchema }),
    annotations: { readOnlyHint: false, destructiveHint: true, idempotentHint: true, openWorldHint: false },
    run: async ({ id }, signal) => showJob(await client.cancel(id, { signal })),
  });
}
