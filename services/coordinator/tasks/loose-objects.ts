import { removeLooseObjects } from '../../../packages/db/results/objects.js';
import type { Service, StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { startBackgroundTask } from './background-task.js';

/** Removes from the bucket what no page has. */
export function startObjectRemoval(context: StatefulContext): Service {
  const { db } = context;
  const { bucket } = db;
  if (!bucket) return { stop: async () => {} };
  return startBackgroundTask(context, {
    topic: 'sweep',
    failure: 'cannot remove objects from the S3 store',
    step: async () => ((await removeLooseObjects(db, bucket)) ? 0 : Infinity),
  });
}
