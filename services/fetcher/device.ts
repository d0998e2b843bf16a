// The fetcher as a remote device: the same engine, fed over HTTP instead of the queue.
import { setTimeout as sleep } from 'node:timers/promises';
import { packedBodyOf, withBodies } from '../../packages/contracts/bodies.js';
import { PACED_FORMATS, type PacedRenewal, type PacedWorkBatch } from '../../packages/contracts/device.js';
import type { Heartbeat } from '../../packages/contracts/messages.js';
import type { FetchedBatch } from '../../packages/contracts/work.js';
import { HttpClient, httpOptionsOf } from '../../packages/http/index.js';
import { occasionalWarning, type Logger } from '../../packages/runtime/log.js';
import type { Settings } from '../../packages/runtime/settings.js';
import { startLoop } from '../../packages/runtime/time.js';
import type { Connection } from '../../packages/sdk/connection.js';
import { LonglineError, type Reply } from '../../packages/sdk/error.js';
import { FetchEngine } from '../../packages/worker/fetch/engine.js';
import { leaseClockMs } from '../../packages/worker/lifecycle/lease-clock.js';
import type { Service } from '../../packages/worker/lifecycle/service.js';
import { StatsMeter } from '../../packages/worker/lifecycle/stats.js';
import { commonRanges } from './common-ranges.js';
import type { LogRelay } from './log-relay.js';

const BEATS_PER_LEASE = 5;
const WAIT_SECONDS = 20;
const HEARTBEAT_TIMEOUT_MS = 5000;
const SUBMIT_TIMEOUT_MS = 600_000;
const REQUEST_RETRY_MS = 1000;

export interface DeviceOptions {
  deviceId: string;
  capacity: number;
  connection: Connection;
  settings: Settings;
  log: Logger;
  relay: LogRelay;
}

export interface Device extends Service {
  /** Rejects when the server refuses the device for good, as it does a withdrawn key. */
  refused: Promise<never>;
}

const statusOf = (error: unknown): number | null => (error instanceof LonglineError ? error.status : null);

/** Rejects at once if the server cannot be reached or refuses the key. Later outages are waited out. */
export async function startDevice({
  deviceId,
  capacity,
  connection,
  settings,
  log,
  relay,
}: DeviceOptions): Promise<Device> {
  const meter = new StatsMeter(capacity);
  let phase: Heartbeat['phase'] = 'working';
  const post = (action: string, body: object, signal: AbortSignal): Promise<Reply> =>
    connection.send('POST', `work/${action}`, { json: { device_id: deviceId, ...body }, signal });

  async function beat(leaseIds: number[]): Promise<PacedRenewal['paced']> {
    const logs = relay.unsent();
    const pulse = {
      clock_ms: leaseClockMs(),
      vitals: meter.read(),
      phase,
      lease_ids: leaseIds,
      paced_formats: PACED_FORMATS,
    };
    const response = await post('heartbeat', { pulse, logs }, AbortSignal.timeout(HEARTBEAT_TIMEOUT_MS));
    relay.markSent(logs);
    return (JSON.parse(await response.text()) as PacedRenewal).paced;
  }

  async function deliver({ slices, plan }: FetchedBatch): Promise<void> {
    // A page that got no answer at all may tell of trouble with this device's network.
    for (const page of slices.flatMap(({ pages }) => pages)) {
      if (page.kind !== 'failure' || page.status !== null || page.code === 'robots') continue;
      log.warn({ jobId: plan.jobId, code: page.code }, page.message);
      break;
    }
    try {
      const submission = { slices: withBodies(slices, (page) => packedBodyOf(page).toString('base64')) };
      await (await post('submit', submission, AbortSignal.timeout(SUBMIT_TIMEOUT_MS))).text();
    } catch (error) {
      if (statusOf(error) !== 404) throw error;
    }
  }

  // A private range means another network here than at the server, so both must allow it.
  const http = new HttpClient({
    ...httpOptionsOf(settings),
    allowPrivate: commonRanges(settings.LONGLINE_ALLOW_PRIVATE, (await beat([])).allowPrivate),
  });
  const engine = new FetchEngine({ workerId: deviceId, meter, http, log, deliver });
  const stopping = new AbortController();
  const warnAway = occasionalWarning(log, 'the server cannot be reached');
  let refuse = (_error: unknown): void => {};
  const refused = new Promise<never>((_, reject) => (refuse = reject));
  refused.catch(() => {});

  const heartbeats = startLoop(async () => {
    const { leaseMs, haltedJobIds, renewed, lost, validUntilMs } = await beat(engine.heldLeaseIds());
    engine.take({ type: 'renewal', renewed, lost, validUntilMs });
    for (const jobId of haltedJobIds) engine.take({ type: 'halt', jobId });
    return leaseMs / BEATS_PER_LEASE;
  }, warnAway);

  async function pull(): Promise<void> {
    while (!stopping.signal.aborted) {
      // Not `AbortSignal.any`, which holds on to each signal for as long as `stopping` lives.
      const request = new AbortController();
      const abort = (): void => request.abort();
      const timer = setTimeout(abort, WAIT_SECONDS * 1000 + HEARTBEAT_TIMEOUT_MS);
      stopping.signal.addEventListener('abort', abort);
      try {
        const capabilities = { concurrent_requests: capacity, paced_formats: PACED_FORMATS };
        const pulse = { clock_ms: leaseClockMs(), vitals: meter.read() };
        const response = await post('request', { capabilities, pulse, wait: WAIT_SECONDS }, request.signal);
        if (response.status === 200)
          engine.take({ type: 'batch', batch: (JSON.parse(await response.text()) as PacedWorkBatch).paced });
        else await sleep(50);
      } catch (error) {
        if (stopping.signal.aborted) return;
        if ([400, 401, 409].includes(statusOf(error) ?? 0)) return refuse(error);
        warnAway(error);
        await sleep(REQUEST_RETRY_MS);
      } finally {
        clearTimeout(timer);
        stopping.signal.removeEventListener('abort', abort);
      }
    }
  }

  const pulling = pull();
  return {
    refused,
    async stop() {
      phase = 'draining';
      stopping.abort();
      await pulling;
      heartbeats.wake();
      await engine.drain(settings.LONGLINE_DRAIN_MS);
      await heartbeats.stop();
      phase = 'left';
      await Promise.all([beat([]).catch(warnAway), http.close()]);
    },
  };
}
