const MAX_NAMED_FAILURES = 5;

/** One report row for cases that must all pass. `outcomes` is a list of `{ id, passed }`. */
export function tally(name, outcomes, note) {
  const failed = outcomes.filter(({ passed }) => !passed).map(({ id }) => id);
  const passed = outcomes.length - failed.length;
  const failures = failed.length > 0 && `failed: ${failed.slice(0, MAX_NAMED_FAILURES).join(', ')}`;
  const detail = [`${passed} of ${outcomes.length}`, failures, note].filter(Boolean).join('; ');
  return { name, score: passed / Math.max(outcomes.length, 1), target: 1, detail };
}
