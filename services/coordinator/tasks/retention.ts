import { clearLeftovers, expireBodies, expireJobs, expireWorkers } from '../../../packages/db/jobs/retention.js';
import type { Service, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { clamp } from '../../../packages/runtime/collections.js';
import { occasionalWarning } from '../../../packages/runtime/log.js';
import { startLoop } from '../../../packages/runtime/time.js';
import { FIRST_LOOK_MS } from './background-task.js';

const DAY_MS = 86_400_000;
const LOOK_EVERY_MS = { least: 1000, most: 600_000 };

export function startRetention({ db, settings, log }: StatefulContext): Service {
  const periods = [
    { expire: expireJobs, days: settings.LONGLINE_JOB_RETENTION_DAYS },
    { expire: expireBodies, days: settings.LONGLINE_BODY_RETENTION_DAYS },
    { expire: expireWorkers, days: settings.LONGLINE_WORKER_RETENTION_DAYS },
  ].flatMap(({ expire, days }) => (days === undefined ? [] : { expire, periodMs: days * DAY_MS }));
  const shortestMs = Math.min(...periods.map(({ periodMs }) => periodMs));
  const chores = [
    clearLeftovers,
    ...periods.map(
      ({ expire, periodMs }) =>
        () =>
          expire(db, periodMs),
    ),
  ];
  let unfinished = chores;

  async function step(): Promise<number> {
    const left: typeof chores = [];
    for (const chore of unfinished) if (await chore(db)) left.push(chore);
    unfinished = left.length > 0 ? left : chores;
    return left.length > 0 ? 0 : clamp(shortestMs / 10, LOOK_EVERY_MS.least, LOOK_EVERY_MS.most);
  }

  return startLoop(step, occasionalWarning(log, 'cannot clear away old rows'), FIRST_LOOK_MS);
}
