import type { CoordinatorEvent, InboxMessage } from '../../contracts/messages.js';
import type { FetchedBatch, ParsedBatch } from '../../contracts/work.js';
import type { Channel, QueueHub } from '../../queue/types.js';
import { Semaphore } from '../../runtime/semaphore.js';

const LOOK_EVERY_BYTES = 2 ** 20;
/** Spares the server a question from each fetched batch that is held back. */
const FULL_FOR_MS = 200;

/**
 * Leasing stops when the parsers are behind, but the slices already out still come in, however large their pages.
 * This keeps them out of the queue until there is room.
 */
export class ParseGate {
  private readonly door = new Semaphore(1);
  private bytesSinceLook = 0;
  private fullUntil = 0;

  constructor(
    private readonly hub: QueueHub,
    /** The queues that hold pages. */
    private readonly downstream: Pick<Channel<unknown>, 'counts'>[],
  ) {}

  /** Rejects, with nothing sent, while the queue is full. */
  async pass(bytes: number, send: () => Promise<void>): Promise<void> {
    this.bytesSinceLook += bytes;
    if (this.bytesSinceLook <= LOOK_EVERY_BYTES) return send();
    // One at a time, or all would find the same room, and heartbeats would wait behind them on the connection.
    await this.door.acquire();
    try {
      if (await this.isFull()) throw new Error('the queue is full: the parsers are behind');
      await send();
      this.bytesSinceLook = 0;
    } finally {
      this.door.release();
    }
  }

  private async isFull(): Promise<boolean> {
    if (performance.now() < this.fullUntil) return true;
    if (await this.hub.hasRoom()) return false;
    const counts = await Promise.all(this.downstream.map((channel) => channel.counts()));
    // With nothing waiting, the memory is another program's, and would never come free.
    if (counts.every(({ waiting }) => waiting === 0)) return false;
    this.fullUntil = performance.now() + FULL_FOR_MS;
    return true;
  }
}

/** The queues between the services. */
export class Channels {
  readonly events: Channel<CoordinatorEvent>;
  readonly parse: Channel<FetchedBatch>;
  readonly parseGate: ParseGate;
  readonly store: Channel<ParsedBatch>;

  constructor(readonly hub: QueueHub) {
    this.events = hub.channel('events', 'at-most-once');
    this.parse = hub.channel('parse', 'retried');
    this.store = hub.channel('store', 'retried');
    this.parseGate = new ParseGate(hub, [this.parse, this.store]);
  }

  /** A worker has a queue to itself, so that a batch sized for its free capacity reaches it and no other. */
  inbox(workerId: string): Channel<InboxMessage> {
    return this.hub.channel(`inbox-${workerId}`, 'at-most-once');
  }
}
