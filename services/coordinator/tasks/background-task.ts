import type { Signal } from '../../../packages/db/core/signals.js';
import type { Service, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { occasionalWarning } from '../../../packages/runtime/log.js';
import { startLoop, type Loop } from '../../../packages/runtime/time.js';

/** Wake-ups drive the work. This only bounds the cost of one that was missed. */
export const SAFETY_LOOK_MS = 2000;
/** Looking at once would open a connection for each task while the services that share the process are starting. */
export const FIRST_LOOK_MS = 1000;

export interface BackgroundTask {
  /** The signal that says there may be work. */
  topic: Signal['topic'];
  /** What to log when a step fails. */
  failure: string;
  /** Says how many milliseconds may pass before the next. */
  step(): Promise<number>;
}

/** A loop that every coordinator runs beside leasing. */
export function startBackgroundTask(
  { db, log }: StatefulContext,
  { topic, failure, step }: BackgroundTask,
): Loop & Service {
  const loop = startLoop(
    async () => Math.min(await step(), SAFETY_LOOK_MS),
    occasionalWarning(log, failure),
    FIRST_LOOK_MS,
  );
  const unsubscribe = db.signals.on(topic, null, loop.wake);
  return {
    wake: loop.wake,
    stop() {
      unsubscribe();
      return loop.stop();
    },
  };
}
