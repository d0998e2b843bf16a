import { setTimeout as sleep } from 'node:timers/promises';
import { errors, type Locator, type Page } from 'playwright-core';
import { RENDER_VERBS, type RenderAction } from '../../packages/contracts/render-spec.js';
import { HttpError } from '../../packages/http/errors.js';

/** How long the element of an optional step gets to appear, once the page is quiet. */
const OPTIONAL_WAIT_MS = 1000;

export interface Stage {
  page: Page;
  credentialOrigins: string[];
  signal: AbortSignal;
  /** Lets the page react to what was just done. */
  settle(): Promise<void>;
}

/** The prefix keeps out Playwright's other kinds of selector. */
const matchesOf = (page: Page, selector: string): Locator => page.locator(`css=${selector}`);

function selectorOf(action: RenderAction): string | undefined {
  if ('click' in action) return action.click;
  if ('fill' in action) return action.fill;
  if ('press' in action) return action.on;
  return 'scroll' in action && typeof action.scroll === 'string' && action.scroll !== 'bottom'
    ? action.scroll
    : undefined;
}

/** Such as `click ".more"`. Never with the text to type. */
export function describeAction(action: RenderAction): string {
  const [verb, subject] = Object.entries(action).find(([key]) => RENDER_VERBS.includes(key)) ?? [];
  return `${verb} ${JSON.stringify(subject)}`;
}

export async function waitFor({ page, signal }: Stage, what: string | number): Promise<void> {
  if (typeof what === 'number') await sleep(what, undefined, { signal });
  else await matchesOf(page, what).first().waitFor({ state: 'attached' });
}

async function appears(element: Locator): Promise<boolean> {
  try {
    await element.waitFor({ timeout: OPTIONAL_WAIT_MS });
  } catch (error) {
    if (!(error instanceof errors.TimeoutError)) throw error;
  }
  // Asked again, since on a busy machine the time can pass before the first look.
  return (await element.isVisible()) && (await element.isEnabled());
}

async function fill(page: Page, field: Locator, value: string): Promise<void> {
  await field.waitFor();
  if ((await field.and(page.locator('select')).count()) > 0) await field.selectOption(value);
  else await field.fill(value);
}

async function scroll(page: Page, target: string | number, element: Locator | null): Promise<void> {
  if (element) {
    await element.evaluate((node) => {
      node.scrollIntoView(false);
      // To its own end too, for a list that has a scroll bar.
      node.scrollTo(0, node.scrollHeight);
    });
  } else {
    const top = typeof target === 'number' ? target : 'document.scrollingElement.scrollHeight';
    await page.evaluate(`window.scrollBy({ top: ${top}, behavior: 'instant' })`);
  }
  // The page hears of it only with its next frame, which on a busy machine may be long in coming.
  await page.evaluate('new Promise(requestAnimationFrame)');
}

export async function perform(stage: Stage, action: RenderAction): Promise<void> {
  if ('wait' in action) return waitFor(stage, action.wait);
  const { page, credentialOrigins } = stage;
  const selector = selectorOf(action);
  const matches = selector === undefined ? null : matchesOf(page, selector);
  // What marks the end of a list often has no size.
  const element = matches && ('scroll' in action ? matches.last() : matches.filter({ visible: true }).first());
  const { origin } = new URL(page.url());
  if ('fill' in action && !credentialOrigins.includes(origin)) {
    if (action.optional) return;
    throw new HttpError('auth', `"fill" types only on the origins of the job's own URLs, and the page is on ${origin}`);
  }
  for (let left = (('times' in action) && action.times) || 1; left > 0; left -= 1) {
    if (element && action.optional && !('scroll' in action ? await element.count() : await appears(element))) return;
    if ('scroll' in action) await scroll(page, action.scroll, element);
    else if ('press' in action) await (element ?? page.keyboard).press(action.press);
    else if (element) await ('fill' in action ? fill(page, element, action.value) : element.click());
    await stage.settle();
  }
}
