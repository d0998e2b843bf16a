// A preview is a real job of one page, so it meets the same robots rules, limits and logins. It is deleted at once.
import type { Job, Result } from '../../../../packages/contracts/job.js';
import { get, isMissing, post, remove } from '../core/api.js';
import { isRecord } from '../parts/values.js';
import { withValue, type Spec } from './spec.js';

const NOTED_AS = 'longline.preview.';
const LOOK_EVERY_MS = 200;
const GIVE_UP_MS = 60_000;

export interface Trial {
  found: Pick<Result, 'data' | 'outputs' | 'warnings' | 'error'>;
  /** Null when a body that was at hand was read, and `source` then says which. */
  fetched: Result | null;
  source?: string;
  /** Whether `follow` would have added pages. Null without it. */
  findsLinks: boolean | null;
}

async function discard(jobId: string): Promise<void> {
  try {
    await remove(`jobs/${jobId}`);
  } catch (error) {
    // Its note stays, for `clearOldPreviews`.
    if (!isMissing(error)) return;
  }
  localStorage.removeItem(NOTED_AS + jobId);
}

/** Deletes the previews that a crashed tab or an absent server left behind. A younger one may be another tab's. */
export function clearOldPreviews(): void {
  for (const [name, madeAt] of Object.entries(localStorage)) {
    const isOld = name.startsWith(NOTED_AS) && Date.now() - Number(madeAt) > GIVE_UP_MS;
    if (isOld) void discard(name.slice(NOTED_AS.length));
  }
}

/** The rules as they read a list's own page. With `detail`, its records would move on to other pages. */
export function withoutDetail(spec: Spec): Spec {
  const { extract } = spec;
  const own = (rule: unknown): unknown => (isRecord(rule) ? withValue(rule, 'detail', undefined) : rule);
  return { ...spec, extract: Array.isArray(extract) ? extract.map(own) : own(extract) };
}

function trialSpec(whole: Spec, start: Spec): Spec {
  const { urls, template, rows, sitemaps, open, webhook, keepBody, download, request = {}, follow, ...spec } = whole;
  return {
    ...withoutDetail(spec),
    ...start,
    name: 'Preview',
    priority: 100,
    request: isRecord(request) ? { ...request, retries: 0 } : request,
    follow: isRecord(follow) ? { ...follow, maxPages: 1 } : follow,
  };
}

export async function tryOnPage(
  spec: Spec,
  start: Spec,
  { signal, onWait }: { signal: AbortSignal; onWait(reason: string | null): void },
): Promise<Trial> {
  let job = await post<Job>('jobs', trialSpec(spec, start));
  const madeAt = Date.now();
  const onLeaving = (): void => void discard(job.id);
  localStorage.setItem(NOTED_AS + job.id, String(madeAt));
  addEventListener('pagehide', onLeaving);
  try {
    while (!job.finishedAt) {
      if (job.state === 'paused' || Date.now() - madeAt > GIVE_UP_MS) {
        throw new Error(job.waitingOn ?? 'the page took more than a minute');
      }
      await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
      signal.throwIfAborted();
      onWait(job.waitingOn);
      job = await get<Job>(`jobs/${job.id}`);
    }
    const [result] = (await get<{ results: Result[] }>(`jobs/${job.id}/results`, { limit: 1 })).results;
    if (!result) throw new Error('the page gave no result');
    return { found: result, fetched: result, findsLinks: spec.follow ? job.limitsReached.includes('maxPages') : null };
  } finally {
    removeEventListener('pagehide', onLeaving);
    await discard(job.id);
  }
}
