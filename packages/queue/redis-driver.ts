import { setTimeout as sleep } from 'node:timers/promises';
import type { KeyPrefixOptions, QueueBaseOptions, RedisConnection, RedisQueueBackend } from 'bullmq';
import { Redis } from 'ioredis';
import { bullmq } from './bullmq.js';
import { settlesWithin } from './deadline.js';
import type { Driver, ReportError } from './driver.js';
import type { QueueTarget } from './types.js';

const MAX_USED_BYTES = 96 * 1024 * 1024;
const CONNECT_WAIT_MS = 1_500;
const KEPT_EVENTS = 10;
const EVENT_LIMIT_REFRESH_MS = 2_000;

/** KEYS: the plain list and the prioritized set. ARGV: what a job's id is appended to. */
const OLDEST_SENT_AT = `
  local ids = redis.call('ZRANGE', KEYS[2], 0, 999)
  ids[#ids + 1] = redis.call('LINDEX', KEYS[1], -1) or nil
  local oldest = false
  for _, id in ipairs(ids) do
    local sentAt = tonumber(redis.call('HGET', ARGV[1] .. id, 'timestamp'))
    if sentAt and (not oldest or sentAt < oldest) then oldest = sentAt end
  end
  return oldest`;

function connect(url: string, report: ReportError): Redis {
  const client = new Redis(url, {
    // A command fails with its connection. Replayed later, it could hand out work that has since been reassigned.
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    retryStrategy: (attempt) => Math.min(attempt * 50, 500),
    // After a failover the old primary refuses writes, and a new connection finds its successor.
    reconnectOnError: (error) => error.message.startsWith('READONLY'),
    connectTimeout: 5_000,
    socketTimeout: 30_000,
    disconnectTimeout: 200,
  });
  return client.on('error', (error: NodeJS.ErrnoException) => {
    // A new error, because ioredis attaches the failed command, which for a login holds the password.
    report(new Error(`Redis connection failed: ${error.message || error.code}`));
  });
}

/** BullMQ's own blocking connection cannot be closed while Redis is away, so this backend brings its own. */
class SharedRedisBackend extends bullmq.RedisQueueBackend {
  #blocking: Redis | undefined;
  #stopped = false;
  #eventLimitSetAt = 0;

  constructor(
    connection: RedisConnection,
    name: string,
    options: QueueBaseOptions & KeyPrefixOptions,
    private readonly connectBlocking: () => Redis,
  ) {
    const keys = new bullmq.QueueKeys(options.prefix);
    super(connection, name, keys.getKeys(name), (type) => keys.toKey(name, type), options, undefined, false);
  }

  override async addJob(...args: Parameters<RedisQueueBackend['addJob']>): Promise<string> {
    // The limit lives in Redis, so a flush loses it.
    if (Date.now() - this.#eventLimitSetAt > EVENT_LIMIT_REFRESH_MS) {
      this.#eventLimitSetAt = Date.now();
      await this.setQueueMeta({ 'opts.maxLenEvents': KEPT_EVENTS });
    }
    return super.addJob(...args);
  }

  override async waitForJob(timeoutSeconds: number): Promise<{ member: string; score: number } | null> {
    if (this.#stopped) return null;
    this.#blocking ??= this.connectBlocking();
    try {
      const marker = await this.#blocking.bzpopmin(this.toKey('marker'), timeoutSeconds);
      return marker && { member: marker[1], score: Number(marker[2]) };
    } catch {
      // The connection reports its own errors. Until it is back, the worker polls.
      if (!this.#stopped) await sleep(50);
      return null;
    }
  }

  override async disconnectBlocking(): Promise<void> {
    this.#stopped = true;
    this.#blocking?.disconnect();
  }
}

export function openRedisDriver({ url, namespace }: QueueTarget, report: ReportError): Driver {
  const prefix = `${namespace}:queue`;
  const client = connect(url, report);
  // Both checks would run once, and their failure during an outage would be remembered for ever.
  const connection = new bullmq.RedisConnection(client, {
    shared: true,
    blocking: false,
    skipVersionCheck: true,
    skipWaitingForReady: true,
  });
  connection.on('error', () => {});
  const awaitingConnection = new Set<() => void>();
  client.on('ready', () => awaitingConnection.forEach((resume) => resume()));

  return {
    createBackend: (name, options) =>
      new SharedRedisBackend(connection, name, { ...options, prefix }, () => connect(url, report)),

    async whenConnected() {
      if (client.status === 'ready') return;
      let resume = (): void => {};
      const ready = new Promise<void>((resolve) => awaitingConnection.add((resume = resolve)));
      const connected = await settlesWithin(ready, CONNECT_WAIT_MS);
      awaitingConnection.delete(resume);
      if (!connected) throw new Error('Redis is not reachable');
    },

    wrap: (text) => text,
    unwrap: (stored) => stored,

    async oldestSentAt(queue) {
      const base = `${prefix}:${queue}:`;
      return (await client.eval(OLDEST_SENT_AT, 2, `${base}wait`, `${base}prioritized`, base)) as number | null;
    },

    async hasRoom() {
      const usedBytes = /^used_memory:(\d+)/m.exec(await client.info('memory'))?.[1];
      return Number(usedBytes ?? 0) <= MAX_USED_BYTES;
    },

    async ping() {
      await client.ping();
    },

    async destroy() {
      for await (const keys of client.scanStream({ match: `${prefix}:*`, count: 1_000 }) as AsyncIterable<string[]>) {
        if (keys.length > 0) await client.unlink(keys);
      }
    },

    async close() {
      if (client.status === 'ready') await settlesWithin(client.quit(), 500);
      client.disconnect();
    },
  };
}
