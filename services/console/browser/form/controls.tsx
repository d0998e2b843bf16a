import { useId, useRef, useState } from 'preact/hooks';
import { isRecord } from '../parts/values.js';
import type { Parent, View } from '../parts/widgets.js';
import { useMember, type Draft } from './draft.js';
import { isSame } from './spec.js';

export interface Form {
  draft: Draft;
}

export interface Setting extends Form {
  /** In the spec, and in the issues that the control shows. */
  path: string;
  label: string;
  hint?: string;
  placeholder?: string;
}

export type Entries = [value: string, text: string][];

interface Wiring {
  id: string;
  'aria-describedby': string;
  'aria-invalid': true | undefined;
}

export const AS_CODE = { class: 'code', spellcheck: false, autocapitalize: 'off', autocomplete: 'off' } as const;

/** The place under an input for what is wrong with it, and the attributes that tie the input to it. */
export function useIssue(draft: Draft, path: string): [issue: View, wiring: Wiring] {
  const id = useId();
  const message = draft.issueAt(path);
  useMember(draft.slots, { path });
  const wiring = { id, 'aria-describedby': `${id}-issue ${id}-hint`, 'aria-invalid': Boolean(message) || undefined };
  return [
    <p class="issue" id={`${id}-issue`}>
      {message}
    </p>,
    wiring,
  ];
}

type LabelledProps = Setting & { isCheck?: boolean; input(wiring: Wiring & { placeholder?: string }): View };

export function Labelled({ draft, path, label, hint, placeholder, isCheck, input }: LabelledProps): View {
  const [issue, wiring] = useIssue(draft, path);
  return (
    <div class={isCheck ? 'control check' : 'control'} onInput={() => draft.clearIssue(path)}>
      <label for={wiring.id}>{label}</label>
      {input({ ...wiring, placeholder })}
      {issue}
      {hint && (
        <p class="hint" id={`${wiring.id}-hint`}>
          {hint}
        </p>
      )}
    </div>
  );
}

export const Pair = ({ children }: Parent): View => <div class="pair">{children}</div>;

export const optionsOf = (entries: Entries): View =>
  entries.map(([value, text]) => <option value={value}>{text}</option>);

const textOf = (value: unknown): string =>
  typeof value === 'object' && value ? JSON.stringify(value) : String(value ?? '');

interface Reading {
  parse?(text: string): unknown;
  format?(value: unknown): string;
  /** Makes it a text area. */
  rows?: number;
  isProse?: boolean;
}

/** What was typed stays as it was typed, until the value is changed from elsewhere. */
export function TextControl({ parse = String, format = textOf, rows, isProse, ...setting }: Setting & Reading): View {
  const { draft, path } = setting;
  const [typed, setTyped] = useState<{ text: string; value: unknown }>();
  const shown = typed && isSame(typed.value, draft.get(path)) ? typed.text : format(draft.get(path));
  function onInput({ currentTarget: { value: text } }: { currentTarget: { value: string } }): void {
    const value = text.trim() ? parse(rows ? text : text.trim()) : undefined;
    setTyped({ text, value });
    draft.set(path, value);
  }
  const attributes = { ...(isProse ? { autocomplete: 'off' } : AS_CODE), value: shown, onInput };
  return (
    <Labelled
      {...setting}
      input={(wiring) =>
        rows ? <textarea {...wiring} {...attributes} rows={rows} wrap="off" /> : <input {...wiring} {...attributes} />
      }
    />
  );
}

/** Text that is no number goes to the server as it is, to be refused by name. */
export const NumberControl = (setting: Setting): View => (
  <TextControl {...setting} isProse parse={(text) => (isFinite(+text) ? +text : text)} />
);

/** An entry that is an object is shown as a line of JSON, and read back from it. */
function readLine(line: string): unknown {
  try {
    return line.startsWith('{"') ? JSON.parse(line) : line;
  } catch {
    return line;
  }
}

export const LinesControl = ({
  separator = /\n/,
  ...setting
}: Setting & { rows: number; separator?: RegExp }): View => (
  <TextControl
    {...setting}
    parse={(text) =>
      text
        .split(separator)
        .flatMap((line) => line.trim() || [])
        .map(readLine)
    }
    format={(value) => [value].flat().map(textOf).join('\n')}
  />
);

/** People write `*.png, *.jpg` too. A comma in braces, or before anything but a glob's start, is part of the glob. */
export const GlobsControl = (setting: Setting): View => (
  <LinesControl {...setting} rows={2} separator={/\n|, *(?=[*/{])(?![^{\n]*})/} />
);

type SelectProps = Setting & { entries: Entries; value?: string; choose?(value: string): void };

/** The first entry is the default. With `value` and `choose` it stands for something other than the value at its path. */
export function SelectControl({ entries, value, choose, ...setting }: SelectProps): View {
  const { draft, path } = setting;
  const first = entries[0]?.[0];
  const set = choose ?? ((chosen: string): void => draft.set(path, chosen === first ? undefined : chosen));
  return (
    <Labelled
      {...setting}
      input={(wiring) => (
        <select
          {...wiring}
          value={value ?? textOf(draft.get(path) ?? first)}
          onInput={({ currentTarget }) => set(currentTarget.value)}
        >
          {optionsOf(entries)}
        </select>
      )}
    />
  );
}

/** `on` and `off` are what it writes; undefined leaves the key out, and so is the default. */
export function CheckControl({ on, off, ...setting }: Setting & { on?: unknown; off?: false }): View {
  const { draft, path } = setting;
  const value = draft.get(path);
  // Ticking it again brings back the options that it had.
  const lastOn = useRef(on);
  if (isRecord(value)) lastOn.current = value;
  return (
    <Labelled
      {...setting}
      isCheck
      input={(wiring) => (
        <input
          {...wiring}
          type="checkbox"
          checked={value === undefined ? on === undefined : Boolean(value)}
          onInput={({ currentTarget }) => draft.set(path, currentTarget.checked ? lastOn.current : off)}
        />
      )}
    />
  );
}

/** A box for something that is no part of the spec. Its text is the draft's note of that path. */
export function NoteControl({ initial = '', ...setting }: Setting & { initial?: string }): View {
  const { draft, path } = setting;
  return (
    <Labelled
      {...setting}
      input={(wiring) => (
        <input
          {...wiring}
          {...AS_CODE}
          value={draft.notes[path] ?? initial}
          onInput={({ currentTarget }) => draft.note({ [path]: currentTarget.value })}
        />
      )}
    />
  );
}
