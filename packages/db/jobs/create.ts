import { randomUUID } from 'node:crypto';
import type { JobSpec } from '../../contracts/job-spec.js';
import { renderModeOf } from '../../contracts/render-spec.js';
import { carriesCredentials, hasCredentials, maskOwnParts, maskRequest } from '../../contracts/secrets.js';
import type { Seed } from '../../contracts/seed-spec.js';
import { maskWebhook, webhookHasSecret } from '../../contracts/webhook.js';
import { rowMasker } from '../../web/urls/template.js';
import { Conflict, type Database, type Transaction } from '../core/database.js';
import { JOB_PROGRESS_COLUMNS, type JobProgress } from '../core/job-progress.js';
import { LockedJob } from '../core/locked-job.js';
import { needsSecretKey, transportsFor } from '../core/transports.js';
import { enqueueSeeds } from '../frontier/enqueue.js';
import { saveJob } from './save.js';

const URLS_SHOWN = 100;

export interface NewJob {
  spec: JobSpec;
  /** Checked, and with their ranges spelled out. */
  seeds: Seed[];
  sitemaps: string[];
  idempotency?: { key: string; digest: string };
  /** For a job that Longline makes from something else, which then supplies its URLs. */
  origin?: { sourceId?: string; scheduleId?: string; addRequests(locked: LockedJob): Promise<void> };
}

/** The parts of a spec that hold secrets, encrypted; null if it has none. */
export function sealSecrets({ vault }: Database, { request, webhook, template, urls }: JobSpec): string | null {
  const secretPart = Object.entries({
    request: hasCredentials(request),
    webhook: webhookHasSecret(webhook),
    template: template && carriesCredentials(template),
    urls: urls.some((seed) => typeof seed !== 'string' && carriesCredentials(seed)),
  }).find(([, isSecret]) => isSecret)?.[0];
  if (!secretPart) return null;
  if (!vault.hasKey) throw needsSecretKey(secretPart);
  return vault.seal(JSON.stringify({ request, webhook, template }));
}

export function maskSpec(spec: JobSpec): JobSpec {
  const { urls, template, rows, request, webhook } = spec;
  return {
    ...spec,
    urls: urls.slice(0, URLS_SHOWN).map((seed) => (typeof seed === 'string' ? seed : maskOwnParts(seed))),
    template: template && maskOwnParts(template),
    rows: template && rows?.slice(0, URLS_SHOWN).map(rowMasker(template)),
    request: maskRequest(request),
    webhook: webhook && maskWebhook(webhook),
  };
}

/** Makes the job with all its seeds, and gives its id. A repeated idempotency key gives the earlier job's. */
export async function createJob(tx: Transaction, job: NewJob): Promise<string> {
  const { spec, seeds, sitemaps, idempotency, origin } = job;
  const { request, politeness } = spec;
  const mode = renderModeOf(request.render);
  const fetchedBy = origin?.sourceId ? 'parser' : mode === 'always' ? 'renderer' : 'fetcher';
  const mayRender = fetchedBy === 'fetcher' && (mode === 'auto' || request.auth?.type === 'browser');
  const [row] = await tx.query<JobProgress & { nowMs: number }>(
    `INSERT INTO jobs (id, state, open, priority, fetched_by, links, delay_ms, concurrency, spec, secrets,
                       idempotency_key, request_digest, source_id, schedule_id, may_render, created_at)
     VALUES ($1, 'running', $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, clock_timestamp())
     ON CONFLICT (idempotency_key) DO NOTHING
     RETURNING ${JOB_PROGRESS_COLUMNS}, date_part('epoch', now()) * 1000 AS "nowMs"`,
    [
      ...[randomUUID(), spec.open, spec.priority, fetchedBy],
      ...[transportsFor(request), politeness.delayMs, politeness.concurrency],
      ...[JSON.stringify(maskSpec(spec)), sealSecrets(tx.db, spec)],
      ...[idempotency?.key, idempotency?.digest, origin?.sourceId, origin?.scheduleId, mayRender],
    ],
  );
  if (!row) return earlierJobId(tx, idempotency);
  const locked = new LockedJob(tx, row, spec, row.nowMs);
  await enqueueSeeds(locked, seeds);
  await enqueueSeeds(
    locked,
    sitemaps.map((url) => ({ url })),
    'sitemap',
  );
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
