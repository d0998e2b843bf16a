export class TimedOut extends Error {}

/** Rejects if `work` takes longer than `timeoutMs`. The work itself goes on. */
export async function within<Value>(timeoutMs: number, work: Promise<Value>): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    // If this process was the one held up, the answer is waiting to be read, and gets its turn first.
    timer = setTimeout(() => setImmediate(reject, new TimedOut(`no answer within ${timeoutMs} ms`)), timeoutMs);
  });
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearTimeout(timer);
  }
}

/** Sleeps until a timeout or a ring. A ring that comes while nobody waits ends the next wait at once. */
export class Bell {
  private rung = false;
  private wake: (() => void) | null = null;

  readonly ring = (): void => {
    this.rung = true;
    this.wake?.();
  };

  async wait(timeoutMs: number): Promise<void> {
    if (!this.rung && timeoutMs > 0) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        timer = setTimeout(resolve, timeoutMs);
      });
      clearTimeout(timer);
      this.wake = null;
    }
    this.rung = false;
  }
}

export interface Loop {
  /** Runs the step again now, or as soon as the current one ends. */
  wake(): void;
  stop(): Promise<void>;
}

const RETRY_STEP_MS = 500;

/** Repeats `step`, never two at once. The step says how many milliseconds may pass before the next. */
export function startLoop(step: () => Promise<number>, onError: (error: unknown) => void, firstInMs = 0): Loop {
  const bell = new Bell();
  let stopped = false;
  const finished = (async () => {
    if (firstInMs > 0) await bell.wait(firstInMs);
    while (!stopped) {
      const pauseMs = await step().catch((error: unknown) => {
        onError(error);
        return RETRY_STEP_MS;
      });
      await bell.wait(pauseMs);
    }
  })();
  return {
    wake: bell.ring,
    async stop() {
      stopped = true;
      bell.ring();
      await finished;
    },
  };
}
