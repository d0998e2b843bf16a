import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Issue } from '../../../../packages/contracts/errors.js';
import { ApiError, get } from '../core/api.js';
import { confirmed } from '../core/dialogs.js';
import { capitalised, messageOf } from '../core/format.js';
import { useFresh } from '../core/fresh.js';
import { Button, NotFound, Notice, Working, type Parent, type View } from '../parts/widgets.js';
import { NoteControl, type Form } from './controls.js';
import type { Draft } from './draft.js';
import { hasData, Preview } from './preview.js';
import type { Spec } from './spec.js';
import type { Trial } from './trial.js';

/** The note that holds the page to try, and the path of issues with it. */
export const TRIED_URL = 'preview';

/** Start waits this long to learn if the first page gives data. */
const LAST_LOOK_MS = 8000;

const refusal = (issues: Issue[]): ApiError => new ApiError('the spec is not valid', 400, issues);

export interface Sending {
  /** Tries the URL that was typed, or else the job's first page. Undefined if there is neither. */
  tryOn(typed: string, signal: AbortSignal, onWait: (reason: string | null) => void): Promise<Trial> | undefined;
  /** Why the job would give no data. `look` previews it, if that is needed to tell. */
  doubt?(look: () => Promise<Trial | undefined>): Promise<string | undefined>;
  /** Gives the address to go on to. */
  submit(spec: Spec): Promise<string>;
}

export interface Actions {
  /** The last preview, or the wait for one, unless the spec has changed since. */
  preview: View;
  failure: View;
  report(error: unknown): void;
  tryPage(): Promise<unknown>;
  start(): Promise<void>;
}

export function useActions(draft: Draft, { tryOn, doubt, submit }: Sending): Actions {
  const [shown, setShown] = useState<{ spec: Spec; url: string; trial?: Trial; wait?: string }>();
  const [failure, setFailure] = useState<{ text: string }>();
  const { current: life } = useRef({ trying: new AbortController(), hasLeft: false });
  useLayoutEffect(
    () => () => {
      life.hasLeft = true;
      life.trying.abort();
    },
    [],
  );
  useEffect(() => void (failure && document.querySelector<HTMLElement>('[aria-invalid]')?.focus()), [failure]);
  const typedUrl = (): string => draft.notes[TRIED_URL]?.trim() ?? '';

  async function check(): Promise<void> {
    const issues = (await Promise.all([...draft.checks].map((find) => find()))).flat();
    if (issues.length > 0) throw refusal(issues);
    draft.showIssues([]);
    setFailure(undefined);
  }

  function report(error: unknown): void {
    const issues = error instanceof ApiError ? error.issues : [];
    draft.showIssues(issues);
    setFailure({
      text: issues.length > 0 ? 'Correct what is marked, and try again.' : `${capitalised(messageOf(error))}.`,
    });
  }

  async function runTrial(url: string): Promise<Trial | undefined> {
    life.trying.abort();
    const { signal } = (life.trying = new AbortController());
    const about = { spec: draft.spec, url };
    const onWait = (reason: string | null): void =>
      setShown({ ...about, wait: reason ? `Waiting: ${reason}` : 'Reading the page…' });
    try {
      onWait(null);
      const trial = await tryOn(url, signal, onWait);
      if (!signal.aborted) setShown(trial && { ...about, trial });
      if (!trial) throw refusal([{ path: TRIED_URL, message: 'give the URL of a page to try' }]);
      return trial;
    } catch (error) {
      if (signal.aborted) return undefined;
      setShown(undefined);
      if (url && error instanceof ApiError) {
        for (const issue of error.issues) if (/^urls?\b/.test(issue.path)) issue.path = TRIED_URL;
      }
      throw error;
    }
  }

  /** What is wrong with the spec is for the real request to say, and a slow page holds nothing up. */
  async function look(): Promise<Trial | undefined> {
    if (shown?.trial && shown.spec === draft.spec && (!shown.url || hasData(shown.trial.found))) return shown.trial;
    const late = new Promise<undefined>((resolve) => setTimeout(resolve, LAST_LOOK_MS));
    return Promise.race([runTrial('').catch(() => undefined), late]);
  }

  async function start(): Promise<void> {
    await check();
    const reason = await doubt?.(look);
    if (life.hasLeft || (reason && !(await confirmed('Go ahead with no data', reason)))) return;
    const next = await submit(draft.spec);
    draft.forget();
    if (!life.hasLeft) location.hash = next;
  }

  return {
    preview:
      shown?.spec === draft.spec && (shown.trial ? <Preview trial={shown.trial} /> : <Working>{shown.wait}</Working>),
    failure: failure && (
      <Notice tone="bad" lead="That did not work.">
        {failure.text}
      </Notice>
    ),
    report,
    tryPage: () =>
      check()
        .then(() => runTrial(typedUrl()))
        .catch(report),
    start: () => start().catch(report),
  };
}

export const PageToTry = ({ draft, first }: Form & { first: string }): View => (
  <NoteControl draft={draft} path={TRIED_URL} label="Page to try" placeholder={first || 'The first URL'} />
);

type JobFormProps = Form & Parent & { actions: Actions; submitLabel: string; tools?: View };

/** Enter previews. Only a deliberate press starts a crawl. */
export function JobForm({ draft, actions, submitLabel, tools, children }: JobFormProps): View {
  function onSubmit(event: Event): void {
    event.preventDefault();
    document.querySelector('.rows')?.scrollIntoView({ block: 'nearest' });
    void actions.tryPage();
  }
  return (
    <form class="job-form" noValidate onSubmit={onSubmit}>
      {draft.dropped.length > 0 && (
        <Notice tone="warn" lead="A reload keeps no secrets.">
          Enter these again: {draft.dropped.join(', ')}.
        </Notice>
      )}
      {children}
      <footer class="send">
        <div role="alert">{actions.failure}</div>
        <div class="actions">
          {tools}
          <button class="button" title="Fetch one page as the job would">
            Preview
          </button>
          <Button work={actions.start} class="button primary">
            {submitLabel}
          </Button>
        </div>
      </footer>
    </form>
  );
}

/** Loads, once, what a form starts from. The look each second only tells if the server is away. */
export function Loaded<Value>({ load, show }: { load(): Promise<Value>; show(value: Value): View }): View {
  const first = useRef<[Value]>(undefined);
  const { value, missing } = useFresh(async () => {
    await get('jobs', { limit: 1 });
    return (first.current ??= [await load()]);
  });
  return value ? show(value[0]) : <NotFound message={missing} />;
}
