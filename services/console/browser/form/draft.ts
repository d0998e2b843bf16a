import type { Issue } from '../../../../packages/contracts/errors.js';
import { isRecord } from '../parts/values.js';

export type Spec = Record<string, unknown>;

const ON_WHEN_EMPTY = ['follow', 'render'];

/** A copy with the value at that path set, or removed along with the objects that this leaves empty. */
function withValue(parent: unknown, [key = '', ...rest]: string[], value: unknown): Spec {
  const copy = isRecord(parent) ? { ...parent } : {};
  const inner = rest.length > 0 ? withValue(copy[key], rest, value) : value;
  const isEmptied = rest.length > 0 && !ON_WHEN_EMPTY.includes(key) && Object.keys(inner as Spec).length === 0;
  if (inner === undefined || isEmptied) delete copy[key];
  else copy[key] = inner;
  return copy;
}

/** Shows an issue, or clears it when given ''. */
export type IssueSlot = (message: string) => void;

/** The spec being written. The controls and the JSON editor are two views of it, so neither loses what the other set. */
export class Draft {
  readonly #watchers: { changer: unknown; update: () => void }[] = [];
  readonly #slots = new Map<IssueSlot, () => string | null>();

  constructor(public spec: Spec) {}

  get(path: string): unknown {
    return path.split('.').reduce<unknown>((value, key) => (isRecord(value) ? value[key] : undefined), this.spec);
  }

  set(path: string, value: unknown, changer: unknown): void {
    this.replace(withValue(this.spec, path.split('.'), value), changer);
  }

  replace(spec: Spec, changer: unknown): void {
    this.spec = spec;
    for (const watcher of this.#watchers) if (watcher.changer !== changer) watcher.update();
  }

  /** Calls `update` now, and after each change that `changer` did not make itself. */
  watch(changer: unknown, update: () => void): void {
    this.#watchers.push({ changer, update });
    update();
  }

  /** The slot takes the issues at or under its path, unless another's is nearer. It takes none while that is null. */
  addSlot(pathOf: () => string | null, slot: IssueSlot): void {
    this.#slots.set(slot, pathOf);
  }

  showIssues(issues: Issue[]): void {
    const places = [...this.#slots].map(([slot, pathOf]) => ({ slot, path: pathOf(), messages: [] as string[] }));
    // Of two that name the same field, the later one is the repeat.
    const nearestFirst = places.reverse().sort((a, b) => (b.path?.length ?? 0) - (a.path?.length ?? 0));
    for (const { path, message } of issues) {
      const place = nearestFirst.find((at) => at.path === '' || (at.path && `${path}.`.startsWith(`${at.path}.`)));
      place?.messages.push(describe(path.slice(place.path?.length).replace(/^\./, ''), message));
    }
    for (const { slot, messages } of places) slot(messages.join('\n'));
  }
}

/** `rest` is the part of the issue's path that its control does not already stand for. */
function describe(rest: string, message: string): string {
  if (/^\d+$/.test(rest)) return `Entry ${Number(rest) + 1}: ${message}`;
  return /^(?:css|xpath|json|)$/.test(rest) ? message : `${rest}: ${message}`;
}
