// The protocol of remote devices. Its names are in snake case and its times in seconds, unless a name says otherwise.
import { z } from 'zod';
import { fetchedSliceSchema, type Batch } from './work.js';

/** The versions of `Batch` and `FetchedSlice`. In format 2, a request may have its own method, body and headers. */
export const PACED_FORMATS = [1, 2];

const MAX_CAPACITY = 10_000;

const deviceId = z
  .string()
  .regex(/^[^\p{Cc}\p{Cs}]{1,200}$/u, 'must be 1 to 200 printable characters')
  .describe('Chosen by the device, and the same in all its requests.');

const figure = z.number().min(0).max(1e15);

const deviceHeartbeatSchema = z
  .object({
    clock_ms: z.number(),
    vitals: z.object({
      capacity: z.int().min(1).max(MAX_CAPACITY),
      load: z.int().min(0),
      pages: z.int().min(0),
      successRate: z.number().min(0).max(1).nullable(),
      meanResponseMs: figure.nullable(),
      memoryBytes: figure.nullable(),
      cpuPercent: figure.nullable(),
    }),
  })
  .describe('Sent only by `longline worker`.');

const logsSchema = z
  .array(
    z.object({ level: z.string().max(20), message: z.string(), context: z.record(z.string(), z.unknown()).optional() }),
  )
  .max(100)
  .default([])
  .describe("Warnings and errors for the server's log.");

export const workRequestSchema = z.object({
  device_id: deviceId,
  capabilities: z
    .object({
      concurrent_requests: z.int().min(1).max(MAX_CAPACITY).default(1),
      paced_formats: z.array(z.int()).default([]).describe('Announced only by `longline worker`.'),
    })
    .prefault({}),
  wait: z.number().min(0).max(30).default(1).describe('How long the server may hold the request for work to turn up.'),
  pulse: deviceHeartbeatSchema.optional(),
});

export const workBatchSchema = z.object({
  id: z.string(),
  urls: z.array(z.string()).describe('They may all be requested at once.'),
  priority: z.int(),
  configuration: z.object({
    userAgent: z.string(),
    headers: z.record(z.string(), z.string()),
    timeout: z.number(),
    retryCount: z.int().describe('Always 0: the server schedules retries, so that they keep to the limits too.'),
    delayBetweenRequests: z.number(),
  }),
  estimated_duration: z.number(),
});

const plainResultSchema = z.object({
  url: z.string(),
  status_code: z.int().min(-1).max(999).describe('-1 when there was no answer.'),
  data: z
    .string()
    .refine((text) => !/[^\w+/=\s-]/.test(text), 'must be base64')
    .nullish()
    .describe('The body in base64, after any content coding has been undone.'),
  error: z.string().nullish(),
  timestamp: z.union([z.number(), z.string()]).nullish().describe('Seconds since 1970, or ISO 8601.'),
  processing_time: z.number().min(0).max(1e9).nullish(),
  headers: z.record(z.string(), z.union([z.string(), z.number(), z.array(z.string())])).nullish(),
  final_url: z.string().nullish(),
});

export const workSubmissionSchema = z.union([
  z.object({ device_id: deviceId, batch_id: z.string(), results: z.array(plainResultSchema), logs: logsSchema }),
  z.object({ device_id: deviceId, slices: z.array(fetchedSliceSchema) }).describe('Sent only by `longline worker`.'),
]);

export const workHeartbeatSchema = z.object({
  device_id: deviceId,
  batch_ids: z.array(z.string()).max(MAX_CAPACITY).default([]),
  logs: logsSchema,
  pulse: deviceHeartbeatSchema
    .extend({
      phase: z.enum(['working', 'draining', 'left']),
      lease_ids: z.array(z.int()).max(10 * MAX_CAPACITY),
      paced_formats: z.array(z.int()).default([1]),
    })
    .optional(),
});

export const workRenewalSchema = z.object({
  renewed: z.array(z.string()),
  lost: z.array(z.string()).describe("Batches that are no longer this device's. Stop fetching them."),
});

export type WorkRequest = z.output<typeof workRequestSchema>;
export type WorkBatch = z.output<typeof workBatchSchema>;
export type PlainResult = z.output<typeof plainResultSchema>;
export type WorkHeartbeat = z.output<typeof workHeartbeatSchema>;
export type WorkRenewal = z.output<typeof workRenewalSchema>;
export type DeviceLog = WorkHeartbeat['logs'][number];

export interface PacedWorkBatch extends WorkBatch {
  paced: Batch;
}

export interface PacedRenewal extends WorkRenewal {
  paced: {
    renewed: number[];
    lost: number[];
    validUntilMs: number;
    haltedJobIds: string[];
    leaseMs: number;
    allowPrivate: string[];
  };
}
