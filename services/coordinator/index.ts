import type { CoordinatorEvent } from '../../packages/contracts/messages.js';
import { pauseJob } from '../../packages/db/jobs/controls.js';
import { forgetQueueWorkers, workersFetchingFor } from '../../packages/db/leases/leases.js';
import { sweepOnce } from '../../packages/db/jobs/sweep.js';
import { startHeartbeat } from '../../packages/worker/lifecycle/heartbeat.js';
import type { Service, StatefulContext } from '../../packages/worker/lifecycle/service.js';
import { StatsMeter } from '../../packages/worker/lifecycle/stats.js';
import { occasionalWarning } from '../../packages/runtime/log.js';
import { metrics } from '../../packages/runtime/metrics.js';
import { startLoop } from '../../packages/runtime/time.js';
import { SAFETY_LOOK_MS } from './tasks/background-task.js';
import { applyEvents } from './leasing/events.js';
import { Inboxes } from './inboxes.js';
import { startObjectRemoval } from './tasks/loose-objects.js';
import { startLostWorkCheck } from './tasks/lost-work.js';
import { startReplay } from './tasks/replay.js';
import { startReporter } from './tasks/reporter.js';
import { startRetention } from './tasks/retention.js';
import { leaseRound } from './leasing/round.js';
import { startScheduler } from './tasks/scheduler.js';
import { startWebhooks } from './tasks/webhooks.js';

const WRONG_KEY = "the job's secrets were encrypted with another LONGLINE_SECRET_KEY: restore that key and resume it";

export interface CoordinatorOptions {
  /** The database and the queue were started with this process, so no worker from before can be alive. */
  startsClean?: boolean;
}

export async function startCoordinator(
  context: StatefulContext,
  { startsClean = false }: CoordinatorOptions = {},
): Promise<Service> {
  const { db, channels, settings, log } = context;
  const inboxes = new Inboxes(context);
  const events: CoordinatorEvent[] = [];
  const halted = new Set<string>();
  let roundDueAt = 0;
  if (startsClean) await forgetQueueWorkers(db);

  async function lease(): Promise<void> {
    roundDueAt = performance.now() + SAFETY_LOOK_MS;
    const stopTimer = metrics.leaseSeconds.startTimer();
    const { dispatches, undecryptable, nextInMs } = await db.transaction((tx) => leaseRound(tx, settings), {
      lock: 'leasing',
    });
    stopTimer();
    roundDueAt = Math.min(roundDueAt, performance.now() + nextInMs);
    for (const { worker, batch } of dispatches) {
      log.debug(
        { jobId: batch.jobId, batchId: batch.id, peer: worker.id, slices: batch.slices.length },
        'batch leased',
      );
      inboxes.send(worker.id, { type: 'batch', batch });
    }
    for (const jobId of undecryptable) await pauseJob(db, jobId, WRONG_KEY);
  }

  // One loop does all three, so a halt follows the batch that it is meant to stop, and events gather during a round.
  async function step(): Promise<number> {
    for (const jobId of halted) {
      halted.delete(jobId);
      for (const workerId of await workersFetchingFor(db, jobId)) inboxes.send(workerId, { type: 'halt', jobId });
    }
    if (await applyEvents(context, inboxes, events.splice(0))) roundDueAt = 0;
    if (roundDueAt <= performance.now()) await lease();
    return roundDueAt - performance.now();
  }

  const leasing = startLoop(step, occasionalWarning(log, 'cannot lease work'));
  const sweeping = startLoop(
    async () => ((await sweepOnce(db)) ? 0 : SAFETY_LOOK_MS),
    occasionalWarning(log, 'cannot sweep'),
  );
  const lostWorkCheck = startLostWorkCheck(context, inboxes, startsClean);
  const reporter = startReporter(context, inboxes, startsClean);
  const tasks = [startReplay, startScheduler, startWebhooks, startRetention, startObjectRemoval].map((start) =>
    start(context),
  );
  const subscriptions = [
    db.signals.on('work', null, () => {
      roundDueAt = 0;
      leasing.wake();
    }),
    db.signals.on('halt', null, (jobId) => {
      halted.add(jobId);
      leasing.wake();
    }),
    db.signals.on('sweep', null, sweeping.wake),
  ];
  const consumer = channels.events.consume(async (event) => {
    events.push(event);
    leasing.wake();
  }, 8);
  const heartbeat = startHeartbeat(context, 'coordinator', new StatsMeter(1));

  return {
    async stop() {
      for (const unsubscribe of subscriptions) unsubscribe();
      await heartbeat.leave();
      await consumer.close();
      await Promise.all([leasing, sweeping, lostWorkCheck, reporter, ...tasks].map((loop) => loop.stop()));
      await applyEvents(context, inboxes, events.splice(0));
      await inboxes.flush();
    },
  };
}
