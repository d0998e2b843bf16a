import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame, Locator } from 'playwright-core';
import { RENDER_VERBS, type RenderAction } from '../../packages/contracts/render-spec.js';
import { HttpError } from '../../packages/http/errors.js';
import { becomesReady, clickUnlessGone, PATIENCE_MS, signsOfWork, untilAtRest } from './controls.js';
import { scrollOnce, scrollToEnd } from './scrolling.js';
import { comesTrue, matchesOf, type Stage } from './stage.js';

/** How long a step gets to change a list that is being collected. */
const CHANGE_WAIT_MS = 1500;
/** Collecting ends after this many steps in a row that bring nothing new. */
const MAX_IDLE_STEPS = 3;
/** A list whose pages differ in size is waited for in vain only this often. */
const MAX_VAIN_WAITS = 2;
const SCROLL_KEY = /^(?:PageDown|ArrowDown|Space|End)$/;

type Step = Exclude<RenderAction, { wait: unknown }>;
type RepeatableStep = Exclude<Step, { fill: unknown }>;

/** Such as `click ".more"`. Never with the text to type. */
export function describeAction(action: RenderAction): string {
  const [verb, subject] = Object.entries(action).find(([key]) => RENDER_VERBS.includes(key)) ?? [];
  return `${verb} ${JSON.stringify(subject)}`;
}

export async function waitFor(stage: Stage, what: string | number, frame = stage.page.mainFrame()): Promise<void> {
  if (typeof what === 'number')
    await stage.activity.during('requests', sleep(what, undefined, { signal: stage.signal }));
  else await matchesOf(frame, what).first().waitFor({ state: 'attached' });
}

function elementOf(frame: Frame, step: Step): Locator | null {
  if ('scroll' in step) {
    // What marks the end of a list often has no size.
    return typeof step.scroll === 'number' || step.scroll === 'bottom' ? null : matchesOf(frame, step.scroll).last();
  }
  const selector = 'click' in step ? step.click : 'fill' in step ? step.fill : step.on;
  return selector === undefined ? null : matchesOf(frame, selector).filter({ visible: true }).first();
}

/** Null when an optional step's frame is not there. */
async function frameOf(stage: Stage, action: RenderAction): Promise<Frame | null> {
  if (action.frame === undefined) return stage.page.mainFrame();
  const owner = matchesOf(stage.page.mainFrame(), action.frame).first();
  const isThere = async (): Promise<boolean> => (await owner.count()) > 0;
  const isOptional = 'optional' in action && action.optional;
  if (isOptional && !(await comesTrue(stage, isThere, () => PATIENCE_MS.absent))) return null;
  // A lazy frame loads, and any frame draws, only when it is in view.
  await owner.evaluate((node) => void node.scrollIntoView({ block: 'nearest', behavior: 'instant' }));
  const frame = await (await owner.elementHandle())?.contentFrame();
  if (!frame) throw new HttpError('render', `${JSON.stringify(action.frame)} is not a frame`);
  const hasSource = /^(?!about:|javascript:)./.test((await owner.getAttribute('src')) ?? '');
  const hasLoaded = async (): Promise<boolean> => !hasSource || !/^(?:about:blank|)$/.test(frame.url());
  if (!(await comesTrue(stage, hasLoaded, () => (isOptional ? PATIENCE_MS.busy : Infinity)))) return null;
  await frame.waitForLoadState('domcontentloaded');
  return frame;
}

/** A frame that its parent has written has the parent's origin. */
function originOf(frame: Frame): string {
  const parent = frame.parentFrame();
  return parent && /^(?:about:|$)/.test(frame.url()) ? originOf(parent) : new URL(frame.url()).origin;
}

async function fill(stage: Stage, frame: Frame, step: Extract<Step, { fill: unknown }>): Promise<void> {
  const field = elementOf(frame, step) as Locator;
  if (step.optional && !(await becomesReady(stage, field, PATIENCE_MS.absent))) return;
  await field.waitFor();
  const origin = originOf(frame);
  const { loginOrigins, credentialOrigins } = stage.assignment;
  if (!(loginOrigins ?? credentialOrigins).includes(origin)) {
    if (step.optional) return;
    const allowed = loginOrigins ? 'the origin of loginUrl and auth.trustOrigins' : "the origins of the job's own URLs";
    throw new HttpError('auth', `"fill" types only on ${allowed}, and the page is on ${origin}`);
  }
  if ((await field.and(frame.locator('select')).count()) > 0) await field.selectOption(step.value);
  else await field.fill(step.value);
  await stage.settle();
}

/** Says whether it scrolled anything. */
async function takeStep(stage: Stage, frame: Frame, step: RepeatableStep, element: Locator | null): Promise<boolean> {
  stage.signal.throwIfAborted();
  let moved = false;
  if ('scroll' in step) moved = await scrollOnce(frame, step.scroll, element);
  else if ('click' in step && element) await (step.optional ? clickUnlessGone(stage, element) : element.click());
  else if ('press' in step) {
    if (!element && frame.parentFrame()) await frame.evaluate('window.focus()');
    await (element ?? stage.page.keyboard).press(step.press);
  }
  stage.activity.noteStep();
  if ((step.times ?? 1) > 1) stage.noteProgress();
  await stage.settle();
  return moved;
}

/** Gives a function to call after each step, which waits if that has emptied the list ahead of its next rows. */
async function watchForRefill(stage: Stage, frame: Frame): Promise<() => Promise<void>> {
  const countElements = (): Promise<number> => frame.locator('*').count();
  let [count, vainWaits] = [await countElements(), 0];
  return async () => {
    const left = await countElements();
    const hasRefilled = async (): Promise<boolean> => (await countElements()) > left;
    if (left < count && vainWaits < MAX_VAIN_WAITS && !(await comesTrue(stage, hasRefilled, () => CHANGE_WAIT_MS)))
      vainWaits += 1;
    count = await countElements();
  };
}

async function repeat(stage: Stage, frame: Frame, step: RepeatableStep): Promise<void> {
  const { times = 1, optional, collect } = step;
  const element = elementOf(frame, step);
  const scrolled = 'scroll' in step;
  const state = { scrolled: scrolled || ('press' in step && SCROLL_KEY.test(step.press)) };
  const isReady = async (missingMs: number): Promise<boolean> =>
    !element || (scrolled ? (await element.count()) > 0 : becomesReady(stage, element, missingMs));
  if (optional && !(await isReady(PATIENCE_MS.absent))) return;
  const isSingle = times === 1 && !collect;
  const button = scrolled || isSingle ? null : element;
  await button?.waitFor();
  if (collect) await stage.collect(state);
  const untilRefilled = collect && !state.scrolled ? await watchForRefill(stage, frame) : null;
  const hasChanged = (): Promise<boolean> => stage.collect(state);
  for (let [left, idleSteps] = [times, 0]; left > 0 && idleSteps < MAX_IDLE_STEPS; left -= 1) {
    const signsBefore = button ? await signsOfWork(button) : 0;
    const moved = await takeStep(stage, frame, step, element);
    if (button) await untilAtRest(stage, button, signsBefore);
    await untilRefilled?.();
    // After the last step too: while a button is busy, its rows have yet to come.
    const mayGoOn = isSingle || (await isReady(PATIENCE_MS.gone));
    if (collect) {
      const isNew = await comesTrue(stage, hasChanged, () => (moved ? 0 : CHANGE_WAIT_MS));
      idleSteps = isNew || moved ? 0 : idleSteps + 1;
    }
    if (optional && !mayGoOn) return;
  }
}

export async function perform(stage: Stage, action: RenderAction): Promise<void> {
  const frame = await frameOf(stage, action);
  if (!frame) return;
  if ('wait' in action) return waitFor(stage, action.wait, frame);
  if ('fill' in action) return fill(stage, frame, action);
  return 'scroll' in action && action.scroll === 'end'
    ? scrollToEnd(stage, frame, action)
    : repeat(stage, frame, action);
}
