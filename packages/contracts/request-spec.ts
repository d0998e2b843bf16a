import { z } from 'zod';
import { renderSchema } from './render-spec.js';
import { VERSION } from './version.js';

export const requestSchema = z.strictObject({
  method: z.enum(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']).default('GET'),
  body: z.string().nullable().default(null),
  userAgent: z.string().min(1).default(`Longline/${VERSION}`),
  headers: z.record(z.string(), z.string()).default({}),
  cookies: z.record(z.string(), z.string()).default({}),
  timeoutMs: z.int().min(1).max(600_000).default(30_000),
  retries: z.int().min(0).max(20).default(3),
  backoffMs: z.int().min(0).max(3_600_000).default(1000),
  maxBytes: z
    .int()
    .min(1)
    .max(64 * 2 ** 20)
    .default(10 * 2 ** 20),
  encoding: z.string().nullable().default(null),
  proxies: z.array(z.string()).default([]),
  auth: z.null().default(null),
  tls: z.null().default(null),
  shareWithDevices: z.boolean().default(false),
  render: renderSchema.default(false),
});

export type RequestSpec = z.output<typeof requestSchema>;
