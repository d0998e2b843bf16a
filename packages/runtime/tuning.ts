import { channel } from 'node:diagnostics_channel';
import { setFlagsFromString } from 'node:v8';

/** Once a flag has changed, V8 turns down all code that was compiled before, Node's own too. So tune after starting. */
export const BEFORE_TUNING = 'longline:before-tuning';

/** V8's defaults assume idle cores for its helper threads, but our own threads and servers keep them busy. */
export function tuneForCrawling(): void {
  channel(BEFORE_TUNING).publish(null);
  // Helpers of a small garbage collection mostly wait for one another.
  setFlagsFromString('--no-parallel-scavenge');
  // Left alone, the optimising compiler takes a fifth of a short crawl's CPU time.
  setFlagsFromString('--max-inlined-bytecode-size=150');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=300');
  // Later versions have no such flag.
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=500000');
}

/** A heap may grow fourfold between full collections, and a parser has one for each thread. */
export function keepHeapsSmall(): void {
  setFlagsFromString('--heap-growing-percent=50');
}

/**
 * V8 lets a heap size from NODE_OPTIONS or the command line override each thread's own limit. The main heap has been
 * sized by now, so taking the flag back leaves it to that heap, and a parser's thread to LONGLINE_PARSE_MEMORY_MB.
 */
export function keepThreadLimits(): void {
  const given = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ').replaceAll('_', '-');
  for (const flag of ['--max-old-space-size', '--max-heap-size']) {
    if (given.includes(flag)) setFlagsFromString(`${flag}=0`);
  }
}
