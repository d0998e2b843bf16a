import { lookup, Resolver } from 'node:dns/promises';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { upTo } from '../../runtime/collections.js';
import { codeOf, HttpError } from '../errors.js';

const MAX_NAMES = 20_000;
const KEEP_MS = 60_000;
const KEEP_FAILURE_MS = 500;
/** RFC 8305 waits this long for the second family's answer. Some servers never give one for IPv6. */
const SECOND_ANSWER_MS = 50;
const LATE_ANSWER_MS = 2000;
const NO_SUCH_NAME = ['ENOTFOUND', 'ENODATA', 'EBADNAME', 'EINVAL'];
/** The system's resolver would wait on the same servers. */
const SERVER_TROUBLE = ['ETIMEOUT', 'ESERVFAIL', 'ECANCELLED'];

export interface Addresses {
  known: string[];
  /** While the answer for IPv6 is still to come: it, or none if it takes too long. */
  late?: Promise<string[]>;
}

function namesInHostsFile(): Set<string> | null {
  try {
    return new Set(readFileSync('/etc/hosts', 'utf8').toLowerCase().replace(/#.*/g, '').split(/\s+/));
  } catch {
    return null;
  }
}

/**
 * Names to addresses, IPv4 first, with a cache. The system's resolver runs only two lookups at once, so a few dead
 * names would hold up every host. It gets the names that DNS alone cannot answer; the rest go to the name servers.
 */
export class Dns {
  private readonly cache = new LRUCache<string, Promise<Addresses>>({ ...upTo(MAX_NAMES), ttl: KEEP_MS });
  private readonly resolver = new Resolver({ timeout: 2500, tries: 2 });
  private readonly localNames = namesInHostsFile();

  /** With `servers`, only those are asked. */
  constructor(private readonly servers?: string[]) {
    if (servers) this.resolver.setServers(servers);
  }

  resolve(name: string): Promise<Addresses> {
    const known = this.cache.get(name);
    if (known) return known;
    const answer: Promise<Addresses> = this.find(name).catch((error: unknown) => {
      this.cache.set(name, answer, { ttl: KEEP_FAILURE_MS });
      if (NO_SUCH_NAME.includes(codeOf(error))) throw new HttpError('dns', `the name ${name} does not exist`);
      throw new HttpError('dns', `the name ${name} could not be looked up (${codeOf(error)})`, { retryable: true });
    });
    this.cache.set(name, answer);
    return answer;
  }

  close(): void {
    this.resolver.cancel();
  }

  private async find(name: string): Promise<Addresses> {
    // RFC 6761 fixes the answers for these two.
    if (/(?:^|\.)localhost$/.test(name)) return { known: ['127.0.0.1', '::1'] };
    if (/(?:^|\.)invalid$/.test(name)) throw Object.assign(new Error(name), { code: 'ENOTFOUND' });
    if (this.servers) return this.askServers(name);
    const isLocal = !name.includes('.') || name.endsWith('.local') || (this.localNames?.has(name) ?? true);
    if (!isLocal) {
      try {
        return await this.askServers(name);
      } catch (error) {
        if (SERVER_TROUBLE.includes(codeOf(error))) throw error;
      }
    }
    const found = await lookup(name, { all: true });
    return { known: found.sort((a, b) => a.family - b.family).map(({ address }) => address) };
  }

  private async askServers(name: string): Promise<Addresses> {
    const v6 = this.resolver.resolve6(name).catch(() => []);
    try {
      const v4 = await this.resolver.resolve4(name);
      const prompt = await Promise.race([v6, sleep(SECOND_ANSWER_MS, null)]);
      if (prompt) return { known: [...v4, ...prompt] };
      const addresses = { known: v4, late: Promise.race([v6, sleep(LATE_ANSWER_MS, [], { ref: false })]) };
      void v6.then((late) => Object.assign(addresses, { known: [...v4, ...late], late: undefined }));
      return addresses;
    } catch (error) {
      if ((await v6).length === 0) throw error;
      return { known: await v6 };
    }
  }
}
