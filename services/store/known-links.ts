import { LRUCache } from 'lru-cache';

/**
 * Links that a job is known to have accepted. Most links on a page are on every page of its site, and this spares
 * the database from being asked about them again. A job never forgets a URL, so an entry cannot go stale.
 */
export class KnownLinks {
  private readonly depths = new LRUCache<string, number>({
    maxSize: 8 * 2 ** 20,
    sizeCalculation: (_, key) => key.length + 100,
  });

  /** With a depth, only if it is known at that depth or less. */
  has(jobNo: number, url: string, depth = Infinity): boolean {
    const known = this.depths.get(`${jobNo} ${url}`);
    return known !== undefined && known <= depth;
  }

  add(jobNo: number, url: string, depth: number): void {
    this.depths.set(`${jobNo} ${url}`, depth);
  }
}
