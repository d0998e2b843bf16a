import { messageOf } from '../contracts/errors.js';
import type { Role } from '../contracts/fleet.js';
import type { Logger } from './log.js';
import { Refusal } from './refusal.js';
import { startLoop, type Loop } from './time.js';

export type Dependency = 'database' | 'queue' | 'browser';

/** The API accepts jobs while the queue is away. Under `up`, jobs that need no browser go on without one. */
const NEEDS: Record<Role | 'up', Dependency[]> = {
  api: ['database'],
  coordinator: ['database', 'queue'],
  store: ['database', 'queue'],
  fetcher: ['queue'],
  parser: ['queue'],
  renderer: ['queue', 'browser'],
  up: ['database', 'queue'],
};

const CHECK_EVERY_MS = 2000;
const RECHECK_AFTER_MS = 500;
const REMIND_EVERY_MS = 60_000;

/** What the process has in memory is of no more use, and only a new start helps. */
export class MustRestart extends Error {}

/** Whether the things that one process depends on can do their work, and if not, why. */
export class Readiness {
  /**
   * Rejects when the process has to end: after a `Refusal` by a server that has never worked, a `MustRestart`, or a
   * problem that outlasts its patience.
   */
  readonly hopeless: Promise<never>;
  private giveUp = (_error: Error): void => {};
  private readonly problems = new Map<Dependency, { message: string; since: number; loggedAt: number }>();
  private readonly checks = new Map<Dependency, () => Promise<void>>();
  private readonly hasWorked = new Set<Dependency>();
  private readonly listeners = new Set<() => void>();
  private readonly loops: Loop[] = [];
  private stopped = false;

  constructor(
    private readonly log: Logger,
    private readonly patienceMs: Partial<Record<Dependency, number>> = {},
  ) {
    this.hopeless = new Promise((_, reject) => (this.giveUp = reject));
    this.hopeless.catch(() => {});
  }

  /** Runs `check` now, and from then on every few seconds. Rejects only if the first outcome is hopeless. */
  async watch(dependency: Dependency, check: () => Promise<unknown>): Promise<void> {
    let running: Promise<void> | undefined;
    const look = (): Promise<void> =>
      (running ??= check()
        .then(
          () => this.report(dependency, null),
          (error: Error) => this.report(dependency, error),
        )
        .finally(() => (running = undefined)));
    const pauseMs = (): number => (this.problems.has(dependency) ? RECHECK_AFTER_MS : CHECK_EVERY_MS);
    this.checks.set(dependency, look);
    await Promise.race([this.hopeless, look()]);
    const step = (): Promise<number> => look().then(pauseMs);
    this.loops.push(startLoop(step, () => {}, pauseMs()));
  }

  /** Null says that the dependency works. */
  report(dependency: Dependency, error: Error | null): void {
    if (this.stopped) return;
    const known = this.problems.get(dependency);
    if (error) {
      const now = performance.now();
      const [message, since] = [messageOf(error), known?.since ?? now];
      const isHopeless =
        error instanceof MustRestart ||
        (error instanceof Refusal && !this.hasWorked.has(dependency)) ||
        now - since >= (this.patienceMs[dependency] ?? Infinity);
      if (isHopeless) this.giveUp(error);
      if (known?.message === message && now - known.loggedAt < REMIND_EVERY_MS) return;
      this.problems.set(dependency, { message, since, loggedAt: now });
      if (!isHopeless) this.log.warn({ dependency }, `not ready: ${message}`);
    } else {
      this.hasWorked.add(dependency);
      if (this.problems.delete(dependency)) this.log.info({ dependency }, 'ready again');
    }
    if (Boolean(known) !== Boolean(error)) for (const listener of this.listeners) listener();
  }

  /** As of the last checks. */
  problemOf(service: Role | 'up'): string | undefined {
    return NEEDS[service].map((dependency) => this.problems.get(dependency)?.message).find(Boolean);
  }

  /** Checks afresh, and rejects with the reason if the service cannot work. */
  async confirm(service: Role | 'up'): Promise<void> {
    await Promise.all(NEEDS[service].map(async (dependency) => this.checks.get(dependency)?.()));
    const problem = this.problemOf(service);
    if (problem) throw new Error(problem);
  }

  /** Gives the function that stops listening. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** Does not wait for a check, which may hang on a silent server. */
  stop(): void {
    this.stopped = true;
    for (const loop of this.loops) void loop.stop();
  }
}
