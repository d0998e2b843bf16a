import { z } from 'zod';
import { jobSpecSchema } from './job-spec.js';

const YEAR_MS = 366 * 86_400_000;

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

export const scheduleSpecSchema = z
  .strictObject({
    job: jobSpecSchema.refine(({ open }) => !open, { path: ['open'], message: 'a scheduled job cannot be open' }),
    cron: z.string().trim().max(200).optional().describe('Five fields, or six with seconds first, or such as @daily.'),
    timezone: z
      .string()
      .refine(isTimeZone, 'must be a time zone such as Europe/Paris')
      .optional()
      .describe('In which `cron` is read. UTC when absent.'),
    everyMs: z.int().min(100).max(YEAR_MS).optional().describe('The interval. The first run starts at once.'),
  })
  .refine(({ cron, everyMs }) => (cron === undefined) !== (everyMs === undefined), {
    path: ['cron'],
    message: 'give either "cron" or "everyMs"',
  });

export const scheduleChangesSchema = z.strictObject({
  ...scheduleSpecSchema.shape,
  job: z
    .record(z.string(), z.unknown())
    .optional()
    .describe(
      'Each key replaces that of the job, and null removes it. A masked secret or a cut list that is sent back as it was shown stays whole.',
    ),
});

export const scheduleSchema = z.object({
  id: z.string(),
  name: z.string().nullable().describe("Its job's name."),
  state: z.enum(['active', 'paused']),
  cron: z.string().nullable(),
  timezone: z.string().nullable(),
  everyMs: z.int().nullable(),
  nextRunAt: z.string().nullable(),
  skippedTicks: z.int().describe('Ticks that made no run, because the last had not ended.'),
  problem: z.string().nullable().describe('Why the last tick could make no run.'),
  runs: z.array(z.string()).describe('The ids of its latest 100 jobs, newest first.'),
  createdAt: z.string(),
  job: z.record(z.string(), z.unknown()).describe('Secrets are masked, and only the first 100 URLs are listed.'),
});

export type ScheduleSpecInput = z.input<typeof scheduleSpecSchema>;
export type ScheduleSpec = z.output<typeof scheduleSpecSchema>;
export type ScheduleChanges = z.output<typeof scheduleChangesSchema>;
export type Schedule = z.output<typeof scheduleSchema>;
export type Cadence = Pick<Schedule, 'cron' | 'timezone' | 'everyMs'>;
