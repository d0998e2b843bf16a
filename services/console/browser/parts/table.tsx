import { useState } from 'preact/hooks';
import { Button, Muted, type View } from './widgets.js';

export interface Column<Row> {
  title: string;
  cell(row: Row): View;
  /** A class: `number` aligns right, and `lead` takes a line of its own at phone width. */
  kind?: string;
}

interface TableProps<Row> {
  label: string;
  rows: Row[];
  keyOf(row: Row): string;
  columns: Column<Row>[];
  /** For scraped values, of which there may be more than fit: such a table can scroll sideways. */
  isData?: boolean;
}

export const Table = <Row,>({ label, rows, keyOf, columns, isData }: TableProps<Row>): View => (
  <div class="table-frame" role="group" aria-label={`${label} table`} tabindex={isData ? 0 : -1}>
    <table class={isData ? 'data' : 'stacks'}>
      <thead>
        <tr>
          {columns.map(({ title, kind }) => (
            <th key={kind + title} scope="col" class={kind}>
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map(({ title, kind, cell }) => (
              <td key={kind + title} class={kind} data-label={title}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </div>
);

/** The places that a reader has paged through, since a cursor leads only forwards. */
export interface Trail<Place> {
  place: Place;
  passed: Place[];
  go(passed: Place[]): void;
}

/** It starts again from `first` when the filter changes. */
export function useTrail<Place>(first: Place, filter = ''): Trail<Place> {
  const [state, setState] = useState({ filter, passed: [] as Place[] });
  const passed = state.filter === filter ? state.passed : [];
  return { place: passed.at(-1) ?? first, passed, go: (to) => setState({ filter, passed: to }) };
}

export function Pager<Place>({
  trail: { passed, go },
  next,
  summary,
}: {
  trail: Trail<Place>;
  next: Place | null;
  summary?: string;
}): View {
  if (next === null && passed.length === 0) return null;
  // A button that is really disabled would drop the keyboard's focus on the last page.
  const step = (label: string, to: Place[] | null): View => (
    <Button work={() => to && go(to)} aria-disabled={!to || undefined}>
      {label}
    </Button>
  );
  return (
    <footer class="pager">
      <Muted>{summary ?? `Page ${passed.length + 1}`}</Muted>
      {step('Previous', passed.length > 0 ? passed.slice(0, -1) : null)}
      {step('Next', next === null ? null : [...passed, next])}
    </footer>
  );
}
