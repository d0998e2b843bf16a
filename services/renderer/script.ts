import { renderOptionsOf } from '../../packages/contracts/render-spec.js';
import { HttpError } from '../../packages/http/errors.js';
import { describeAction, perform, waitFor } from './actions.js';
import type { DomReader } from './capture.js';
import { loadLazyFrames } from './frames.js';
import { untilStuck, type Stage } from './stage.js';

/** How long a page must go without traffic to count as loaded, or as having reacted to an action. */
export const LOADED_QUIET_MS = 500;
const REACTED_QUIET_MS = 200;
/** A wrong password leaves a login waiting for what never comes, and the whole job with it. */
const STUCK_LOGIN_MS = 5000;
/** With no `wait` at its end, nothing says when a login's scripts have set their cookie. */
const LOGGED_IN_QUIET_MS = 1500;

interface ScriptTools extends Pick<Stage, 'page' | 'activity' | 'assignment'> {
  dom: DomReader;
  settle(quietMs: number): Promise<void>;
}

/** All that is done to one page between opening and reading it. */
export class Script {
  /** For messages. */
  doing = 'loading the page';
  private readonly stopping = new AbortController();
  /** The action in hand is a repeated one, and has got somewhere. */
  private hasProgress = false;
  private endEarly = (): void => {};

  constructor(
    over: AbortSignal,
    private readonly warn: (message: string) => void,
  ) {
    over.addEventListener('abort', () => this.stopping.abort());
  }

  /** Leaves out all further steps, if the page is worth reading as it is. */
  cutShort(why: string): boolean {
    if (!this.hasProgress || this.stopping.signal.aborted) return false;
    this.warn(`${why} ${this.doing}, so the page has only what had come by then`);
    this.endEarly();
    this.stopping.abort();
    return true;
  }

  async run({ dom, settle, ...tools }: ScriptTools): Promise<void> {
    const { signal } = this.stopping;
    const isLogin = tools.assignment.loginOrigins !== undefined;
    const stage: Stage = {
      ...{ ...tools, signal },
      settle: (quietMs = REACTED_QUIET_MS) => settle(quietMs),
      noteProgress: () => void (this.hasProgress = !isLogin),
      collect: ({ scrolled }) => {
        if (dom.isFull && this.cutShort('the limit of what "collect" can keep was reached')) signal.throwIfAborted();
        return dom.keepState(scrolled);
      },
    };
    await new Promise<void>((resolve, reject) => {
      this.endEarly = resolve;
      this.takeSteps(stage).then(resolve, reject);
      const giveUp = (): void => reject(new HttpError('auth', `the login stopped ${this.doing}`));
      if (isLogin) untilStuck(stage, STUCK_LOGIN_MS).then(giveUp, reject);
    });
    this.stopping.abort();
    this.doing = 'reading the page';
  }

  private async takeSteps(stage: Stage): Promise<void> {
    const {
      actions = [],
      waitFor: awaited,
      screenshot,
      frames,
      capture,
    } = renderOptionsOf(stage.assignment.request.render);
    if (actions.length > 0) await stage.settle();
    for (const [place, action] of actions.entries()) {
      this.doing = `at actions.${place}, ${describeAction(action)}`;
      this.hasProgress = false;
      await perform(stage, action);
      stage.signal.throwIfAborted();
    }
    if (awaited !== undefined) {
      this.doing = `waiting for ${JSON.stringify(awaited)}`;
      this.hasProgress = false;
      await waitFor(stage, awaited);
    }
    this.doing = "waiting for the page's scripts";
    if (frames) await loadLazyFrames(stage.page);
    const isOpenEndedLogin = stage.assignment.loginOrigins && !('wait' in (actions.at(-1) ?? {}));
    if (awaited === undefined) await stage.settle(isOpenEndedLogin ? LOGGED_IN_QUIET_MS : LOADED_QUIET_MS);
    else if (screenshot || frames || capture) await stage.settle();
  }
}
