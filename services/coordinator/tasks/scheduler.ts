import { msUntilNextTick, serveDueSchedule } from '../../../packages/db/jobs/runs.js';
import type { Service, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { startBackgroundTask } from './background-task.js';

/** A schedule is due, and another coordinator has it in hand. */
const CONTESTED_WAIT_MS = 100;

export function startScheduler(context: StatefulContext): Service {
  const { db, log } = context;
  async function step(): Promise<number> {
    const dueInMs = await msUntilNextTick(db);
    if (dueInMs > 0) return Math.ceil(dueInMs);
    const tick = await serveDueSchedule(db);
    if (tick === null) return CONTESTED_WAIT_MS;
    if (tick === 'purged') return 0;
    if (tick.problem) log.error(tick, 'a schedule could not make its run');
    else log.info(tick, tick.jobId ? 'a scheduled run started' : 'a tick was skipped: the last run has not ended');
    return 0;
  }
  return startBackgroundTask(context, { topic: 'schedule', failure: 'cannot start scheduled runs', step });
}
