import { z } from 'zod';
import { extractionShape } from './extraction-spec.js';
import { requestSchema } from './request-spec.js';
import { webhookSchema } from './webhook.js';

export const DEFAULT_MAX_PAGES = 10_000;

const politenessSchema = z.strictObject({
  delayMs: z.int().min(0).max(3_600_000).default(250).describe('The least time between two requests to one host.'),
  concurrency: z.int().min(1).max(1024).default(2).describe('The most requests open to one host at once.'),
  robots: z.boolean().default(true).describe('Whether robots.txt is obeyed.'),
});

const globsSchema = z.array(z.string().min(1).max(1000)).max(200);

const followSchema = z.strictObject({
  selector: z.string().min(1).optional().describe('Links to follow. By default all, or none when `next` is given.'),
  next: z.string().min(1).optional().describe('The pagination link, which adds no depth.'),
  scope: z.enum(['host', 'domain', 'any']).default('host'),
  include: globsSchema.default([]).describe("Globs of which one must match a link's path."),
  exclude: globsSchema.default([]).describe("Globs of which none may match a link's path."),
  maxDepth: z.int().min(0).max(30_000).optional().describe('Seeds are at depth 0. Unlimited when absent.'),
  maxPages: z.int().min(1).max(Number.MAX_SAFE_INTEGER).default(DEFAULT_MAX_PAGES),
});

/** Everything in a job spec but its seeds. */
export const jobSettingsShape = {
  name: z.string().max(200).optional(),
  priority: z.int().min(0).max(100).default(0).describe('Higher goes first.'),
  open: z.boolean().default(false).describe('An open job takes more URLs until it is closed.'),
  request: requestSchema.prefault({}),
  politeness: politenessSchema.prefault({}),
  follow: followSchema.optional(),
  ...extractionShape,
  keepBody: z.boolean().default(false),
  webhook: webhookSchema.optional(),
};

export const jobSpecSchema = z
  .strictObject({
    urls: z.array(z.string()).default([]).describe('Where to start. `/page/{1..20}` is a range.'),
    sitemaps: z.array(z.string()).max(10_000).default([]).describe("Sitemaps, or sites' roots."),
    ...jobSettingsShape,
  })
  .refine((spec) => spec.open || spec.urls.length + spec.sitemaps.length > 0, {
    path: ['urls'],
    message: 'give at least one URL, or "sitemaps", or "open": true',
  });

/** A spec as a user writes it. */
export type JobSpecInput = z.input<typeof jobSpecSchema>;
/** A spec with its defaults filled in. */
export type JobSpec = z.output<typeof jobSpecSchema>;
export type JobSettings = Omit<JobSpec, 'urls' | 'sitemaps'>;
export type FollowSpec = z.output<typeof followSchema>;
export type PolitenessSpec = z.output<typeof politenessSchema>;

const { name, priority, webhook } = jobSettingsShape;

/** Of `prepare`, `extract`, `xml` and `outputs`, those that are left out stay as the first job had them. */
export const reextractSpecSchema = z.strictObject({ name, priority, webhook, ...extractionShape });

export type ReextractSpecInput = z.input<typeof reextractSpecSchema>;
export type ReextractSpec = z.output<typeof reextractSpecSchema>;
