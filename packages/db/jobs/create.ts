import { randomUUID } from 'node:crypto';
import { InputError } from '../../contracts/errors.js';
import type { JobSettings, JobSpec } from '../../contracts/job-spec.js';
import type { RequestSpec } from '../../contracts/request-spec.js';
import { hasCredentials, maskRequest, needsLogin } from '../../contracts/secrets.js';
import { maskWebhook, webhookHasSecret } from '../../contracts/webhook.js';
import { chunksOf } from '../../runtime/collections.js';
import { Conflict, type Database, type Transaction } from '../core/database.js';
import { JOB_PROGRESS_COLUMNS, type JobProgress } from '../core/job-progress.js';
import { LockedJob } from '../core/locked-job.js';
import { enqueueSeeds, SEED_CHUNK } from '../frontier/enqueue.js';
import type { WorkerTransport } from '../leases/workers.js';
import { saveJob } from './save.js';

const URLS_SHOWN = 100;

export interface NewJob {
  spec: JobSpec;
  /** Checked, and with their ranges spelled out. */
  seeds: string[];
  sitemaps: string[];
  idempotency?: { key: string; digest: string };
  /** For a job that Longline makes from something else, which then supplies its URLs. */
  origin?: { sourceId?: string; scheduleId?: string; addRequests(locked: LockedJob): Promise<void> };
}

/** The parts of a spec that hold secrets, encrypted; null if it has none. */
export function sealSecrets({ vault }: Database, { request, webhook }: JobSettings): string | null {
  if (!hasCredentials(request) && !webhookHasSecret(webhook)) return null;
  if (vault.hasKey) return vault.seal(JSON.stringify({ request, webhook }));
  throw InputError.at(
    hasCredentials(request) ? 'request' : 'webhook',
    'the job has secrets, and the server has no LONGLINE_SECRET_KEY to encrypt them with',
  );
}

function transportsFor(request: RequestSpec): WorkerTransport[] {
  if (hasCredentials(request) && !request.shareWithDevices) return ['queue'];
  const { method, body, proxies, tls } = request;
  // All that a plain device can be told is a URL and some headers.
  const isPlain = method === 'GET' && body === null && proxies.length === 0 && !tls && !needsLogin(request);
  return isPlain ? ['queue', 'paced', 'plain'] : ['queue', 'paced'];
}

export function maskSpec(spec: JobSpec): JobSpec {
  const { urls, request, webhook } = spec;
  return {
    ...spec,
    urls: urls.slice(0, URLS_SHOWN),
    request: maskRequest(request),
    webhook: webhook && maskWebhook(webhook),
  };
}

/** Makes the job with all its seeds, and gives its id. A repeated idempotency key gives the earlier job's. */
export async function createJob(tx: Transaction, job: NewJob): Promise<string> {
  const { spec, seeds, sitemaps, idempotency, origin } = job;
  const { request, politeness } = spec;
  const [row] = await tx.query<JobProgress & { nowMs: number }>(
    `INSERT INTO jobs (id, state, open, priority, fetched_by, links, delay_ms, concurrency, spec, secrets,
                       idempotency_key, request_digest, source_id, schedule_id)
     VALUES ($1, 'running', $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13) ON CONFLICT (idempotency_key) DO NOTHING
     RETURNING ${JOB_PROGRESS_COLUMNS}, date_part('epoch', now()) * 1000 AS "nowMs"`,
    [
      ...[
        randomUUID(),
        spec.open,
        spec.priority,
        origin?.sourceId ? 'parser' : request.render ? 'renderer' : 'fetcher',
      ],
      ...[transportsFor(request), politeness.delayMs, politeness.concurrency],
      ...[JSON.stringify(maskSpec(spec)), sealSecrets(tx.db, spec)],
      ...[idempotency?.key, idempotency?.digest, origin?.sourceId, origin?.scheduleId],
    ],
  );
  if (!row) return earlierJobId(tx, idempotency);
  const locked = new LockedJob(tx, row, spec, row.nowMs);
  for (const chunk of chunksOf(seeds, SEED_CHUNK)) await enqueueSeeds(locked, chunk, 'seed');
  for (const chunk of chunksOf(sitemaps, SEED_CHUNK)) await enqueueSeeds(locked, chunk, 'sitemap');
  await origin?.addRequests(locked);
  await saveJob(locked);
  return row.id;
}

async function earlierJobId(tx: Transaction, idempotency: NewJob['idempotency']): Promise<string> {
  const [earlier] = await tx.query<{ id: string }>(
    'SELECT id FROM jobs WHERE idempotency_key = $1 AND request_digest = $2',
    [idempotency?.key, idempotency?.digest],
  );
  if (!earlier) throw new Conflict('this Idempotency-Key was used before with another job spec');
  return earlier.id;
}
