import { z } from 'zod';
import { PAGE_ERROR_CODES } from './errors.js';
import { deliverySchema } from './webhook.js';

export const OUTCOMES = ['succeeded', 'failed', 'skipped'] as const;
export const JOB_STATES = ['running', 'paused', 'completed', 'cancelled'] as const;

const record = z.record(z.string(), z.unknown());

export const jobSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  state: z.enum(JOB_STATES),
  priority: z.int(),
  open: z.boolean().describe('Whether the job still takes URLs.'),
  counts: z.object({ total: z.int(), pending: z.int(), succeeded: z.int(), failed: z.int(), skipped: z.int() }),
  waitingOn: z.string().nullable().describe('Why the job is not moving, when it is not.'),
  limitsReached: z.array(z.enum(['maxPages', 'maxDepth'])).describe('The limits that kept links out of the job.'),
  errors: z.record(z.string(), z.int()).describe('Failed and skipped results by error code.'),
  fillRates: z.record(z.string(), z.number()).describe('For each field, the share of records that have it, 0 to 1.'),
  notices: z
    .array(z.object({ code: z.string(), message: z.string(), count: z.int() }))
    .describe('What the job left undone or met on its way, each with an example and what to try.'),
  sourceId: z.string().nullable().describe('The job whose kept bodies it extracts from.'),
  scheduleId: z.string().nullable().describe('The schedule of which it is a run.'),
  changes: z
    .object({ new: z.int(), changed: z.int(), same: z.int(), gone: z.int() })
    .nullable()
    .describe("A run's results by their kind of change."),
  webhooks: z.array(deliverySchema).describe('The latest 100 events for its webhook, oldest first.'),
  createdAt: z.string(),
  finishedAt: z.string().nullable(),
  spec: record.describe('Secrets are masked, and only the first 100 URLs are listed.'),
});

export const resultSchema = z.object({
  url: z.string(),
  finalUrl: z.string(),
  outcome: z.enum(OUTCOMES),
  status: z.int().nullable(),
  contentType: z.string().nullable(),
  depth: z.int(),
  attempts: z.int(),
  fetchedAt: z.string().nullable(),
  durationMs: z.number().nullable(),
  bytes: z.int(),
  worker: z.string().nullable(),
  data: z.unknown(),
  outputs: record,
  warnings: z.array(z.string()),
  change: z
    .object({
      kind: z.enum(['new', 'changed', 'same', 'gone']),
      fields: z.record(
        z.string(),
        z.object({
          from: z.unknown(),
          to: z.unknown(),
          diff: z.string().optional().describe('For a long text, the changed lines as a unified diff.'),
        }),
      ),
    })
    .nullable(),
  error: z.object({ code: z.enum(PAGE_ERROR_CODES), message: z.string() }).nullable(),
  meta: record.describe('Your own data, from the request or from the one that led to it.'),
  foundOn: z.string().nullable().describe('The page where it was first found.'),
  rendered: z.boolean().describe('Whether it was read in a browser.'),
  method: z.string().optional().describe('Absent for GET.'),
});

export const urlListReportSchema = z.object({
  added: z.int(),
  duplicates: z.int(),
  rejected: z.array(z.object({ line: z.int(), reason: z.string() })).describe('The first 1,000.'),
  rejectedCount: z.int(),
});

export type Outcome = (typeof OUTCOMES)[number];
export type JobState = (typeof JOB_STATES)[number];
export type Job = z.output<typeof jobSchema>;
export type Notice = Job['notices'][number];
export type Result = z.output<typeof resultSchema>;
export type Change = NonNullable<Result['change']>;
export type UrlListReport = z.output<typeof urlListReportSchema>;
