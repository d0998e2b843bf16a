// Devices that only request the URLs they are given. The server does the rest of a fetcher's work for them.
import type { PlainResult, WorkBatch, WorkRenewal, WorkRequest } from '../../../packages/contracts/device.js';
import { PageError } from '../../../packages/contracts/errors.js';
import type { Batch } from '../../../packages/contracts/work.js';
import { lanesTakenBy, renewLeases } from '../../../packages/db/leases/leases.js';
import { heldBatches } from '../../../packages/db/leases/offers.js';
import { AddressGuard } from '../../../packages/http/guard.js';
import type { FetchOutcome } from '../../../packages/http/types.js';
import { robotsRequestOf } from '../../../packages/worker/fetch/robots-fetch.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { ApiError } from '../errors.js';
import { describeBatch, plainHeaders } from './configuration.js';
import { awaitBatch, handIn } from './handover.js';
import { plainBatchOf, reportPlainBatch, type PlainBatch } from './plain-batch.js';
import { readPlainResult } from './plain-result.js';
import { recordPlainDevice } from './registry.js';

export const notHeld = (): ApiError =>
  new ApiError(404, 'not_found', "the batch is not, or is no longer, this device's");

export class PlainDevices {
  private readonly guard: AddressGuard;

  constructor(private readonly context: StatefulContext) {
    this.guard = new AddressGuard(context.settings.LONGLINE_ALLOW_PRIVATE);
  }

  async request(
    { device_id: deviceId, capabilities, wait }: WorkRequest,
    ended: AbortSignal,
  ): Promise<WorkBatch | undefined> {
    const { context } = this;
    const capacity = capabilities.concurrent_requests;
    const giveUpAt = performance.now() + wait * 1000;
    do {
      const load = await this.loadOf(deviceId);
      const aliveForMs = context.settings.LONGLINE_LEASE_MS + wait * 1000;
      await recordPlainDevice(context, deviceId, { capacity, load, aliveForMs });
      if (load >= capacity) {
        throw new ApiError(429, 'at_capacity', `the device holds ${load} URLs: submit them first`, {
          retryAfterSeconds: 1,
        });
      }
      const batch = await awaitBatch(context.db, deviceId, giveUpAt - performance.now(), ended);
      if (!batch) return undefined;
      const plain = plainBatchOf(batch);
      const refusals = await this.refusalsOf(plain);
      if (refusals.size < plain.urls.length) {
        await this.extend(deviceId, [batch]);
        const withCredentials = plain.slice.credentialOrigins.includes(plain.origin);
        const request = plain.forRobots ? robotsRequestOf(batch.request) : batch.request;
        return describeBatch(batch, plain.urls, plainHeaders(request, withCredentials));
      }
      await handIn(context, deviceId, batch.plan, [await reportPlainBatch(plain, refusals)]);
    } while (performance.now() < giveUpAt);
    return undefined;
  }

  /** Says how many results it took. A URL without one goes back, with its attempts untouched. */
  async submit(deviceId: string, batchId: string, results: PlainResult[]): Promise<number> {
    const { context } = this;
    const [batch] = await heldBatches(context.db, deviceId, [batchId]);
    if (!batch) throw notHeld();
    const plain = plainBatchOf(batch);
    const asked = results.filter(({ url }) => plain.urls.includes(url));
    const outcomes = new Map(asked.map((result) => [result.url, readPlainResult(result, plain)]));
    const report = await reportPlainBatch(plain, outcomes);
    await handIn(context, deviceId, batch.plan, [report]);
    for (const outcome of outcomes.values()) {
      if (outcome.kind !== 'failure' || outcome.status !== null) continue;
      context.log.warn({ peer: deviceId, jobId: batch.jobId, batchId, host: plain.slice.host }, outcome.message);
    }
    const pages = report.pages.filter((page) => page.kind !== 'failure' || page.code !== 'robots');
    await recordPlainDevice(context, deviceId, { load: await this.loadOf(deviceId), pages });
    return outcomes.size;
  }

  async renew(deviceId: string, batchIds: string[]): Promise<WorkRenewal> {
    const batches = await heldBatches(this.context.db, deviceId, batchIds);
    await this.extend(deviceId, batches);
    const held = new Set(batches.map(({ id }) => id));
    return { renewed: [...held], lost: batchIds.filter((id) => !held.has(id)) };
  }

  /** The device need send no heartbeat, so its leases have to outlast its timeout. */
  private async extend(deviceId: string, batches: Batch[]): Promise<void> {
    const { db, settings } = this.context;
    const forMs = settings.LONGLINE_LEASE_MS + Math.max(0, ...batches.map(({ request }) => request.timeoutMs));
    await renewLeases(
      db,
      deviceId,
      batches.flatMap(({ slices }) => slices.map(({ leaseId }) => leaseId)),
      forMs,
    );
    await recordPlainDevice(this.context, deviceId, { load: await this.loadOf(deviceId), aliveForMs: forMs });
  }

  private loadOf(deviceId: string): Promise<number> {
    return lanesTakenBy(this.context.db, deviceId);
  }

  /** The device has no guard, so the host is looked up here before its URLs go out. */
  private async refusalsOf({ origin, urls }: PlainBatch): Promise<Map<string, FetchOutcome>> {
    try {
      if (urls.length > 0) await this.guard.resolve(new URL(origin).hostname);
      return new Map();
    } catch (error) {
      if (!(error instanceof PageError)) throw error;
      const { code, message } = error;
      const failure = {
        kind: 'failure',
        status: null,
        code,
        message,
        retryable: code === 'dns',
        durationMs: 0,
      } as const;
      return new Map(urls.map((url) => [url, { ...failure, finalUrl: url }]));
    }
  }
}
