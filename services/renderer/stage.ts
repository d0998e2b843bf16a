import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame, Locator, Page } from 'playwright-core';
import type { Activity } from './activity.js';
import type { Assignment } from './types.js';

const POLL_MS = 50;
const STUCK_POLL_MS = 250;

/** A page, as its actions see it. */
export interface Stage {
  page: Page;
  activity: Activity;
  assignment: Assignment;
  /** Fires when no more steps may be taken. */
  signal: AbortSignal;
  /** Lets the page react to what was just done. */
  settle(quietMs?: number): Promise<void>;
  /** Keeps the document as it is. False if it has been so before. */
  collect(options: { scrolled: boolean }): Promise<boolean>;
  /** A repeated action has got somewhere, so the page is worth reading even if time runs out. */
  noteProgress(): void;
}

/** The prefix keeps out Playwright's other kinds of selector. */
export const matchesOf = (frame: Frame, selector: string): Locator => frame.locator(`css=${selector}`);

/**
 * Whether `isSo` comes true within `patienceMs`, which runs only once the requests that the last step set off have
 * been answered. It is always asked once more at the end, since on a busy machine the time can pass between two looks.
 */
export async function comesTrue(
  { activity, signal }: Stage,
  isSo: () => Promise<boolean>,
  patienceMs: () => number,
): Promise<boolean> {
  for (let since = performance.now(); ; await sleep(POLL_MS, undefined, { signal })) {
    activity.touch();
    if (activity.isAnsweringStep) since = performance.now();
    const waitedMs = performance.now() - since;
    if (await isSo()) return true;
    if (waitedMs >= patienceMs()) return false;
  }
}

/** Resolves once the page has had neither traffic nor a step for `ms`. Looks are counted, so a busy machine gets longer. */
export async function untilStuck({ page, activity, signal }: Stage, ms: number): Promise<void> {
  for (let [seen, idleMs] = [0, 0]; idleMs < ms; seen = activity.lastAt) {
    await sleep(STUCK_POLL_MS, undefined, { signal });
    await page.evaluate('0').catch(activity.touch);
    idleMs = activity.isBusy || activity.lastAt !== seen ? 0 : idleMs + STUCK_POLL_MS;
  }
}
