// The address holds the page and its filters, as in #/jobs/ID?show=failed, so that a reload or a link keeps them.
import { useLayoutEffect } from 'preact/hooks';
import { Shared } from './shared.js';

interface Address {
  path: string;
  query: URLSearchParams;
}

function read(): Address {
  const [, path = '', query] = /^#?\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { path, query: new URLSearchParams(query) };
}

export const address = new Shared(read());
addEventListener('hashchange', () => address.set(read()));

/** The choice that the address names, or else the first, and the way to name another. */
export function useFilter<Value extends string>(
  name: string,
  values: readonly [Value, ...Value[]],
): [Value, (value: Value) => void] {
  const { path, query } = address.use();
  function choose(value: Value): void {
    location.replace(`#/${path}?${new URLSearchParams({ ...Object.fromEntries(query), [name]: value })}`);
  }
  return [values.find((value) => value === query.get(name)) ?? values[0], choose];
}

export function useTitle(title: string | undefined): void {
  useLayoutEffect(() => {
    if (title) document.title = `${title} · Longline`;
  }, [title]);
}
