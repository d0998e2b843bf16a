import { ApiError, isMissing } from './api.js';
import { byId, h, show, type Child } from './dom.js';
import { capitalised, messageOf } from './format.js';

const REFRESH_MS = 1000;

/** What a page is given. */
export interface Screen {
  root: HTMLElement;
  /** The id in the address, as in #/jobs/ID, fit for a path of the API. */
  id: string;
  query: URLSearchParams;
  /** Fires when the reader goes to another page. */
  left: AbortSignal;
}

export function setTitle({ left }: Screen, title: string): void {
  if (!left.aborted) document.title = `${title} · Longline`;
}

export function notFound(message: string): Child {
  const back = h('a', { href: '#/jobs' }, 'Back to the jobs');
  return h('div', { class: 'empty' }, h('h1', {}, 'Not found'), h('p', {}, `${capitalised(message)}. `, back));
}

function showTrouble(message: string | null): void {
  const text = message && `${capitalised(message)}. What you see may be out of date. Trying again…`;
  show(byId('trouble'), text && h('p', {}, text));
}

/**
 * Shows what `load` gives in `target`, and again every second while the page is in sight. When that fails, the last
 * content stays, under a notice. The function returned refreshes at once.
 */
export function keepFresh({ left, root }: Screen, load: () => Promise<Child>, target = root): () => Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let latest = 0;

  async function attempt(): Promise<{ content: Child } | { trouble: string }> {
    try {
      return { content: await load() };
    } catch (error) {
      if (!(error instanceof ApiError)) reportError(error);
      return isMissing(error) ? { content: notFound(messageOf(error)) } : { trouble: messageOf(error) };
    }
  }

  async function refresh(): Promise<void> {
    clearTimeout(timer);
    if (left.aborted) return;
    const turn = ++latest;
    const outcome = await attempt();
    if (turn !== latest || left.aborted) return;
    if ('content' in outcome) show(target, outcome.content);
    showTrouble('trouble' in outcome ? outcome.trouble : null);
    timer = setTimeout(() => document.hidden || refresh(), REFRESH_MS);
  }

  document.addEventListener('visibilitychange', () => document.hidden || refresh(), { signal: left });
  // Later, so that `load` can already use the function returned.
  queueMicrotask(() => void refresh());
  return refresh;
}
