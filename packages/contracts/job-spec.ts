import { z } from 'zod';
import { extractionShape } from './extraction-spec.js';
import { DEFAULT_FOLLOW, followSchema, type FollowSpec } from './follow-spec.js';
import { pluginSchema } from './plugin.js';
import { requestSchema } from './request-spec.js';
import { rowsSchema, seedsSchema, templateSchema } from './seed-spec.js';
import { webhookSchema } from './webhook.js';

export const DEFAULT_PATIENCE_MS = 3_600_000;

const politenessSchema = z.strictObject({
  delayMs: z.int().min(0).max(3_600_000).default(250).describe('The least time between two requests to one host.'),
  concurrency: z.int().min(1).max(1024).default(2).describe('The most requests open to one host at once.'),
  robots: z.boolean().default(true).describe('Whether robots.txt is obeyed.'),
  patienceMs: z
    .int()
    .min(0)
    .max(30 * 86_400_000)
    .default(DEFAULT_PATIENCE_MS)
    .describe('How long a host that has served the job is waited for when it goes down.'),
});

/** Everything in a job spec but its seeds. */
export const jobSettingsShape = {
  name: z.string().max(200).optional(),
  priority: z.int().min(0).max(100).default(0).describe('Higher goes first.'),
  open: z.boolean().default(false).describe('An open job takes more URLs until it is closed.'),
  request: requestSchema.prefault({}),
  politeness: politenessSchema.prefault({}),
  follow: followSchema.optional(),
  download: z
    .array(z.string().min(1).max(1000))
    .max(200)
    .optional()
    .describe('Globs for the links and images to fetch and keep as files.'),
  ...extractionShape,
  plugin: pluginSchema.optional(),
  keepBody: z.boolean().default(false),
  webhook: webhookSchema.optional(),
};

export const jobSpecSchema = z
  .strictObject({
    urls: seedsSchema.default([]).describe('Where to start. `/page/{1..20}` is a range.'),
    sitemaps: z.array(z.string()).max(10_000).default([]).describe("Sitemaps, or sites' roots."),
    template: templateSchema.optional(),
    rows: rowsSchema.optional(),
    ...jobSettingsShape,
  })
  .refine((spec) => spec.open || spec.template || spec.urls.length + spec.sitemaps.length > 0, {
    path: ['urls'],
    message: 'give at least one URL, or "sitemaps", or "open": true',
  })
  .refine(({ template, rows }) => template || !rows, { path: ['rows'], message: 'rows need a "template" to fill' })
  .refine(({ template, rows, open }) => !template || open || rows?.length, {
    path: ['template'],
    message: 'give "rows" to fill it, or "open": true and then a list',
  });

/** A spec as a user writes it. */
export type JobSpecInput = z.input<typeof jobSpecSchema>;
/** A spec with its defaults filled in. */
export type JobSpec = z.output<typeof jobSpecSchema>;
export type JobSettings = Omit<JobSpec, 'urls' | 'sitemaps' | 'rows'>;

/** The scope and limits for what a job's pages lead to; none for a job whose pages cannot lead anywhere. */
export function crawlRulesOf({
  follow,
  plugin,
  download,
}: Pick<JobSettings, 'follow' | 'plugin' | 'download'>): FollowSpec | undefined {
  return follow ?? (plugin || download?.length ? DEFAULT_FOLLOW : undefined);
}

export type PolitenessSpec = z.output<typeof politenessSchema>;

const { name, priority, webhook, plugin } = jobSettingsShape;

/** Of `prepare`, `extract`, `xml`, `outputs` and `plugin`, those that are left out stay as the first job had them. */
export const reextractSpecSchema = z.strictObject({ name, priority, webhook, plugin, ...extractionShape });

export type ReextractSpecInput = z.input<typeof reextractSpecSchema>;
export type ReextractSpec = z.output<typeof reextractSpecSchema>;
