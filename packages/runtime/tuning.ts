import { setFlagsFromString } from 'node:v8';

/**
 * V8 calls in helper threads for each small garbage collection. Our own threads and servers already keep the cores
 * busy, so the helpers mostly wait for one another.
 */
export function tuneForCrawling(): void {
  setFlagsFromString('--no-parallel-scavenge');
}

/** A heap may grow fourfold between full collections, and a parser has one for each thread. */
export function keepHeapsSmall(): void {
  setFlagsFromString('--heap-growing-percent=50');
}
