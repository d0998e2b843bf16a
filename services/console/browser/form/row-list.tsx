// A request for each row of a table, which is pasted from a spreadsheet or a CSV file.
import { useEffect, useState } from 'preact/hooks';
import { toastFailure } from '../core/dialogs.js';
import { counted, messageOf } from '../core/format.js';
import type { View } from '../parts/widgets.js';
import { TextControl, type Form } from './controls.js';
import { useMember } from './draft.js';
import { recordOf } from './spec.js';

type Csv = typeof import('csv-parse/browser/esm/sync');

/** Text that is no table stays in the spec as text, so that it is not lost while it is being typed. */
function readRows({ parse }: Csv, text: string): { rows: unknown; problem?: string } {
  const [heading = ''] = text.trimStart().split('\n', 1);
  const delimiter = ['\t', ';', ','].find((sign) => heading.replace(/"[^"]*"/g, '').includes(sign)) ?? '\t';
  function columns(names: string[]): string[] {
    const repeat = names.find((name, place) => names.indexOf(name) < place);
    if (repeat !== undefined) throw new Error(`two columns are named "${repeat}"`);
    return names;
  }
  try {
    return {
      rows: parse(text, { columns, delimiter, bom: true, trim: true, skip_empty_lines: true, relax_quotes: true }),
    };
  } catch (error) {
    return { rows: text, problem: messageOf(error) };
  }
}

function writeRows(rows: unknown): string {
  if (!Array.isArray(rows)) return String(rows ?? '');
  const names = [...new Set(rows.flatMap((row) => Object.keys(recordOf(row))))];
  const cell = (value: unknown): string => {
    const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
    return /[",;\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return [names, ...rows.map((row) => names.map((name) => recordOf(row)[name]))]
    .map((cells) => cells.map(cell).join(','))
    .join('\n');
}

function RowControls({ draft }: Form): View {
  const [csv, setCsv] = useState<Csv>();
  const rows = draft.get('rows');
  useEffect(() => void import('csv-parse/browser/esm/sync').then(setCsv, toastFailure), []);
  useMember(draft.checks, () => {
    const message = csv && typeof rows === 'string' && readRows(csv, rows).problem;
    return message ? [{ path: 'rows', message }] : [];
  });
  const hint = Array.isArray(rows)
    ? `${counted(rows.length, 'row')}. Their columns come out beside the data.`
    : 'Paste cells or CSV. The first line names the columns.';
  return (
    <div class="stack">
      <TextControl
        draft={draft}
        path="template.url"
        label="URL for each row"
        placeholder="https://shop.example/search?q={{term}}"
        hint="{{term}} stands for the row's value in the column named term."
      />
      {csv && (
        <TextControl
          draft={draft}
          path="rows"
          label="List of rows"
          placeholder={'term,customer\ntea,A'}
          hint={hint}
          rows={5}
          parse={(text) => readRows(csv, text).rows}
          format={writeRows}
        />
      )}
    </div>
  );
}

export function RowList({ draft }: Form): View {
  const [isOpen, setOpen] = useState(false);
  const isUsed = Boolean(draft.get('template') ?? draft.get('rows'));
  return (
    <details
      class="more-settings"
      open={isOpen || isUsed}
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>A page for each row of a list</summary>
      {(isOpen || isUsed) && <RowControls draft={draft} />}
    </details>
  );
}
