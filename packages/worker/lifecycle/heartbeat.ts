import type { Role } from '../../contracts/fleet.js';
import type { Heartbeat } from '../../contracts/messages.js';
import { occasionalWarning } from '../../runtime/log.js';
import { startLoop } from '../../runtime/time.js';
import { leaseClockMs } from './lease-clock.js';
import type { ServiceContext } from './service.js';
import type { StatsMeter } from './stats.js';

const BEATS_PER_LEASE = 5;
/** Message ids repeat after this many, so heartbeats do not pile up while no coordinator reads them. */
const BEATS_KEPT = 8;

export interface HeartbeatLoop {
  /** Asks for no more work. */
  drain(): void;
  /** Sends the last heartbeat. */
  leave(): Promise<void>;
}

export function startHeartbeat(
  { workerId, channels, settings, log, readiness }: ServiceContext,
  role: Role,
  meter: StatsMeter,
  heldLeaseIds: () => number[] = () => [],
): HeartbeatLoop {
  const warn = occasionalWarning(log, 'cannot send a heartbeat');
  let phase: Heartbeat['phase'] = 'working';
  let beats = 0;
  const beat = async (): Promise<number> => {
    const problem = readiness.problemOf(role);
    await channels.events.send(
      {
        type: 'heartbeat',
        workerId,
        role,
        phase,
        clockMs: leaseClockMs(),
        leaseIds: heldLeaseIds(),
        // With no capacity, a worker is given no work.
        vitals: problem ? { ...meter.read(), capacity: 0, problem } : meter.read(),
      },
      { id: `${workerId}-${phase}-${beats++ % BEATS_KEPT}` },
    );
    return settings.LONGLINE_LEASE_MS / BEATS_PER_LEASE;
  };
  const loop = startLoop(beat, warn);
  const stopListening = readiness.onChange(loop.wake);
  return {
    drain() {
      phase = 'draining';
      loop.wake();
    },
    async leave() {
      stopListening();
      await loop.stop();
      phase = 'left';
      await beat().catch(warn);
    },
  };
}
