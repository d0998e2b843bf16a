// What Firecrawl's clients may send. Every option is honoured, passed over by name here, or refused by name.
import { z } from 'zod';
import { headersSchema } from '../../../packages/contracts/request-spec.js';

const MAX_WAIT_MS = 600_000;

/** Clients send `null` for an option that they leave unset. */
function withoutNulls(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).filter(([, inner]) => inner !== null));
}

const options = <Shape extends z.ZodRawShape>(shape: Shape) => z.preprocess(withoutNulls, z.strictObject(shape));

const passedOver = z.unknown().optional().describe('Passed over.');

const isUnset = (value: unknown): boolean => !value || (typeof value === 'object' && Object.keys(value).length === 0);

/** Clients fill in defaults such as `false`, and those ask for nothing. */
const refused = (why: string, ...harmless: unknown[]) =>
  z
    .unknown()
    .refine((value) => isUnset(value) || harmless.includes(value), `not supported: ${why}`)
    .optional()
    .describe('Refused when set.');

const NO_MODEL = 'Longline runs no language model';

/** A list of `{type, …}`, where a bare name is short for `{type}`. */
function listOfTypes<Item extends z.ZodType>(what: string, types: readonly string[], item: Item) {
  const named = (given: unknown, context: z.RefinementCtx): unknown => {
    const value = typeof given === 'string' ? { type: given } : withoutNulls(given);
    const { type } = Object(value) as { type?: unknown };
    if (!types.includes(type as string)) {
      const name = JSON.stringify(type ?? null).slice(0, 100);
      context.addIssue(`the ${what} ${name} is not supported; Longline has ${types.join(', ')}`);
    }
    return value;
  };
  return z.array(z.preprocess(named, item)).max(50);
}

const pixels = z.int().min(100).max(4096);
const screenshotSchema = z.strictObject({
  type: z.literal('screenshot'),
  fullPage: z.boolean().default(false),
  viewport: z.strictObject({ width: pixels, height: pixels }).optional(),
  quality: passedOver,
});

const TEXT_FORMATS = ['markdown', 'html', 'rawHtml', 'links', 'images'] as const;
const formatsSchema = listOfTypes(
  'format',
  [...TEXT_FORMATS, 'screenshot'],
  z.discriminatedUnion('type', [z.strictObject({ type: z.literal(TEXT_FORMATS) }), screenshotSchema]),
);

const milliseconds = z.int().min(0).max(MAX_WAIT_MS);
const selector = z.string().trim().min(1).max(2000);

const actionsSchema = listOfTypes(
  'action',
  ['wait', 'click', 'write', 'press', 'scroll', 'screenshot'],
  z.discriminatedUnion('type', [
    z
      .strictObject({ type: z.literal('wait'), milliseconds: milliseconds.optional(), selector: selector.optional() })
      .refine((wait) => (wait.milliseconds === undefined) !== (wait.selector === undefined), {
        error: 'give one of "milliseconds" and "selector"',
      }),
    z.strictObject({ type: z.literal('click'), selector, all: refused('only the first match is clicked') }),
    z.strictObject({ type: z.literal('write'), text: z.string() }),
    z.strictObject({ type: z.literal('press'), key: z.string() }),
    z.strictObject({
      type: z.literal('scroll'),
      direction: z.enum(['up', 'down']).default('down'),
      selector: selector.optional(),
    }),
    screenshotSchema,
  ]),
).superRefine((actions, context) => {
  const index = actions.findIndex(({ type }) => type === 'screenshot');
  if (index < 0 || index === actions.length - 1) return;
  context.addIssue({ code: 'custom', path: [index], message: 'a screenshot is supported only as the last action' });
});

const WHOLE_PDF = 'a PDF is read whole, as one text';
const parsersSchema = listOfTypes(
  'parser',
  ['pdf'],
  z.strictObject({
    type: z.literal('pdf'),
    mode: refused('Longline has no OCR', 'fast', 'auto'),
    maxPages: refused(WHOLE_PDF),
    pages: refused(WHOLE_PDF),
    pageMarkdown: refused(WHOLE_PDF),
    pageMarkers: refused(WHOLE_PDF),
    blocks: refused(WHOLE_PDF),
  }),
).min(1, 'not supported when empty: a PDF is always read, and never given as base64');

const callerShape = {
  origin: passedOver,
  integration: passedOver,
  auditMetadata: passedOver,
  zeroDataRetention: refused('results are stored until their job is deleted'),
  threatProtection: refused('Longline has no list of threats'),
};

const locationSchema = options({
  country: refused("requests leave from the server's own address"),
  languages: z
    .array(z.string().regex(/^[\w*-]{1,35}$/, 'expected a language such as en-GB'))
    .max(20)
    .optional(),
}).optional();

const scrapeShape = {
  formats: formatsSchema.default([]),
  onlyMainContent: z.boolean().default(true),
  includeTags: z.array(selector).max(100).default([]),
  excludeTags: z.array(selector).max(100).default([]),
  headers: headersSchema.default({}),
  timeout: milliseconds.min(1).optional(),
  waitFor: milliseconds.default(0),
  actions: actionsSchema.default([]),
  parsers: parsersSchema.optional(),
  location: locationSchema,
  ...callerShape,
  maxAge: passedOver,
  storeInCache: passedOver,
  blockAds: passedOver,
  fastMode: passedOver,
  removeBase64Images: passedOver,
  skipTlsVerification: passedOver,
  proxy: refused('set LONGLINE_PROXY on the server to go through a proxy', 'basic', 'auto'),
  mobile: refused('no phone is emulated; a User-Agent in "headers" may do'),
  minAge: refused('there is no cache to answer from'),
  lockdown: refused('there is no cache to answer from'),
  profile: refused('no browser profile is kept'),
  redactPII: refused(NO_MODEL),
  checkPromptInjection: refused(NO_MODEL),
  prompt: refused(NO_MODEL),
};

const jobShape = {
  maxConcurrency: z.int().min(1).optional(),
  webhook: refused("Longline's webhooks have another form; poll the job, or make it with /api/jobs"),
};

const sitemapSchema = z.enum(['include', 'skip', 'only']).default('include');
const patternsSchema = z.array(z.string().max(1000)).max(200).default([]);

export const scrapeRequestSchema = options({ url: z.string(), ...scrapeShape });

export const batchRequestSchema = options({
  urls: z.array(z.string()).min(1),
  ignoreInvalidURLs: z.boolean().default(true),
  appendToId: refused('start another batch'),
  ...jobShape,
  ...scrapeShape,
});

const scrapeOptionsSchema = options(scrapeShape);

export const crawlRequestSchema = options({
  url: z.string(),
  limit: z.int().min(1).default(10_000),
  maxDiscoveryDepth: z.int().min(0).max(30_000).optional(),
  includePaths: patternsSchema,
  excludePaths: patternsSchema,
  regexOnFullURL: z.boolean().default(false),
  sitemap: sitemapSchema,
  crawlEntireDomain: z.boolean().default(false),
  allowSubdomains: z.boolean().default(false),
  allowExternalLinks: z.boolean().default(false),
  ignoreQueryParameters: z.boolean().default(false),
  ignoreRobotsTxt: z.boolean().default(false),
  delay: z.number().min(0).max(3600).optional(),
  scrapeOptions: scrapeOptionsSchema.prefault({}),
  ...jobShape,
  ...callerShape,
  deduplicateSimilarURLs: passedOver,
  robotsUserAgent: refused("robots.txt is read for Longline's own User-Agent"),
  prompt: refused(NO_MODEL),
});

export const mapRequestSchema = options({
  url: z.string(),
  limit: z.int().min(1).max(100_000).default(5000),
  search: z.string().max(200).optional(),
  sitemap: sitemapSchema,
  includeSubdomains: z.boolean().default(true),
  ignoreQueryParameters: z.boolean().default(true),
  timeout: milliseconds.min(1).default(60_000),
  location: locationSchema,
  ...callerShape,
  ignoreCache: passedOver,
});

export type ScrapeOptions = z.output<typeof scrapeOptionsSchema>;
export type CrawlRequest = z.output<typeof crawlRequestSchema>;
export type MapRequest = z.output<typeof mapRequestSchema>;
export type Action = ScrapeOptions['actions'][number];
