/** However long a body has waited for memory, its request ends in the end. */
const MAX_EXTENSION_MS = 600_000;
/** While a body is paused, its deadline keeps moving, and is looked at no more often than this. */
const MIN_STEP_MS = 100;

/** Calls `expire` after `ms`, not counting the time that was spent paused. Gives the function that calls it off. */
export function startDeadline(ms: number, expire: () => void, pausedMs: () => number): () => void {
  let extendedMs = 0;
  function look(): void {
    const owedMs = Math.min(pausedMs(), MAX_EXTENSION_MS) - extendedMs;
    if (owedMs <= 0) return expire();
    extendedMs += owedMs;
    timer = setTimeout(look, Math.max(owedMs, MIN_STEP_MS));
  }
  let timer = setTimeout(look, ms);
  return () => clearTimeout(timer);
}
