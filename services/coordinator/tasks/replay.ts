// Feeds kept bodies to the parsers. Their leases are those of pages that have been fetched already, so the backlog's
// limits, the store's fence and the reassignment of lost parcels all hold for them unchanged.
import { randomUUID } from 'node:crypto';
import type { Parcel, ResponsePage } from '../../../packages/contracts/work.js';
import { loadContents } from '../../../packages/db/results/contents.js';
import { hostsWithItems, takeItems, type DueItem } from '../../../packages/db/frontier/requests.js';
import { findKept, type KeptEntry } from '../../../packages/db/results/kept.js';
import { expireLeasesIn, insertLeases, markFetched } from '../../../packages/db/leases/leases.js';
import { workInFlight } from '../../../packages/db/leases/ready-queues.js';
import { changeJob, type JobLedger } from '../../../packages/db/core/locked-job.js';
import { loadJob, parsePlanOf } from '../../../packages/db/core/job-definition.js';
import { liveWorkers } from '../../../packages/db/leases/workers.js';
import { noticeOf, sendToParsers } from '../../../packages/worker/fetch/forward.js';
import type { Service, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { HostTally } from '../../../packages/politeness/host-tally.js';
import { backloggedJobs } from '../leasing/capacity.js';
import { LOSSES } from '../leasing/assign.js';
import { startDuty } from './background-task.js';

const PARCEL_PAGES = 100;
const PARCEL_BYTES = 2 ** 20;

type Chosen = DueItem & { kept: KeptEntry };

const isSuspect = ({ item }: DueItem): boolean => (item.losses ?? 0) >= LOSSES.toIsolate;

/** Takes one parcel's worth of URLs from the frontier. A page that has been lost before goes alone. */
async function choosePages(ledger: JobLedger): Promise<Chosen[]> {
  const { tx, job } = ledger;
  const hosts = await hostsWithItems(tx, job.no, PARCEL_PAGES);
  const count = Math.floor(PARCEL_PAGES / hosts.length);
  const takes = hosts.map((host) => ({ jobNo: job.no, host, count, from: 'any' as const }));
  const entries = (await takeItems(tx, takes)).flat();
  const urls = entries.map(({ item }) => item.url);
  const found = await findKept(tx, job.no, 'body', urls);
  const chosen: Chosen[] = [];
  let bytes = 0;
  for (const [place, entry] of entries.entries()) {
    const [kept, first] = [found[place], chosen[0]];
    if (!kept) {
      ledger.refuse(entry.item, 'parse', 'its body is no longer kept');
    } else if (first && (isSuspect(first) || isSuspect(entry) || bytes + kept.packedBytes > PARCEL_BYTES)) {
      ledger.requeue(entry);
    } else {
      chosen.push({ ...entry, kept });
      bytes += kept.packedBytes;
    }
  }
  return chosen;
}

async function leaseParcel(ledger: JobLedger, workerId: string, leaseMs: number): Promise<Parcel | null> {
  const { tx, job } = ledger;
  const chosen = job.state === 'running' ? await choosePages(ledger) : [];
  if (chosen.length === 0) return null;
  const hashes = chosen.map(({ kept }) => kept.hash);
  const contents = await loadContents(tx, hashes);
  const pages = chosen.flatMap(({ item, kept }, index): ResponsePage[] => {
    const content = contents.get(kept.hash);
    if (!content) return [];
    const { finalUrl, status, fetchedAt, headers } = kept.response;
    const { base64: body, coding, bytes } = content;
    const facts = { index, finalUrl, status, fetchedAt, durationMs: 0, hops: item.at?.hops ?? 0 };
    return [{ kind: 'response', ...facts, isSitemap: false, headers, body, coding, bytes }];
  });
  const id = randomUUID();
  const entries = chosen.map(({ item, dueAtMs }) => ({ item, dueAtMs }));
  const noHost = { host: '', slots: 0, lanes: 0, exclusive: false, delayMs: 0, concurrency: 1, robotsOnly: false };
  const [leaseId = 0] = await insertLeases(tx, [
    { batchId: id, jobNo: job.no, workerId, ...noHost, solitary: false, entries },
  ]);
  const release = { leaseId, host: new HostTally().report(null), robots: {}, session: [] };
  const plan = { ...parsePlanOf(await loadJob(tx, job.no), job.total), keepBody: false };
  const parcel = { id, worker: workerId, plan, slices: [{ release, pages }] };
  await markFetched(tx, [noticeOf(parcel)], leaseMs);
  return parcel;
}

export function startReplay(context: StatefulContext): Service {
  const { db, channels, settings, workerId } = context;
  const leaseMs = settings.LONGLINE_LEASE_MS;
  let hasJobs = false;

  async function send(parcel: Parcel): Promise<void> {
    try {
      await sendToParsers(channels, parcel);
    } catch (error) {
      const leaseIds = parcel.slices.map(({ release }) => release.leaseId);
      await expireLeasesIn(db, leaseIds, 0);
      throw error;
    }
  }

  async function step(): Promise<number> {
    const jobs = await db.query<{ no: number; hasUrls: boolean }>(
      `SELECT no,
         state = 'running' AND EXISTS (SELECT FROM queues WHERE job_no = no AND ready_at IS NOT NULL) AS "hasUrls"
       FROM jobs WHERE source_id IS NOT NULL AND state IN ('running', 'paused')
       ORDER BY priority DESC, (SELECT leased_at FROM turns WHERE job_no = no) NULLS FIRST`,
      [],
    );
    hasJobs = jobs.length > 0;
    if (!jobs.some(({ hasUrls }) => hasUrls)) return Infinity;
    const heldBack = backloggedJobs(await liveWorkers(db, leaseMs), await workInFlight(db));
    const next = heldBack === 'all' ? undefined : jobs.find(({ no, hasUrls }) => hasUrls && !heldBack.includes(no));
    if (!next) return Infinity;
    const parcel = await changeJob(db, next.no, (ledger) => leaseParcel(ledger, workerId, leaseMs));
    if (parcel) await send(parcel);
    return 0;
  }

  const duty = startDuty(context, { topic: 'replay', failure: 'cannot send kept bodies to the parsers', step });
  // Every stored parcel sends this signal, so it is heeded only while it can matter.
  const unsubscribe = db.signals.on('work', null, () => hasJobs && duty.wake());
  return {
    stop() {
      unsubscribe();
      return duty.stop();
    },
  };
}
