import { useLayoutEffect, useMemo } from 'preact/hooks';
import type { Issue } from '../../../../packages/contracts/errors.js';
import { useRedraw } from '../core/shared.js';
import { isSame, valueAt, withValue, type Spec } from './spec.js';
import { forgetForm, restoreForm, storeForm, type SavedForm } from './storage.js';

/** The spec being written. The controls and the JSON editor are two views of it, so neither loses what the other set. */
export class Draft {
  spec: Spec;
  /** What the form holds besides the spec. */
  notes: SavedForm['notes'];
  /** The paths whose values a reload has not kept. */
  readonly dropped: string[];
  /** The paths of the controls in sight. Each takes the issues at or under it, unless another's is nearer. */
  readonly slots = new Set<{ path: string }>();
  /** For what the server cannot see, or should not be asked. */
  readonly checks = new Set<() => Issue[] | Promise<Issue[]>>();
  #issues = new Map<string, string[]>();

  constructor(
    private readonly name: string,
    private readonly initial: Spec,
    private readonly redraw: () => void,
  ) {
    ({
      spec: this.spec,
      notes: this.notes,
      dropped: this.dropped,
    } = restoreForm(name) ?? { spec: initial, notes: {}, dropped: [] });
  }

  get(path: string): unknown {
    return valueAt(this.spec, path);
  }

  set(path: string, value: unknown): void {
    this.replace(withValue(this.spec, path, value));
  }

  /** Text in the JSON box gives way to a change that was made elsewhere. */
  replace(spec: Spec, specText?: string): void {
    for (const path of this.#issues.keys()) {
      if (!isSame(valueAt(spec, path), this.get(path)) || !path) this.#issues.delete(path);
    }
    this.spec = spec;
    this.note({ specText });
  }

  note(notes: SavedForm['notes']): void {
    this.notes = { ...this.notes, ...notes };
    storeForm(this.name, this, this.initial);
    this.redraw();
  }

  /** It has been sent, or given up. */
  forget(): void {
    forgetForm(this.name);
  }

  clear(): void {
    this.notes = {};
    this.dropped.length = 0;
    this.#issues.clear();
    this.replace(this.initial);
  }

  issueAt(path: string): string {
    return this.#issues.get(path)?.join('\n') ?? '';
  }

  clearIssue(path: string): void {
    if (this.#issues.delete(path)) this.redraw();
  }

  showIssues(issues: Issue[]): void {
    const nearestFirst = [...this.slots].map(({ path }) => path).sort((a, b) => b.length - a.length);
    this.#issues = new Map();
    for (const { path, message } of issues) {
      const slot = nearestFirst.find((at) => `${path}.`.startsWith(`${at}.`)) ?? '';
      const text = describe(path.slice(slot.length).replace(/^\./, ''), message);
      this.#issues.set(slot, [...(this.#issues.get(slot) ?? []), text]);
    }
    this.redraw();
  }
}

/** `rest` is the part of the issue's path that its control does not already stand for. */
function describe(rest: string, message: string): string {
  if (/^\d+$/.test(rest)) return `Entry ${Number(rest) + 1}: ${message}`;
  return /^(?:css|xpath|json|)$/.test(rest) ? message : `${rest}: ${message}`;
}

/** Any form outlives a reload. One that started empty also outlives a look at another page. */
export function useDraft(name: string, initial: Spec = {}): Draft {
  const redraw = useRedraw();
  const draft = useMemo(() => new Draft(name, initial, redraw), [name]);
  useLayoutEffect(() => () => void (isSame(initial, {}) || draft.forget()), [draft]);
  return draft;
}

/** Adds to a set for as long as the component is shown. */
export function useMember<Member>(members: Set<Member>, member: Member): void {
  useLayoutEffect(() => {
    members.add(member);
    return () => void members.delete(member);
  });
}
