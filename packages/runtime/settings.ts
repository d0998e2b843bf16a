import { isIP } from 'node:net';
import { availableParallelism } from 'node:os';
import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { parseInput } from '../contracts/errors.js';
import { proxyUrlSchema } from '../contracts/request-spec.js';

const whole = (min: number, max: number) => {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error });
};

const days = z.coerce.number({ error: 'must be a number of days' }).positive('must be more than 0').max(36_500);

const list = (item: z.ZodType<string, string> = z.string()) =>
  z
    .string()
    .transform((text) => text.split(',').flatMap((part) => part.trim() || []))
    .pipe(z.array(item))
    .default([]);

const cidr = z
  .string()
  .transform((text) => (ipaddr.isValid(text) ? `${text}/${text.includes(':') ? 128 : 32}` : text))
  .refine((text) => ipaddr.isValidCIDR(text), 'must be a range such as 10.0.0.0/8');

const isHost = (text: string): boolean => !/[\s/@*?#]/.test(text) && URL.canParse(`http://${text}`);

const hostPattern = z
  .string()
  .refine(
    (text) => text === '*' || isIP(text) !== 0 || ipaddr.isValidCIDR(text) || isHost(text.replace(/^\*?\./, '')),
    'must be a name such as intranet.example, an address or a range, with commas between them',
  );

const serverUrl = (pattern: RegExp, example: string) => z.string().regex(pattern, `must look like ${example}`);

const environmentSchema = z.object({
  DATABASE_URL: serverUrl(/^postgres(ql)?:\/\//, 'postgres://user:password@host/database').optional(),
  LONGLINE_DATABASE_POOL_SIZE: whole(2, 1000).optional(),
  REDIS_URL: serverUrl(
    /^rediss?(\+cluster|\+sentinel)?:\/\//,
    'redis://:password@host:6379, redis+cluster://host:6379,… or redis+sentinel://host:26379,…/name',
  ).optional(),
  HOST: z.string().default('127.0.0.1'),
  PORT: whole(0, 65_535).default(8080),
  LONGLINE_PUBLIC_URL: z.url({ protocol: /^https?$/, error: 'must look like https://longline.example' }).optional(),
  METRICS_HOST: z.string().default('127.0.0.1'),
  METRICS_PORT: whole(0, 65_535).default(0),
  LONGLINE_PUSHGATEWAY_URL: z.url({ protocol: /^https?$/, error: 'must look like http://host:9091' }).optional(),
  LONGLINE_PUSH_INTERVAL_MS: whole(100, 60_000).default(10_000),
  LOG_LEVEL: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']))
    .default('info'),
  LONGLINE_QUEUE: z.enum(['redis', 'postgres']).optional(),
  LONGLINE_NAMESPACE: z
    .string()
    .regex(/^[a-z][a-z0-9_]{0,39}$/, 'must be up to 40 lower-case letters, digits and underscores')
    .default('longline'),
  LONGLINE_DATA_DIR: z.string().optional(),
  LONGLINE_SECRET_KEY: z.string().optional(),
  LONGLINE_API_KEYS: list(),
  LONGLINE_WORKER_KEYS: list(),
  LONGLINE_ALLOW_PRIVATE: list(cidr),
  LONGLINE_PROXY: proxyUrlSchema.optional(),
  LONGLINE_NO_PROXY: list(hostPattern),
  LONGLINE_TLS_CERT_FILE: z.string().optional(),
  LONGLINE_TLS_KEY_FILE: z.string().optional(),
  LONGLINE_MAX_BODY_BYTES: whole(1024, 256 * 2 ** 20).default(16 * 2 ** 20),
  LONGLINE_RATE_LIMIT_PER_MINUTE: whole(0, 1e9).optional(),
  LONGLINE_MIN_DELAY_MS: whole(0, 3_600_000).default(0),
  LONGLINE_MAX_HOST_CONCURRENCY: whole(1, 1024).default(1024),
  LONGLINE_FETCH_CONCURRENCY: whole(1, 10_000).default(256),
  LONGLINE_RENDER_CONCURRENCY: whole(0, 256).default(4),
  LONGLINE_BROWSER_PATH: z.string().optional(),
  LONGLINE_BROWSER_URL: serverUrl(/^(http|ws)s?:\/\//, 'http://host:9222 or ws://host:3000').optional(),
  LONGLINE_PARSER_THREADS: whole(1, 256).default(Math.min(availableParallelism(), 4)),
  LONGLINE_PLUGIN_DIR: z.string().optional(),
  LONGLINE_PARSE_TIMEOUT_MS: whole(100, 600_000).default(10_000),
  LONGLINE_PARSE_MEMORY_MB: whole(64, 16_384).default(512),
  LONGLINE_LEASE_MS: whole(1000, 600_000).default(10_000),
  LONGLINE_BLOB_URL: serverUrl(/^s3:\/\/\w[\w.-]*(?:\/|$)(?!(?:.*\/|)\.\.?(?:\/|$))/, 's3://bucket/prefix').optional(),
  AWS_ACCESS_KEY_ID: z.string().trim().optional(),
  AWS_SECRET_ACCESS_KEY: z.string().trim().optional(),
  AWS_SESSION_TOKEN: z.string().trim().optional(),
  AWS_REGION: z.string().optional(),
  AWS_DEFAULT_REGION: z.string().optional(),
  AWS_ENDPOINT_URL: z.string().optional(),
  AWS_ENDPOINT_URL_S3: z.string().optional(),
  LONGLINE_JOB_RETENTION_DAYS: days.optional(),
  LONGLINE_BODY_RETENTION_DAYS: days.optional(),
  LONGLINE_WORKER_RETENTION_DAYS: days.default(1),
  LONGLINE_DRAIN_MS: whole(0, 600_000).default(10_000),
});

/** Keyed by the variables' own names, so that a search for one finds every use. */
export type Settings = z.output<typeof environmentSchema>;

export const SETTING_NAMES: string[] = Object.keys(environmentSchema.shape);

/** An empty variable counts as unset, which is how compose and Kubernetes pass on a missing one. */
export function readSettings(environment: NodeJS.ProcessEnv = process.env): Settings {
  const given = Object.entries(environment).filter(([, value]) => value?.trim());
  return parseInput(environmentSchema, Object.fromEntries(given));
}
