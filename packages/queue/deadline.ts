const ANSWER_TIMEOUT_MS = 4_000;

/** Whether `work` settles, either way, within the time. */
export function settlesWithin(work: Promise<unknown>, timeoutMs: number): Promise<boolean> {
  return new Promise((resolve) => {
    // The immediate lets an answer that arrived while this process was busy be read first.
    const timer = setTimeout(() => setImmediate(resolve, false), timeoutMs);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}

/** Rejects when the server is connected but silent. `extraMs` is asked only once the usual time has passed. */
export async function answered<Result>(work: Promise<Result>, extraMs: () => number = () => 0): Promise<Result> {
  if ((await settlesWithin(work, ANSWER_TIMEOUT_MS)) || (await settlesWithin(work, extraMs()))) return work;
  throw new Error('The queue did not answer in time');
}
