import { setTimeout as sleep } from 'node:timers/promises';
import type { KeyPrefixOptions, QueueBaseOptions, RedisConnection, RedisQueueBackend } from 'bullmq';
import type { Redis } from 'ioredis';
import { bullmq } from '../bullmq.js';
import type { Driver, ReportError, Warn } from '../driver.js';
import type { QueueTarget } from '../types.js';
import { RedisConnections } from './connections.js';
import { explain } from './errors.js';
import { RedisMemory } from './memory.js';
import { letScriptsRunWhenFull, readDataAsBytes } from './scripts.js';
import { readRedisUrl } from './url.js';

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

/**
 * Writes each type that the queue uses and leaves nothing, so it fails when Redis is full or read-only, or a right is
 * missing. Its two keys lie in different slots of a cluster that the URL does not call one.
 */
const PROBE = `
  for _, write in ipairs({ { 'SET', 1 }, { 'HSET', 1, 1 }, { 'LPUSH', 1 }, { 'SADD', 1 }, { 'ZADD', 1, 1 },
                           { 'XADD', '*', 1, 1 } }) do
    local answer = redis.pcall(write[1], KEYS[1], unpack(write, 2))
    if type(answer) == 'table' and answer.err then return answer end
    redis.call('DEL', KEYS[1], KEYS[2])
  end`;

const isFull = (error: Error): boolean => /\bOOM\b/.test(error.message);

/** BullMQ's own blocking connection cannot be closed while Redis is away, so this backend brings its own. */
class SharedRedisBackend extends bullmq.RedisQueueBackend {
  #blocking: Redis | undefined;
  #stopped = false;
  #eventLimitSetAt = 0;

  constructor(
    connection: RedisConnection,
    name: string,
    options: QueueBaseOptions & KeyPrefixOptions,
    private readonly connections: RedisConnections,
  ) {
    const keys = new bullmq.QueueKeys(options.prefix);
    super(connection, name, keys.getKeys(name), (type) => keys.toKey(name, type), options, undefined, false);
  }

  override async addJob(...args: Parameters<RedisQueueBackend['addJob']>): Promise<string> {
    // The limit lives in Redis, so a flush loses it.
    if (Date.now() - this.#eventLimitSetAt > EVENT_LIMIT_REFRESH_MS) {
      this.#eventLimitSetAt = Date.now();
      await this.setQueueMeta({ 'opts.maxLenEvents': KEPT_EVENTS }).catch((error: Error) => {
        if (!isFull(error)) throw error;
      });
    }
    return super.addJob(...args);
  }

  override async waitForJob(timeoutSeconds: number): Promise<{ member: string; score: number } | null> {
    if (this.#stopped) return null;
    this.#blocking ??= this.connections.open();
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
    if (this.#blocking) this.connections.drop(this.#blocking);
  }
}

export function openRedisDriver({ url, namespace }: QueueTarget, report: ReportError, warn: Warn): Driver {
  const address = readRedisUrl(url);
  // The braces put every key in one slot, as BullMQ's scripts need. One shard is plenty for the work in flight.
  const prefix = address.topology === 'cluster' ? `{${namespace}}:queue` : `${namespace}:queue`;
  const probeKeys = [`${prefix}:probe`, `${prefix}:none`] as const;
  const connections = new RedisConnections(address, probeKeys[0], report);
  const client = connections.shared;
  const memory = new RedisMemory(client, warn);
  letScriptsRunWhenFull(client);
  readDataAsBytes(client);
  // Both checks would run once, and their failure during an outage would be remembered for ever.
  const connection = new bullmq.RedisConnection(client, {
    shared: true,
    blocking: false,
    skipVersionCheck: true,
    skipWaitingForReady: true,
  });
  connection.on('error', () => {});
  const probe = (): Promise<unknown> => client.eval(PROBE, probeKeys.length, ...probeKeys);

  return {
    createBackend: (name, options) => new SharedRedisBackend(connection, name, { ...options, prefix }, connections),

    whenConnected: () => connections.whenConnected(),

    wrap: (message) => message,
    unwrap: (stored) => stored as Buffer,

    async oldestSentAt(queue) {
      const base = `${prefix}:${queue}:`;
      return (await client.eval(OLDEST_SENT_AT, 2, `${base}wait`, `${base}prioritized`, base)) as number | null;
    },

    // Where `maxmemory` cannot be read, only a refused write shows it.
    hasRoom: async () =>
      (await memory.isRoomy()) &&
      probe().then(
        () => true,
        (error: Error) => (isFull(error) ? false : Promise.reject(error)),
      ),

    async ping() {
      await client.del(probeKeys[0]);
    },

    async check() {
      try {
        await Promise.all([probe(), memory.warnOfEviction()]);
      } catch (error) {
        throw explain(error, 'Redis cannot be written');
      }
    },

    async destroy() {
      for await (const keys of client.scanStream({ match: `${prefix}:*`, count: 1_000 }) as AsyncIterable<string[]>) {
        if (keys.length > 0) await client.unlink(keys);
      }
    },

    close: () => connections.close(),
  };
}
