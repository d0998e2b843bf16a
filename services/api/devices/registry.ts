import type { DeviceLog } from '../../../packages/contracts/device.js';
import type { WorkerStats } from '../../../packages/contracts/fleet.js';
import type { FetchedPage } from '../../../packages/contracts/work.js';
import { Conflict, type Database } from '../../../packages/db/core/database.js';
import type { WorkerTransport } from '../../../packages/db/core/transports.js';
import { findWorker, recordPresence, type Presence } from '../../../packages/db/leases/workers.js';
import type { Logger } from '../../../packages/runtime/log.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { NO_RECORD, withPage } from '../../../packages/worker/lifecycle/stats.js';

const MAX_LOG_CHARACTERS = 2000;

/** What is known of a device. Its id may not be that of a service, whose leases it would take over. */
export async function deviceStats(db: Database, deviceId: string): Promise<WorkerStats | undefined> {
  const known = await findWorker(db, deviceId);
  if (known?.transport === 'queue')
    throw new Conflict("this device_id is the name of one of the server's own services");
  return known?.stats;
}

export async function recordDevice(
  { db, log }: StatefulContext,
  presence: Omit<Presence, 'role'>,
  transport: Exclude<WorkerTransport, 'queue'>,
  aliveForMs: number,
): Promise<void> {
  const joined = await recordPresence(db, { ...presence, role: 'fetcher' }, transport, aliveForMs);
  if (joined) log.info({ peer: presence.workerId, capacity: presence.vitals.capacity }, 'a device joined');
}

/** A plain device reports no stats, so they are worked out from what it does. */
export async function recordPlainDevice(
  context: StatefulContext,
  workerId: string,
  news: { capacity?: number; load: number; pages?: FetchedPage[]; aliveForMs?: number },
): Promise<void> {
  const before = await deviceStats(context.db, workerId);
  const record = (news.pages ?? []).reduce(
    (sofar, page) => withPage(sofar, page.kind !== 'failure', page.durationMs),
    before ?? NO_RECORD,
  );
  const capacity = news.capacity ?? before?.capacity ?? 1;
  const vitals = { ...record, capacity, load: news.load, memoryBytes: null, cpuPercent: null };
  const aliveForMs = news.aliveForMs ?? context.settings.LONGLINE_LEASE_MS;
  await recordDevice(context, { workerId, phase: 'working', clockMs: 0, vitals }, 'plain', aliveForMs);
}

/** A device's words stay under a key of their own, so that they cannot pass for the server's. */
export function relayLogs(log: Logger, deviceId: string, logs: DeviceLog[]): void {
  for (const { level, message, context } of logs) {
    const fits = JSON.stringify(context ?? {}).length <= 4 * MAX_LOG_CHARACTERS;
    const line = { peer: deviceId, device: fits ? context : undefined };
    log[/^(?:error|fatal)$/i.test(level) ? 'error' : 'warn'](
      line,
      `a device reports: ${message.slice(0, MAX_LOG_CHARACTERS)}`,
    );
  }
}
