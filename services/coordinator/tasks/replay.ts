// Feeds kept bodies to the parsers. Their leases are those of pages that have been fetched already, so the backlog's
// limits, the store's fence and the reassignment of lost fetched batches all hold for them unchanged.
import { randomUUID } from 'node:crypto';
import { carriedBy, type Request } from '../../../packages/contracts/request.js';
import type { FetchedBatch, PackedContent, ResponsePage } from '../../../packages/contracts/work.js';
import { BucketAway } from '../../../packages/db/core/bucket.js';
import { loadJob, parsePlanOf } from '../../../packages/db/core/job-definition.js';
import type { LockedJob } from '../../../packages/db/core/locked-job.js';
import { hostsWithRequests, takeRequests } from '../../../packages/db/frontier/requests.js';
import { changeJob } from '../../../packages/db/jobs/save.js';
import { expireLeasesIn, insertLeases, markFetched } from '../../../packages/db/leases/leases.js';
import { workInFlight } from '../../../packages/db/leases/ready-queues.js';
import { liveWorkers } from '../../../packages/db/leases/workers.js';
import { loadContents } from '../../../packages/db/results/contents.js';
import { findKept, type KeptEntry } from '../../../packages/db/results/kept.js';
import { noteBucketWait } from '../../../packages/db/results/objects.js';
import { HostTally } from '../../../packages/politeness/host-tally.js';
import { occasionalWarning } from '../../../packages/runtime/log.js';
import { keyOf } from '../../../packages/web/urls/key.js';
import { fetchedEventOf, sendToParsers } from '../../../packages/worker/fetch/outbox.js';
import type { Service, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { LOSSES } from '../leasing/assign.js';
import { backloggedJobs } from '../leasing/capacity.js';
import { startBackgroundTask } from './background-task.js';

const BATCH_PAGES = 100;
const BATCH_BYTES = 2 ** 20;

interface Chosen {
  request: Request;
  kept: KeptEntry;
}

/** By hash. Undefined is one that was looked for and is gone. */
type Contents = Map<string, PackedContent | undefined>;

/** Undoes a lease whose bodies are in the bucket, which must not be waited for under the job's lock. */
class BodiesNeeded extends Error {
  constructor(readonly hashes: string[]) {
    super('the bodies have to be read first');
  }
}

const isSuspect = ({ losses = 0 }: Request): boolean => losses >= LOSSES.toIsolate;

/** Takes one fetched batch's worth of URLs from the frontier. A page that has been lost before goes alone. */
async function choosePages(locked: LockedJob): Promise<Chosen[]> {
  const { tx, job } = locked;
  const hosts = await hostsWithRequests(tx, job.no, BATCH_PAGES);
  const count = Math.floor(BATCH_PAGES / hosts.length);
  const takes = hosts.map((host) => ({ jobNo: job.no, host, count, from: 'any' as const }));
  const requests = (await takeRequests(tx, takes)).flat();
  const keys = requests.map((request) => keyOf({ ...request, detail: undefined }));
  const found = await findKept(tx, job.no, 'body', keys);
  const chosen: Chosen[] = [];
  let bytes = 0;
  for (const [index, request] of requests.entries()) {
    const [kept, first] = [found[index], chosen[0]];
    if (!kept) {
      locked.refuse(request, 'parse', 'its body is no longer kept');
    } else if (first && (isSuspect(first.request) || isSuspect(request) || bytes + kept.packedBytes > BATCH_BYTES)) {
      locked.requeue(request);
    } else {
      chosen.push({ request, kept });
      bytes += kept.packedBytes;
    }
  }
  return chosen;
}

async function leaseKeptPages(
  locked: LockedJob,
  workerId: string,
  leaseMs: number,
  read: Contents,
): Promise<FetchedBatch | null> {
  const { tx, job } = locked;
  const wanted = job.state === 'running' ? await choosePages(locked) : [];
  const hashes = wanted.map(({ kept }) => kept.hash);
  if (tx.db.bucket && !hashes.every((hash) => read.has(hash))) throw new BodiesNeeded(hashes);
  const contents = tx.db.bucket ? read : await loadContents(tx, hashes);
  const chosen = wanted.filter(({ kept }) => contents.get(kept.hash));
  for (const { request, kept } of wanted) {
    if (!contents.get(kept.hash)) locked.refuse(request, 'parse', 'its body has gone from the S3 store');
  }
  if (chosen.length === 0) return null;
  const pages = chosen.map(({ request, kept }, index): ResponsePage => {
    const content = contents.get(kept.hash) as PackedContent;
    const { finalUrl, status, fetchedAt, headers, rendered } = kept.response;
    const { base64: body, coding, bytes } = content;
    const facts = { index, finalUrl, status, fetchedAt, durationMs: 0, rendered, hops: request.hops };
    return { kind: 'response', ...facts, isSitemap: false, headers, body, coding, bytes, request: carriedBy(request) };
  });
  const id = randomUUID();
  const requests = chosen.map(({ request }) => request);
  const noHost = { host: '', slots: 0, lanes: 0, exclusive: false, delayMs: 0, concurrency: 1, robotsOnly: false };
  const [leaseId = 0] = await insertLeases(tx, [
    { batchId: id, jobNo: job.no, workerId, ...noHost, solitary: false, requests },
  ]);
  const release = { leaseId, host: new HostTally().report(null), robots: {}, session: [] };
  const plan = { ...parsePlanOf(await loadJob(tx, job.no), job.total), keepBody: false };
  const fetchedBatch = { id, worker: workerId, plan, slices: [{ release, pages }] };
  await markFetched(tx, [fetchedEventOf(fetchedBatch)], leaseMs);
  return fetchedBatch;
}

export function startReplay(context: StatefulContext): Service {
  const { db, channels, settings, workerId } = context;
  const leaseMs = settings.LONGLINE_LEASE_MS;
  const warnAway = occasionalWarning(context.log, 'kept bodies wait for the S3 store');
  let hasJobs = false;

  async function send(fetchedBatch: FetchedBatch): Promise<void> {
    try {
      await sendToParsers(channels, fetchedBatch);
    } catch (error) {
      const leaseIds = fetchedBatch.slices.map(({ release }) => release.leaseId);
      await expireLeasesIn(db, leaseIds, 0);
      throw error;
    }
  }

  async function lease(jobNo: number): Promise<FetchedBatch | null | undefined> {
    for (const read: Contents = new Map(); ;) {
      try {
        return await changeJob(db, jobNo, (locked) => leaseKeptPages(locked, workerId, leaseMs, read));
      } catch (error) {
        if (!(error instanceof BodiesNeeded)) throw error;
        const contents = await loadContents(db, error.hashes);
        read.clear();
        for (const hash of error.hashes) read.set(hash, contents.get(hash));
      }
    }
  }

  async function step(): Promise<number> {
    const jobs = await db.query<{ no: number; id: string; hasUrls: boolean }>(
      `SELECT no, id,
         state = 'running' AND EXISTS (SELECT FROM queues WHERE job_no = no AND ready_at IS NOT NULL) AS "hasUrls"
       FROM jobs WHERE source_id IS NOT NULL AND state IN ('running', 'paused')
       ORDER BY priority DESC, (SELECT leased_at FROM turns WHERE job_no = no) NULLS FIRST`,
      [],
    );
    hasJobs = jobs.length > 0;
    if (!jobs.some(({ hasUrls }) => hasUrls)) return Infinity;
    const heldBack = backloggedJobs(await liveWorkers(db, leaseMs), await workInFlight(db));
    const ready = heldBack === 'all' ? [] : jobs.filter(({ no, hasUrls }) => hasUrls && !heldBack.includes(no));
    for (const { no, id } of ready) {
      try {
        const fetchedBatch = await lease(no);
        if (fetchedBatch) await send(fetchedBatch);
        await noteBucketWait(db, id, null);
        return 0;
      } catch (error) {
        if (!(error instanceof BucketAway)) throw error;
        warnAway(error);
        await noteBucketWait(db, id, error.message);
      }
    }
    return Infinity;
  }

  const task = startBackgroundTask(context, {
    topic: 'replay',
    failure: 'cannot send kept bodies to the parsers',
    step,
  });
  // Every stored fetched batch sends this signal, so it is heeded only while it can matter.
  const unsubscribe = db.signals.on('work', null, () => hasJobs && task.wake());
  return {
    stop() {
      unsubscribe();
      return task.stop();
    },
  };
}
