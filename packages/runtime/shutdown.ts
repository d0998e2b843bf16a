import type { Logger } from './log.js';

/** Resolves at the first SIGTERM or SIGINT. Listening begins at once, so that one during start-up is not fatal. */
export function stopRequested(log: Logger): Promise<void> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    const onSignal = (signal: NodeJS.Signals): void => {
      // A terminal signals the whole process group and npm passes the signal on, so one Ctrl-C can arrive twice.
      if (firstAt !== undefined && performance.now() - firstAt > 1000 && signal === 'SIGINT') process.exit(130);
      if (firstAt === undefined) log.info({ signal }, 'draining');
      firstAt ??= performance.now();
      resolve();
    };
    process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
  });
}

/** Undoes what has been started, last first. One step's failure does not skip the rest. */
export class Teardown {
  private readonly steps: (() => Promise<unknown>)[] = [];
  private running: Promise<void> | undefined;

  constructor(private readonly log: Logger) {}

  add(step: () => Promise<unknown>): void {
    this.steps.unshift(step);
  }

  readonly run = (): Promise<void> =>
    (this.running ??= (async () => {
      for (const step of this.steps) {
        await step().catch((error: unknown) => this.log.warn({ err: error }, 'a step of shutting down failed'));
      }
    })());
}
