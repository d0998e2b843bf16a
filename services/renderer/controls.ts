// Tells whether a button or a field can take a step now.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Locator } from 'playwright-core';
import { comesTrue, type Stage } from './stage.js';

/** How long an element gets, once the page is quiet: to appear, to come back after a step, and to stop being busy. */
export const PATIENCE_MS = { absent: 1000, gone: 2000, busy: 5000 };
const BUSY = ':disabled, button:disabled *, [aria-busy="true"], [aria-disabled="true"], [aria-disabled="true"] *';
const SIGN_OF_WORK = /loading|busy|spinner|pending|wait|…|\.\.\./gi;

/** Undefined when it is not there. A link cannot be disabled, so sites give it, or its list item, a class or a style. */
async function isBusy(element: Locator): Promise<boolean | undefined> {
  const [busy] = await element.evaluateAll(
    (nodes, marks) =>
      nodes.map((node): boolean => {
        const control = node.closest('a, button, [role="button"]') ?? node;
        const classes = `${control.getAttribute('class')} ${control.closest('li:has(> :only-child)')?.className}`;
        const style = node.ownerDocument.defaultView.getComputedStyle(control);
        const looksOff = style.pointerEvents === 'none' || /(?:^| |is-|--)disabled(?: |$)/.test(classes);
        return looksOff || Boolean(node.matches(marks));
      }),
    BUSY,
  );
  return busy;
}

/** Waits longer for an element that is there but busy than for one that is missing. */
export function becomesReady(stage: Stage, element: Locator, missingMs: number): Promise<boolean> {
  let busy: boolean | undefined;
  const isReady = async (): Promise<boolean> => (busy = await isBusy(element)) === false;
  return comesTrue(stage, isReady, () => (busy ? PATIENCE_MS.busy : missingMs));
}

/** Some buttons only say that they are at work, and drop clicks meanwhile. One may be called "More…" all along. */
export async function signsOfWork(element: Locator): Promise<number> {
  const [markup] = await element.evaluateAll((nodes) => nodes.map((node) => String(node.outerHTML)));
  return markup?.match(SIGN_OF_WORK)?.length ?? 0;
}

/** Waits a while for the signs that a step has added to go. */
export async function untilAtRest(stage: Stage, element: Locator, signsBefore: number): Promise<void> {
  const isAtRest = async (): Promise<boolean> => (await signsOfWork(element)) <= signsBefore;
  await comesTrue(stage, isAtRest, () => PATIENCE_MS.busy);
}

/** A button may look ready while the last click's work is about to take it away, and a click would then wait for ever. */
export async function clickUnlessGone(stage: Stage, element: Locator): Promise<void> {
  const over = new AbortController();
  const { signal } = over;
  const untilGone = async (): Promise<void> => {
    do await sleep(PATIENCE_MS.absent, undefined, { signal });
    while (await becomesReady({ ...stage, signal }, element, PATIENCE_MS.absent));
  };
  await Promise.race([element.click({ signal }), untilGone()]).finally(() => over.abort());
}
