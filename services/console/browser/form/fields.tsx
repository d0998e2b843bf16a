import { useRef } from 'preact/hooks';
import type { Issue } from '../../../../packages/contracts/errors.js';
import type { ValueType } from '../../../../packages/contracts/extraction-spec.js';
import { isRecord } from '../parts/values.js';
import { Button, type View } from '../parts/widgets.js';
import { AS_CODE, optionsOf, useIssue, type Form } from './controls.js';
import { useMember } from './draft.js';
import { recordOf, type Spec } from './spec.js';

const SOURCES = ['css', 'xpath', 'json'];

/** How many colours there are for marking a field's matches. */
export const COLOURS = 6;

const TYPES: Record<ValueType, string> = {
  string: 'Text',
  number: 'Number',
  integer: 'Integer',
  price: 'Price',
  date: 'Date',
  url: 'URL',
  json: 'JSON',
};

function sourceOf(selector: string): string {
  if (selector.startsWith('$')) return 'json';
  return /^(?:\.?\/|\.\.|[a-z-]*\(|[\w:*-]+\/)/.test(selector) ? 'xpath' : 'css';
}

/** One line of the editor. `original` holds the settings of its field that it has no input for. */
interface Line {
  id: number;
  name: string;
  selector: string;
  type: string;
  original: unknown;
}

let lastId = 0;

/** Whether the box has the field's attribute, as in `a@href`, or `@href` for the row's own. */
const showsAttr = (field: Spec): boolean => typeof field.css === 'string' || !SOURCES.some((key) => field[key]);

function selectorOf(field: unknown): string {
  if (!isRecord(field)) return String(field ?? '');
  const source = [SOURCES.map((key) => field[key]).find(Boolean)].flat().join(', ');
  return field.attr && showsAttr(field) ? `${source}@${field.attr}` : source;
}

function lineOf(name = '', original: unknown = ''): Line {
  return {
    id: ++lastId,
    name,
    selector: selectorOf(original),
    type: String(recordOf(original).type ?? 'string'),
    original,
  };
}

function fieldOf({ original, type, selector: typed }: Line): unknown {
  const selector = typed.trim();
  const written = recordOf(original);
  const keepsSource = isRecord(original) && selector === selectorOf(original);
  const replaced = keepsSource ? [] : [...SOURCES, ...(showsAttr(written) ? ['attr'] : [])];
  const settings: Spec = Object.fromEntries(
    Object.entries(written).filter(([key]) => key !== 'type' && !replaced.includes(key)),
  );
  if (type !== 'string') settings.type = type;
  if (keepsSource || !selector) return settings;
  return Object.keys(settings).length > 0 ? { [sourceOf(selector)]: selector, ...settings } : selector;
}

const isFilled = ({ name, selector }: Line): boolean => Boolean(name.trim() || selector.trim());

type LineProps = Form & { line: Line; path: string; colour: number; change(line: Line): void; remove(): void };

function FieldLine({ draft, line, path, colour, change, remove }: LineProps): View {
  const [issue, wiring] = useIssue(draft, path);
  const bound = (key: 'name' | 'selector' | 'type') => ({
    value: line[key],
    onInput({ currentTarget }: { currentTarget: { value: string } }): void {
      draft.clearIssue(path);
      change({ ...line, [key]: currentTarget.value });
    },
  });
  return (
    <div class="field-line" data-colour={colour}>
      <input {...AS_CODE} {...bound('name')} aria-label="Field name" placeholder="title" />
      <input
        {...AS_CODE}
        {...bound('selector')}
        {...wiring}
        aria-label="Selector"
        placeholder={isRecord(line.original) && !selectorOf(line.original) ? 'The row itself' : 'h1, or a@href'}
      />
      <select {...bound('type')} aria-label="Type">
        {optionsOf(Object.entries(TYPES))}
      </select>
      <Button work={remove} class="button quiet" aria-label="Remove field">
        ×
      </Button>
      {issue}
    </div>
  );
}

/** The fields of the rule at `rule`, which is a path. */
export function FieldsEditor({ draft, rule }: Form & { rule: string }): View {
  const path = `${rule}.fields`;
  const element = useRef<HTMLDivElement>(null);
  // Lines that are half written outlive a change to another part of the spec.
  const { current: state } = useRef({ fields: null as unknown, lines: [] as Line[] });
  if (state.fields !== draft.get(path)) {
    state.fields = draft.get(path);
    state.lines = Object.entries(recordOf(state.fields)).map(([name, field]) => lineOf(name, field));
  }
  if (state.lines.length === 0) state.lines = [lineOf()];
  const filled = state.lines.filter(isFilled);

  function save(lines: Line[]): void {
    const entries = lines.filter(isFilled).map((line) => [line.name.trim(), fieldOf(line)]);
    Object.assign(state, { lines, fields: entries.length > 0 ? Object.fromEntries(entries) : undefined });
    draft.set(path, state.fields);
  }

  // The server cannot see a repeat, since a JSON object holds each name once.
  const isRepeat = (line: Line): boolean => filled.find(({ name }) => name.trim() === line.name.trim()) !== line;
  function pathOf(line: Line): string {
    if (filled.length === 0 && line === state.lines[0]) return path;
    return isFilled(line) && !isRepeat(line) ? `${path}.${line.name.trim()}` : `${path}#${line.id}`;
  }
  useMember(draft.checks, (): Issue[] =>
    filled.flatMap((line) => {
      const message = line.name.trim() ? isRepeat(line) && 'two fields have this name' : 'the field needs a name';
      return message ? { path: pathOf(line), message } : [];
    }),
  );

  function add(): void {
    save([...state.lines, lineOf()]);
    // After the line has been drawn.
    queueMicrotask(() => element.current?.querySelector<HTMLElement>('.field-line:last-child input')?.focus());
  }

  const colourOf = (line: Line): number => Object.keys(recordOf(state.fields)).indexOf(line.name.trim()) % COLOURS;
  return (
    <div class="fields" ref={element} tabindex={-1}>
      <div class="field-line heads" aria-hidden="true">
        <span>Field</span>
        <span>Selector</span>
        <span>Type</span>
      </div>
      <div class="field-lines">
        {state.lines.map((line) => (
          <FieldLine
            key={line.id}
            draft={draft}
            line={line}
            path={pathOf(line)}
            colour={colourOf(line)}
            change={(changed) => save(state.lines.map((other) => (other.id === line.id ? changed : other)))}
            remove={() => save(state.lines.filter(({ id }) => id !== line.id))}
          />
        ))}
      </div>
      <Button work={add}>Add a field</Button>
    </div>
  );
}
