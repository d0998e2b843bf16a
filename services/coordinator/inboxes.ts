import type { Role } from '../../packages/contracts/fleet.js';
import type { InboxMessage } from '../../packages/contracts/messages.js';
import type { ServiceContext } from '../../packages/worker/lifecycle/service.js';
import type { Channel } from '../../packages/queue/types.js';
import { occasionalWarning } from '../../packages/runtime/log.js';

/** Messages to workers. None is waited for or sent twice: what a lost one would have done, a lease running out does. */
export class Inboxes {
  private readonly opened = new Set<string>();
  private readonly underWay = new Set<Promise<void>>();
  private readonly warn: (error: unknown) => void;

  constructor(private readonly context: ServiceContext) {
    this.warn = occasionalWarning(context.log, "cannot reach a worker's queue");
  }

  open(workerId: string): Channel<InboxMessage> {
    this.opened.add(workerId);
    return this.context.channels.inbox(workerId);
  }

  send(workerId: string, message: InboxMessage): void {
    this.track(this.open(workerId).send(message));
  }

  destroy(workerId: string, role: Role): void {
    this.opened.delete(workerId);
    if (role === 'fetcher' || role === 'renderer') this.track(this.context.channels.inbox(workerId).destroy());
  }

  /** Lets go of the queues of workers that another coordinator saw off. */
  keepOnly(workerIds: Set<string>): void {
    for (const workerId of this.opened) {
      if (!workerIds.has(workerId) && this.opened.delete(workerId)) this.context.channels.inbox(workerId).release();
    }
  }

  async flush(): Promise<void> {
    await Promise.all(this.underWay);
  }

  private track(work: Promise<void>): void {
    const tracked = work.catch(this.warn).finally(() => this.underWay.delete(tracked));
    this.underWay.add(tracked);
  }
}
