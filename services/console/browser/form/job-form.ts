import type { Issue } from '../../../../packages/contracts/errors.js';
import type { Job } from '../../../../packages/contracts/job.js';
import { ApiError, get } from '../core/api.js';
import { h, show, type Child } from '../core/dom.js';
import { capitalised, messageOf } from '../core/format.js';
import { keepFresh, type Screen } from '../core/screen.js';
import { button, card, empty, notice } from '../parts/widgets.js';
import { AS_CODE, jsonControl, labelled } from './controls.js';
import type { Draft, Spec } from './draft.js';
import { fieldsEditor } from './fields.js';
import { previewOf } from './preview.js';
import type { Trial } from './trial.js';

export interface JobForm {
  draft: Draft;
  /** The left-hand cards. `fields` is the editor of the fields, to be placed among them. */
  sections(fields: Child): Child;
  /** The page that is tried unless the reader names another. */
  firstUrl(): string;
  tryOn(url: string, signal: AbortSignal, onWait: (reason: string | null) => void): Promise<Trial>;
  submitLabel: string;
  /** Gives the address to go on to. */
  submit(spec: Spec): Promise<string>;
}

/** Issues with the page that is tried, when that is not one of the spec's own URLs. */
const TRIED_URL = 'preview';

const refusal = (issues: Issue[]): ApiError => new ApiError('the spec is not valid', 400, issues);

export function jobForm({ left }: Screen, { draft, sections, firstUrl, tryOn, submitLabel, submit }: JobForm): Child {
  const fields = fieldsEditor(draft);
  const json = jsonControl(draft);
  const urlInput = h('input', AS_CODE);
  const url = labelled(urlInput, { label: 'Page to try' });
  const preview = h('div', { class: 'stack' }, empty('Try the selectors on one page before the job starts.'));
  const failure = h('div', { role: 'alert', class: 'stack' });
  let trying = new AbortController();
  draft.addSlot(() => TRIED_URL, url.slot);
  draft.watch(urlInput, () => (urlInput.placeholder = firstUrl() || 'The first URL'));

  function check(): void {
    const issues = json.problem() ? [{ path: '', message: json.problem() }] : fields.problems();
    if (issues.length > 0) throw refusal(issues);
    draft.showIssues([]);
    show(failure, null);
  }

  function report(error: unknown): void {
    const issues = error instanceof ApiError ? error.issues : [];
    draft.showIssues(issues);
    const text = issues.length > 0 ? 'Correct what is marked, and try again.' : `${capitalised(messageOf(error))}.`;
    show(failure, notice('bad', 'That did not work.', text));
    form.querySelector<HTMLElement>('[aria-invalid]')?.focus();
  }

  async function tryPage(): Promise<void> {
    trying.abort();
    trying = new AbortController();
    const signal = AbortSignal.any([trying.signal, left]);
    const typed = urlInput.value.trim();
    const onWait = (reason: string | null): void =>
      show(preview, empty(h('p', { class: 'working' }, reason ? `Waiting: ${reason}` : 'Reading the page…')));
    try {
      check();
      if (!typed && !firstUrl()) throw refusal([{ path: TRIED_URL, message: 'give the URL of a page to try' }]);
      onWait(null);
      const trial = await tryOn(typed || firstUrl(), signal, onWait);
      if (!signal.aborted) show(preview, previewOf(trial));
    } catch (error) {
      if (signal.aborted) return;
      if (typed && error instanceof ApiError) {
        for (const issue of error.issues) if (/^urls?\b/.test(issue.path)) issue.path = TRIED_URL;
      }
      show(preview, empty('No preview.'));
      report(error);
    }
  }

  async function start(): Promise<void> {
    try {
      check();
      const next = await submit(draft.spec);
      if (!left.aborted) location.hash = next;
    } catch (error) {
      report(error);
    }
  }

  const tools = h(
    'div',
    { class: 'try' },
    url.element,
    h('button', { class: 'button' }, 'Preview'),
    button(submitLabel, start, { class: 'button primary' }),
  );
  const form = h(
    'form',
    { class: 'job-form', novalidate: true },
    h('div', { class: 'stack' }, sections(fields.element)),
    h(
      'div',
      { class: 'stack beside' },
      card('Preview', null, tools, failure, preview),
      h('div', { class: 'card' }, json.element),
    ),
  );
  // Enter previews. Only a deliberate press starts a crawl.
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    void tryPage();
  });
  return form;
}

/** Builds a form once, from the job named if there is one. The look each second only tells if the server is away. */
export function formPage(screen: Screen, jobId: string | null, build: (job?: Job) => Child | Promise<Child>): void {
  let content: Child;
  keepFresh(screen, async () => {
    const isFirst = content === undefined && jobId !== null;
    const job = isFirst ? await get<Job>(`jobs/${encodeURIComponent(jobId)}`) : void (await get('jobs', { limit: 1 }));
    const built = content ?? (await build(job));
    return (content ??= built);
  });
}
