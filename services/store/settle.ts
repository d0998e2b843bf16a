import type { ParsedBatch } from '../../packages/contracts/work.js';
import type { Transaction } from '../../packages/db/core/database.js';
import { lockJob } from '../../packages/db/core/locked-job.js';
import { saveJob } from '../../packages/db/jobs/save.js';
import { applyFeedback } from '../../packages/db/leases/host-feedback.js';
import { endLeases } from '../../packages/db/leases/leases.js';
import { followLinks, KnownLinks } from './links.js';
import {
  countSigns,
  settleData,
  settleFailure,
  settleRedirect,
  skipDuplicates,
  slowBlockingHosts,
} from './outcomes.js';
import { renderEmptyPages } from './rendering.js';
import { matchReports, ofKind } from './reports.js';
import { enqueueDetails, enqueueDownloads, enqueueNextPages, enqueuePluginRequests } from './requests.js';
import { settleSitemap } from './sitemaps.js';
import { recallUnmodified } from './unmodified.js';

/**
 * Takes in a parsed batch: results, retries, new links and counters. Only slices whose lease this transaction ends
 * count, so a batch that comes twice, or after its work was reassigned, changes nothing.
 */
export async function settle(
  tx: Transaction,
  batch: ParsedBatch,
  known: KnownLinks,
): Promise<{ pages: number; lateSlices: number } | null> {
  const locked = await lockJob(tx, batch.jobId);
  if (!locked) return null;
  const feedback = batch.slices.map(({ release }) => release);
  const leaseIds = feedback.map(({ leaseId }) => leaseId);
  const leases = await endLeases(tx, locked.job.no, leaseIds);
  const holdingSlots = leases.filter(({ fetching }) => fetching);
  await applyFeedback(tx, holdingSlots, feedback);

  const reported = locked.job.state === 'deleted' ? [] : matchReports(locked, leases, batch);
  const recalled = locked.job.scheduleId ? await recallUnmodified(locked, reported) : reported;
  const reports = await renderEmptyPages(locked, recalled);
  const failures = ofKind('failure', reports);
  countSigns(locked, reports);
  await slowBlockingHosts(locked, failures);
  for (const report of failures) await settleFailure(locked, report);
  for (const report of ofKind('redirect', reports)) await settleRedirect(locked, report);
  for (const { request, page, facts } of ofKind('sitemap', reports)) await settleSitemap(locked, request, page, facts);
  const read = await skipDuplicates(locked, ofKind('data', reports));

  // In the order in which they get what room the page limit leaves. A page that failed can still name the next.
  await enqueueDetails(locked, read);
  await enqueueNextPages(locked, [...read, ...failures]);
  await enqueueDownloads(locked, read);
  await enqueuePluginRequests(locked, read);
  await followLinks(locked, [...read, ...failures.filter(({ page }) => page.nextLinks?.length)], known);
  for (const report of read) settleData(locked, report);

  await saveJob(locked);
  tx.signal({ topic: 'work' });
  return { pages: reported.length, lateSlices: leaseIds.length - leases.length };
}
