import { setFlagsFromString } from 'node:v8';

/**
 * V8 calls in helper threads for each small garbage collection. Our own threads and servers already keep the cores
 * busy, so the helpers mostly wait for one another, at about a tenth of a crawl's CPU time.
 */
export function tuneForCrawling(): void {
  setFlagsFromString('--no-parallel-scavenge');
}
