import type { Role } from '../../../packages/contracts/fleet.js';
import { newWorkerId, type ServiceContext, type StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import type { ReadyCheck } from '../../../packages/runtime/health.js';
import type { Api } from '../../api/index.js';

export function contextFor(role: Role, shared: Omit<ServiceContext, 'workerId'>): ServiceContext {
  const workerId = newWorkerId(role);
  return { ...shared, workerId, log: shared.log.child({ role, workerId }) };
}

export async function startApiWithConsole(context: StatefulContext, ready: ReadyCheck): Promise<Api> {
  const [{ startApi }, { consolePages }] = await Promise.all([
    import('../../api/index.js'),
    import('../../console/index.js'),
  ]);
  return startApi(context, ready, consolePages());
}
