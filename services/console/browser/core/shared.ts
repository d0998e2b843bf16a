import { useLayoutEffect, useReducer } from 'preact/hooks';

/** A value that code outside any component sets, and components show. */
export class Shared<Value> {
  readonly #readers = new Set<() => void>();

  constructor(public value: Value) {}

  set(value: Value): void {
    if (value === this.value) return;
    this.value = value;
    for (const redraw of this.#readers) redraw();
  }

  /** A hook. */
  use(): Value {
    const redraw = useRedraw();
    useLayoutEffect(() => {
      this.#readers.add(redraw);
      return () => void this.#readers.delete(redraw);
    }, [this]);
    return this.value;
  }
}

export function useRedraw(): () => void {
  const [, next] = useReducer<number, void>((turn) => turn + 1, 0);
  return next;
}
