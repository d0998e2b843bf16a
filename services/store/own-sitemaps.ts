// Under `follow.sitemaps`, sitemaps are one more source of links. The user named none, so none fails the job.
import { firstUrlOf, type Request } from '../../packages/contracts/request.js';
import type { FailurePage } from '../../packages/contracts/work.js';
import { pendingUrls } from '../../packages/db/core/job-progress.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import { takeRequests } from '../../packages/db/frontier/requests.js';
import { hostOf } from '../../packages/web/urls/key.js';

const MAX_LOOKED_AT = 5000;

export function passOverSitemap(locked: LockedJob, request: Request, { code, message, retryable }: FailurePage): void {
  // Most sites have no /sitemap.xml, and some answer every path with a page.
  const isGuess = request.depth === 1 && firstUrlOf(request).endsWith('/sitemap.xml');
  const isAbsent = isGuess && !retryable && ['http_status', 'parse', 'robots'].includes(code);
  if (!isAbsent) {
    locked.tally.watch.lostSitemap = true;
    locked.tally.addNotice(
      'sitemap_unread',
      `the sitemap ${request.url} could not be read (${message}), so its pages may be missing`,
    );
  }
  locked.finish(request, { outcome: 'succeeded' });
}

/** A job at its page limit has no use for the rest of an index, which may list thousands of sitemaps. */
export async function dropWaitingSitemaps(locked: LockedJob, { url }: Request): Promise<void> {
  const { tx, job } = locked;
  // The one in hand is still counted.
  if (job.sitemapsPending <= 1) return;
  const count = Math.min(job.sitemapsPending + pendingUrls(job), MAX_LOOKED_AT);
  const [taken = []] = await takeRequests(tx, [{ jobNo: job.no, host: hostOf(url), count, from: 'any' }]);
  for (const request of taken) {
    if (request.kind === 'sitemap') locked.finish(request, { outcome: 'succeeded' });
    else locked.requeue(request);
  }
}
