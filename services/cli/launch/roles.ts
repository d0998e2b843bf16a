import type { Role } from '../../../packages/contracts/fleet.js';
import type { Channels } from '../../../packages/worker/lifecycle/channels.js';
import { newWorkerId, type ServiceContext, type StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import type { Logger } from '../../../packages/runtime/log.js';
import type { Settings } from '../../../packages/runtime/settings.js';
import type { Api } from '../../api/index.js';

export function contextFor(role: Role, settings: Settings, log: Logger, channels: Channels): ServiceContext {
  const workerId = newWorkerId(role);
  return { workerId, settings, channels, log: log.child({ role, workerId }) };
}

export async function startApiWithConsole(context: StatefulContext): Promise<Api> {
  const [{ startApi }, { consolePages }] = await Promise.all([
    import('../../api/index.js'),
    import('../../console/index.js'),
  ]);
  return startApi(context, consolePages());
}
