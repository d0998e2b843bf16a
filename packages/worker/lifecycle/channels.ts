import type { CoordinatorEvent, InboxMessage, Parcel, Settlement } from '../../contracts/work.js';
import type { Channel, QueueHub } from '../../queue/types.js';
import { ParseGate } from './parse-gate.js';

/** The queues between the services. */
export class Channels {
  readonly events: Channel<CoordinatorEvent>;
  readonly parse: Channel<Parcel>;
  readonly parseGate: ParseGate;
  readonly store: Channel<Settlement>;

  constructor(readonly hub: QueueHub) {
    this.events = hub.channel('events', 'at-most-once');
    this.parse = hub.channel('parse', 'retried');
    this.parseGate = new ParseGate(hub, this.parse);
    this.store = hub.channel('store', 'retried');
  }

  /** A worker has a queue to itself, so that a batch sized for its free capacity reaches it and no other. */
  inbox(workerId: string): Channel<InboxMessage> {
    return this.hub.channel(`inbox-${workerId}`, 'at-most-once');
  }
}
