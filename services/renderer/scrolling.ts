import type { Frame, Locator } from 'playwright-core';
import { inPage } from './in-page-scripts.js';
import { comesTrue, type Stage } from './stage.js';

/** How long the end of a page must stay where it is. */
const GROWTH_WAIT_MS = 2000;
/** On the way down, a request is waited for only if it starts this soon. */
const PASSING_QUIET_MS = 40;

/** The page hears of a scroll with its next frame, and its observers after that. A hidden frame draws none. */
const untilDrawn = (frame: Frame): Promise<unknown> =>
  frame.evaluate('new Promise((go) => (requestAnimationFrame(() => requestAnimationFrame(go)), setTimeout(go, 2000)))');

/** Says whether anything moved. */
export async function scrollOnce(frame: Frame, target: string | number, element: Locator | null): Promise<boolean> {
  const moved = await (element ?? frame.locator(':root')).evaluate(
    (node, by) => {
      const page = node.ownerDocument.scrollingElement ?? node;
      const place = (): string => `${node.getBoundingClientRect().top} ${node.scrollTop} ${page.scrollTop}`;
      const before = place();
      if (by === null) {
        node.scrollIntoView({ block: 'end', behavior: 'instant' });
        // To its own end too, for a list that has a scroll bar.
        node.scrollTo({ top: node.scrollHeight, behavior: 'instant' });
      } else {
        page.scrollBy({ top: typeof by === 'number' ? by : page.scrollHeight, behavior: 'instant' });
      }
      return place() !== before;
    },
    element ? null : target,
  );
  await untilDrawn(frame);
  return moved;
}

/** Passes every part of the page, until it stops growing or its end has been reached `times` times. */
export async function scrollToEnd(
  stage: Stage,
  frame: Frame,
  { collect = false, times = Infinity }: { collect?: boolean; times?: number },
): Promise<void> {
  const scrollOn = (): Promise<boolean> => frame.evaluate<boolean>(inPage.scrollOn());
  /** What has just come may replace rows that are in view, so they are kept before the page moves again. */
  const collectAndScroll = async (): Promise<boolean> => {
    stage.signal.throwIfAborted();
    if (collect) await stage.collect({ scrolled: true });
    return scrollOn();
  };
  await frame.evaluate(`window.scrollTo({ top: 0, behavior: 'instant' })`);
  stage.noteProgress();
  for (let endsLeft = times; ;) {
    await untilDrawn(frame);
    await stage.settle(collect ? undefined : PASSING_QUIET_MS);
    if (!(await collectAndScroll())) {
      if (endsLeft-- === 0 || !(await comesTrue(stage, collectAndScroll, () => GROWTH_WAIT_MS))) return;
    }
    stage.activity.noteStep();
  }
}
