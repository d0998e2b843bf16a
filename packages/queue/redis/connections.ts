import { Redis } from 'ioredis';
import { Refusal } from '../../runtime/refusal.js';
import { startLoop, type Loop } from '../../runtime/time.js';
import { settlesWithin } from '../deadline.js';
import type { ReportError } from '../driver.js';
import { explain } from './errors.js';
import { isSameNode, PrimaryFinder } from './primary-finder.js';
import { tlsOptions } from './tls.js';
import type { Node, RedisAddress } from './url.js';

const CONNECT_WAIT_MS = 1_500;
const FIND_EVERY_MS = 1_000;
const FIND_AGAIN_MS = 250;

/**
 * A hub's connections, which all lead to the one server that holds its keys, and follow it through a failover.
 * ioredis's own Cluster and Sentinel clients replay commands, and stay on a primary that hangs.
 */
export class RedisConnections {
  /** For everything that does not block. */
  readonly shared: Redis;
  private readonly clients = new Set<Redis>();
  private readonly awaitingConnection = new Set<() => void>();
  private readonly finder: PrimaryFinder | undefined;
  private readonly following: Loop | undefined;
  private primary: Node | undefined;
  private failure: Error | undefined;
  /** After this, ioredis goes on in database 0. */
  private noSuchDatabase: Refusal | undefined;
  private closed = false;

  /** `key` is any of ours, since in a cluster they share a slot. */
  constructor(
    private readonly address: RedisAddress,
    key: string,
    private readonly report: ReportError,
  ) {
    if (address.topology === 'single') this.primary = address.nodes[0];
    this.shared = this.open();
    this.shared.on('ready', () => {
      this.failure = undefined;
      for (const resume of this.awaitingConnection) resume();
    });
    if (this.primary) return;
    const finder = (this.finder = new PrimaryFinder(address, key));
    this.following = startLoop(
      () => this.follow(finder),
      (error) => this.fail(error as Error),
    );
  }

  open(): Redis {
    const client = new Redis(this.address.url, {
      lazyConnect: true,
      // A command fails with its connection. Replayed later, it could hand out work that has since been reassigned.
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      // It asks for INFO, which not every user may.
      enableReadyCheck: false,
      retryStrategy: (attempt) => Math.min(attempt * 50, 500),
      // After a failover the old primary refuses writes, and a new connection to its name finds its successor.
      reconnectOnError: (error) => error.message.startsWith('READONLY'),
      connectTimeout: 5_000,
      socketTimeout: 30_000,
      disconnectTimeout: 200,
    });
    client.on('error', (error: Error & { command?: { name: string } }) => {
      const failure = explain(error, 'Redis is not reachable');
      if (error.command?.name === 'select' && failure instanceof Refusal) this.noSuchDatabase = failure;
      this.fail(failure);
    });
    this.clients.add(client);
    this.point(client);
    return client;
  }

  drop(client: Redis): void {
    this.clients.delete(client);
    client.disconnect();
  }

  /** Rejects, with the last failure, unless the shared connection is up within a moment. */
  async whenConnected(): Promise<void> {
    if (this.shared.status !== 'ready') {
      let resume = (): void => {};
      await settlesWithin(
        new Promise<void>((resolve) => this.awaitingConnection.add((resume = resolve))),
        CONNECT_WAIT_MS,
      );
      this.awaitingConnection.delete(resume);
    }
    if (this.noSuchDatabase) throw this.noSuchDatabase;
    if (this.shared.status !== 'ready') throw this.failure ?? new Error('Redis is not reachable');
  }

  async close(): Promise<void> {
    this.closed = true;
    void this.following?.stop();
    this.finder?.close();
    if (this.shared.status === 'ready') await settlesWithin(this.shared.quit(), 500);
    for (const client of this.clients) this.drop(client);
  }

  private fail(error: Error): void {
    this.failure = error;
    // A refusal is told once, by the check of the hub.
    if (error instanceof Refusal) for (const resume of this.awaitingConnection) resume();
    else this.report(error);
  }

  private async follow(finder: PrimaryFinder): Promise<number> {
    const primary = await finder.find();
    if (this.closed) return 0;
    if (!isSameNode(primary, this.primary)) {
      if (this.primary) this.report(new Error(`Redis's primary has moved to ${primary.host}:${primary.port}`));
      this.primary = primary;
      for (const client of this.clients) this.point(client);
    } else if (this.shared.status !== 'ready') {
      finder.askAnother();
      return FIND_AGAIN_MS;
    }
    return FIND_EVERY_MS;
  }

  /** ioredis reads these options at each attempt to connect. */
  private point(client: Redis): void {
    if (!this.primary) return;
    Object.assign(client.options, this.primary, this.address.tls && { tls: tlsOptions(this.address, this.primary) });
    if (client.status === 'wait') client.connect().catch(() => {});
    else client.stream?.destroy();
  }
}
