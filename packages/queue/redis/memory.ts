import type { Redis } from 'ioredis';
import type { Warn } from '../driver.js';

const MAX_USED_BYTES = 96 * 1024 * 1024;
/** The rest is for the messages that are on their way in or out, which Redis holds twice. */
const SHARE_OF_MAXMEMORY = 0.5;

/** Null for a command that this user may not run, or that the host has taken away. */
const unlessRefused = <Answer>(asking: Promise<Answer>): Promise<Answer | null> =>
  asking.catch((error: Error) =>
    /^NOPERM|unknown (?:sub)?command/i.test(error.message) ? null : Promise.reject(error),
  );

/** What can be learned of Redis's memory, with whatever rights the user has. */
export class RedisMemory {
  private readonly warned = new Set<string>();
  private mayAskInfo = true;

  constructor(
    private readonly client: Redis,
    private readonly warn: Warn,
  ) {
    client.on('ready', () => (this.mayAskInfo = true));
  }

  /** Whether Redis is under our own limit, and well under its `maxmemory` if that can be read. */
  async isRoomy(): Promise<boolean> {
    const info = await this.readInfo();
    const usedBytes = info ? Number(info('used_memory') ?? 0) : await this.readAllocatedBytes();
    const allowedBytes = Number(info?.('maxmemory')) * SHARE_OF_MAXMEMORY || Infinity;
    return usedBytes <= Math.min(MAX_USED_BYTES, allowedBytes);
  }

  async warnOfEviction(): Promise<void> {
    const policy = (await this.readInfo())?.('maxmemory_policy');
    if (!policy || policy === 'noeviction' || this.warned.has(policy)) return;
    this.warned.add(policy);
    this.warn(
      `Redis's eviction policy is ${policy}, so when it is full it may drop work in flight, which is then ` +
        'fetched again: set maxmemory-policy to noeviction',
    );
  }

  private async readInfo(): Promise<((field: string) => string | undefined) | null> {
    const text = this.mayAskInfo ? await unlessRefused(this.client.info('memory')) : null;
    this.mayAskInfo = text !== null;
    return text === null ? null : (field) => new RegExp(`^${field}:(\\S+)`, 'm').exec(text)?.[1];
  }

  /** Unlike INFO, this command is not among the `@dangerous`. */
  private async readAllocatedBytes(): Promise<number> {
    const stats = (await unlessRefused(this.client.memory('STATS'))) ?? [];
    return Number(stats[stats.indexOf('total.allocated') + 1]) || 0;
  }
}
