import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ApiError, isMissing } from './api.js';
import { messageOf } from './format.js';
import { Shared } from './shared.js';

const REFRESH_MS = 1000;

/** Why the page in sight could not be refreshed. */
export const trouble = new Shared<string | null>(null);

export interface Fresh<Value> {
  value?: Value;
  /** The server's words, when what the page is about does not exist. */
  missing?: string;
  refresh(): Promise<void>;
}

/**
 * What `load` gives: at once, whenever one of `inputs` changes, and every second while the page is in sight. When that
 * fails the last value stays, under a notice.
 */
export function useFresh<Value>(load: () => Promise<Value>, inputs: unknown[] = []): Fresh<Value> {
  const [state, setState] = useState<Omit<Fresh<Value>, 'refresh'>>({});
  const current = useRef(async (): Promise<void> => {});

  useLayoutEffect(() => {
    const left = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    let latest = 0;

    async function refresh(): Promise<void> {
      clearTimeout(timer);
      if (left.signal.aborted) return;
      const turn = ++latest;
      const [outcome] = await Promise.allSettled([load()]);
      if (turn !== latest || left.signal.aborted) return;
      const error: unknown = outcome.status === 'rejected' && outcome.reason;
      if (outcome.status === 'fulfilled') setState({ value: outcome.value });
      else if (isMissing(error)) setState({ missing: messageOf(error) });
      else if (!(error instanceof ApiError)) reportError(error);
      trouble.set(error && !isMissing(error) ? messageOf(error) : null);
      timer = setTimeout(() => document.hidden || refresh(), REFRESH_MS);
    }

    current.current = refresh;
    document.addEventListener('visibilitychange', () => document.hidden || refresh(), { signal: left.signal });
    void refresh();
    return () => {
      left.abort();
      trouble.set(null);
    };
  }, inputs);

  return { ...state, refresh: () => current.current() };
}
