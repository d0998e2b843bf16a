// A preview is a real job of one page, so it meets the same robots rules, limits and logins. It is deleted at once.
import type { Job, Result } from '../../../../packages/contracts/job.js';
import { get, isMissing, post, remove } from '../core/api.js';
import { isRecord } from '../parts/values.js';
import type { Spec } from './draft.js';

const NOTED_AS = 'longline.preview.';
const LOOK_EVERY_MS = 200;
const GIVE_UP_MS = 60_000;

export interface Trial {
  found: Pick<Result, 'data' | 'outputs' | 'warnings' | 'error'>;
  /** Null when a kept body was read. */
  fetched: Result | null;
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

function trialSpec({ sitemaps, open, webhook, keepBody, request = {}, follow, ...spec }: Spec, url: string): Spec {
  return {
    ...spec,
    name: 'Preview',
    urls: [url],
    priority: 100,
    request: isRecord(request) ? { ...request, retries: 0 } : request,
    follow: isRecord(follow) ? { ...follow, maxPages: 1 } : follow,
  };
}

export async function tryOnPage(
  spec: Spec,
  url: string,
  { signal, onWait }: { signal: AbortSignal; onWait(reason: string | null): void },
): Promise<Trial> {
  let job = await post<Job>('jobs', trialSpec(spec, url));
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
