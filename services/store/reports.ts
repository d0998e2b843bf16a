import type { Request } from '../../packages/contracts/request.js';
import type { ParsedBatch, ParsedPage } from '../../packages/contracts/work.js';
import type { LockedJob } from '../../packages/db/core/locked-job.js';
import type { Outlinks, ResultDraft } from '../../packages/db/core/result-draft.js';
import type { Lease } from '../../packages/db/leases/leases.js';

/** A request, with what the fetcher and the parser made of it. */
export interface Report<Page extends ParsedPage = ParsedPage> {
  request: Request;
  lease: Lease;
  page: Page;
  outlinks: Outlinks;
  /** What a result would say of this attempt. */
  facts: Partial<ResultDraft> & { attempts: number };
}

function reportOf(
  { job }: LockedJob,
  lease: Lease,
  request: Request,
  page: ParsedPage,
  { links, worker }: ParsedBatch,
): Report {
  const { finalUrl, status, fetchedAt, capture } = page;
  const body = page.kind === 'data' || page.kind === 'failure' ? page : undefined;
  const [contentType, bytes] = [body?.contentType ?? null, body?.bytes ?? 0];
  // A page read from a kept body has no response time to add to the health report.
  const durationMs = job.sourceId ? null : page.durationMs;
  const attempts = (request.attempts ?? 0) + 1;
  const urlsAt = (key: 'links' | 'nextLinks'): string[] => page[key]?.map((index) => links[index] as string) ?? [];
  const rendered = page.rendered ?? false;
  return {
    request,
    lease,
    page,
    outlinks: {
      links: urlsAt('links'),
      nextLinks: urlsAt('nextLinks'),
      inherited: { meta: request.meta, foundOn: finalUrl },
    },
    facts: { finalUrl, status, fetchedAt, durationMs, contentType, bytes, worker, attempts, capture, rendered },
  };
}

/** Pairs the leases' requests with their pages. A request that has none goes back to the frontier as it was. */
export function matchReports(locked: LockedJob, leases: Lease[], batch: ParsedBatch): Report[] {
  const slices = locked.job.state === 'cancelled' ? [] : batch.slices;
  const pagesOf = new Map(slices.map(({ release, pages }) => [release.leaseId, pages]));
  const reports: Report[] = [];
  for (const lease of leases) {
    const pages = new Map(pagesOf.get(lease.id)?.map((page) => [page.index, page]));
    for (const [index, request] of lease.requests.entries()) {
      const page = pages.get(index);
      if (page) reports.push(reportOf(locked, lease, request, page, batch));
      else locked.requeue(request);
    }
  }
  return reports;
}

export function ofKind<Kind extends ParsedPage['kind']>(
  kind: Kind,
  reports: Report[],
): Report<ParsedPage & { kind: Kind }>[] {
  return reports.filter((report): report is Report<ParsedPage & { kind: Kind }> => report.page.kind === kind);
}
