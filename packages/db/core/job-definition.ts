import { LRUCache } from 'lru-cache';
import type { JobSettings } from '../../contracts/job-spec.js';
import { renderModeOf, renderOptionsOf } from '../../contracts/render-spec.js';
import type { ParsePlan } from '../../contracts/work.js';
import type { Database, Queryable } from './database.js';

/** The part of a job that never changes. */
export interface JobDefinition {
  no: number;
  id: string;
  scheduleId: string | null;
  settings: JobSettings;
  /** Its secrets were encrypted with another key, and are still masked in `settings`. */
  undecryptable: boolean;
}

const caches = new WeakMap<Database, LRUCache<number, JobDefinition>>();

export async function loadJob(q: Queryable, no: number): Promise<JobDefinition> {
  const cache = caches.get(q.db) ?? new LRUCache<number, JobDefinition>({ max: 2000, maxSize: 32 * 2 ** 20 });
  caches.set(q.db, cache);
  const cached = cache.get(no);
  if (cached) return cached;
  const [row] = await q.query<{ id: string; scheduleId: string | null; spec: string; secrets: string | null }>(
    'SELECT id, schedule_id AS "scheduleId", spec, secrets FROM jobs WHERE no = $1',
    [no],
  );
  if (!row) throw new Error(`job number ${no} is gone`);
  const secrets = row.secrets === null ? '{}' : q.db.vault.open(row.secrets);
  const settings = { ...JSON.parse(row.spec), ...JSON.parse(secrets ?? '{}') } as JobSettings;
  const job = { no, id: row.id, scheduleId: row.scheduleId, settings, undecryptable: secrets === null };
  cache.set(no, job, { size: row.spec.length + (row.secrets?.length ?? 0) });
  return job;
}

/** A job this small is somebody waiting at a terminal, so its pages pass those of a big crawl. */
const SMALL_JOB_URLS = 100;

export function parsePlanOf({ id, scheduleId, settings }: JobDefinition, totalUrls: number): ParsePlan {
  const { prepare, extract, xml, outputs, follow, download, request, priority, keepBody, plugin } = settings;
  const { actions, frames } = renderOptionsOf(request.render);
  return {
    jobId: id,
    extraction: { prepare, extract, xml, outputs },
    follow,
    download,
    plugin,
    render: renderModeOf(request.render),
    rendersStillPages: Boolean(frames || actions?.length),
    retryIf: request.retryIf,
    encoding: request.encoding,
    keepBody,
    keepHeaders: scheduleId !== null,
    queuePriority: (100 - priority) * 2 + (totalUrls <= SMALL_JOB_URLS ? 1 : 2),
  };
}
