import { h, type Child } from '../core/dom.js';
import { button, muted } from './widgets.js';

export interface Column<Row> {
  title: string;
  cell(row: Row): Child;
  /** A class: `number` aligns right, and `lead` takes a line of its own at phone width. */
  kind?: string;
}

interface Table<Row> {
  label: string;
  rows: Row[];
  keyOf(row: Row): string;
  columns: Column<Row>[];
  /** At phone width a row becomes a block of labelled values, unless the table scrolls sideways. */
  scrolls?: boolean;
}

export function table<Row>({ label, rows, keyOf, columns, scrolls }: Table<Row>): Child {
  const head = columns.map(({ title, kind }) => h('th', { scope: 'col', class: kind, key: title }, title));
  const body = rows.map((row) => {
    const cells = columns.map(({ title, kind, cell }) =>
      h('td', { class: kind, key: title, 'data-label': title }, cell(row)),
    );
    return h('tr', { key: keyOf(row) }, cells);
  });
  return h(
    'div',
    { class: 'table-frame', role: 'group', 'aria-label': `${label} table`, tabindex: scrolls ? 0 : -1 },
    h('table', { class: scrolls ? 'data' : 'stacks' }, h('thead', {}, h('tr', {}, head)), h('tbody', {}, body)),
  );
}

/** The places that a reader has paged through, since a cursor leads only forwards. */
export class Pager<Place> {
  #trail: Place[] = [];

  constructor(
    private readonly first: Place,
    private readonly refresh: () => Promise<void>,
  ) {}

  get place(): Place {
    return this.#trail.at(-1) ?? this.first;
  }

  get pagesBefore(): number {
    return this.#trail.length;
  }

  restart(): Promise<void> {
    return this.#go([]);
  }

  view(next: Place | null, summary = `Page ${this.pagesBefore + 1}`): Child {
    const trail = this.#trail;
    if (next === null && trail.length === 0) return null;
    // A button that is really disabled would drop the keyboard's focus on the last page.
    const step = (label: string, to: Place[] | null): Child =>
      button(label, () => to && this.#go(to), { 'aria-disabled': !to && 'true' });
    return h(
      'footer',
      { class: 'pager' },
      muted(summary),
      step('Previous', trail.length > 0 ? trail.slice(0, -1) : null),
      step('Next', next === null ? null : [...trail, next]),
    );
  }

  #go(trail: Place[]): Promise<void> {
    this.#trail = trail;
    return this.refresh();
  }
}
