import { z } from 'zod';

export const ROLES = ['api', 'coordinator', 'fetcher', 'renderer', 'parser', 'store'] as const;

export const workerSchema = z.object({
  id: z.string(),
  role: z.enum(ROLES),
  remote: z.boolean().describe('A device that pulls work over HTTP.'),
  state: z.enum(['alive', 'draining', 'dead']),
  capacity: z.int().describe('Requests, pages or transactions at once.'),
  problem: z.string().optional().describe('Why the worker is not ready. Its capacity is 0 meanwhile.'),
  load: z.int(),
  pages: z.int(),
  successRate: z.number().nullable(),
  meanResponseMs: z.number().nullable(),
  memoryBytes: z.number().nullable(),
  cpuPercent: z.number().nullable(),
  startedAt: z.string(),
  lastSeenAt: z.string(),
});

export const hostSchema = z.object({
  host: z.string(),
  state: z.enum(['idle', 'active', 'waiting', 'slowed', 'resting']),
  waitingOn: z.string().nullable(),
  delayMs: z.number().describe('The delay in force.'),
  concurrency: z.int().nullable().describe('The limit in force; null when no job has work here.'),
  slotsInUse: z.int(),
  crawlDelayMs: z.number(),
  slowdownMs: z.number(),
  meanResponseMs: z.number().nullable(),
  failuresInARow: z.int(),
  nextRequestAt: z.string(),
});

export const statsSchema = z.object({
  windowSeconds: z.int(),
  pages: z.object({ succeeded: z.int(), failed: z.int(), skipped: z.int() }),
  pagesPerSecond: z.number(),
  successRate: z.number().nullable(),
  meanResponseMs: z.number().nullable(),
  p95ResponseMs: z.number().nullable(),
  errors: z.record(z.string(), z.int()),
  jobs: z.object({ running: z.int(), paused: z.int() }),
  pendingUrls: z.int(),
  workers: z.record(z.string(), z.int()).describe('Live workers by role.'),
  warnings: z.array(z.string()),
});

export const timelineSchema = z.object({
  stepSeconds: z.int(),
  steps: z
    .array(z.object({ at: z.string(), seconds: z.number(), succeeded: z.int(), failed: z.int() }))
    .describe('Oldest first. `seconds` is how much of the step has passed.'),
});

export type Role = (typeof ROLES)[number];
export type WorkerInfo = z.output<typeof workerSchema>;
export type HostInfo = z.output<typeof hostSchema>;
export type Stats = z.output<typeof statsSchema>;
export type Timeline = z.output<typeof timelineSchema>;

export interface WorkerStats {
  capacity: number;
  load: number;
  pages: number;
  successRate: number | null;
  meanResponseMs: number | null;
  memoryBytes: number | null;
  cpuPercent: number | null;
  /** Why the worker is not ready. */
  problem?: string;
}
