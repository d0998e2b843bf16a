import { claimReporting } from '../../../packages/db/jobs/reporting.js';
import { deadlineFor, leaseClockMs } from '../../../packages/worker/lifecycle/lease-clock.js';
import type { Service, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { occasionalWarning } from '../../../packages/runtime/log.js';
import { fleetGauges } from '../../../packages/runtime/metrics.js';
import { startLoop, within } from '../../../packages/runtime/time.js';
import { formatSamples, readQueues, readWork, type GaugeSample } from './gauges.js';
import type { Inboxes } from '../inboxes.js';

const CLAIMS_PER_LEASE = 5;
const READ_TIMEOUT_MS = 1000;

/**
 * Exports the fleet-wide gauges while this coordinator holds the turn to. It stops before the turn runs out, and
 * lets it run out even when it exits, so that Prometheus drops its series before a successor's appear.
 */
export function startReporter(context: StatefulContext, inboxes: Inboxes, startsClean: boolean): Service {
  const { db, workerId, settings, log } = context;
  const leaseMs = settings.LONGLINE_LEASE_MS;
  const warn = occasionalWarning(log, 'cannot read the fleet-wide gauges');
  let turnEndsAtMs = 0;
  let seize = startsClean;

  async function claim(): Promise<number> {
    const endsAtMs = deadlineFor(leaseClockMs(), leaseMs);
    turnEndsAtMs = (await claimReporting(db, workerId, leaseMs, seize)) ? endsAtMs : 0;
    seize = false;
    return leaseMs / CLAIMS_PER_LEASE;
  }

  /** Scrapes share a read that is under way, so a silent server gathers no queries. What is late is left out. */
  function shared(read: () => Promise<GaugeSample[]>): () => Promise<GaugeSample[]> {
    let underWay: Promise<GaugeSample[]> | undefined;
    return () =>
      within(READ_TIMEOUT_MS, (underWay ??= read().finally(() => (underWay = undefined)))).catch((error: unknown) => {
        warn(error);
        return [];
      });
  }

  const sources = [shared(() => readWork(context)), shared(() => readQueues(context, inboxes))];
  const claiming = startLoop(claim, warn);
  fleetGauges.read = async () =>
    leaseClockMs() < turnEndsAtMs ? formatSamples((await Promise.all(sources.map((read) => read()))).flat()) : null;
  return {
    stop() {
      fleetGauges.read = undefined;
      return claiming.stop();
    },
  };
}
