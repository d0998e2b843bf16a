import type { Issue } from '../../../../packages/contracts/errors.js';
import type { ValueType } from '../../../../packages/contracts/extraction-spec.js';
import { h } from '../core/dom.js';
import { isRecord } from '../parts/values.js';
import { button } from '../parts/widgets.js';
import { AS_CODE, issueUnder, options } from './controls.js';
import type { Draft, Spec } from './draft.js';

const PATH = 'extract.fields';
const SOURCES = ['css', 'xpath', 'json'];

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

/** One line of the editor. It keeps the settings of its field that it has no input for. */
class FieldLine {
  readonly name = h('input', { ...AS_CODE, 'aria-label': 'Field name', placeholder: 'title' });
  readonly selector = h('input', { ...AS_CODE, 'aria-label': 'Selector', placeholder: 'h1, or a@href' });
  readonly type = h('select', { 'aria-label': 'Type' }, options(Object.entries(TYPES)));
  readonly issue = issueUnder(this.selector);
  readonly #written: Spec;
  readonly #shownSelector: string;

  constructor(
    name: string,
    private readonly original: unknown,
  ) {
    this.#written = isRecord(original) ? original : {};
    const source = isRecord(original) ? SOURCES.map((key) => original[key]).find(Boolean) : original;
    this.name.value = name;
    this.selector.value = this.#shownSelector = [source].flat().join(', ');
    this.type.value = String(this.#written.type ?? 'string');
  }

  get key(): string {
    return this.name.value.trim();
  }

  get isBlank(): boolean {
    return !this.key && !this.selector.value.trim();
  }

  get field(): unknown {
    const selector = this.selector.value.trim();
    const keepsSource = isRecord(this.original) && selector === this.#shownSelector;
    const kept = Object.entries(this.#written).filter(
      ([key]) => key !== 'type' && (keepsSource || !SOURCES.includes(key)),
    );
    const type = this.type.value === 'string' ? {} : { type: this.type.value || this.#written.type };
    const settings = { ...Object.fromEntries(kept), ...type };
    if (keepsSource || !selector) return settings;
    return Object.keys(settings).length > 0 ? { [sourceOf(selector)]: selector, ...settings } : selector;
  }
}

export function fieldsEditor(draft: Draft): { element: HTMLElement; problems(): Issue[] } {
  const list = h('div', { class: 'field-lines' });
  let lines: FieldLine[] = [];
  let shown: unknown = Symbol('nothing yet');
  const filled = (): FieldLine[] => lines.filter(({ isBlank }) => !isBlank);

  function save(): void {
    const entries = filled().map(({ key, field }) => [key, field]);
    shown = entries.length > 0 ? Object.fromEntries(entries) : undefined;
    draft.set(PATH, shown, list);
  }

  function addLine(name = '', field: unknown = ''): FieldLine {
    const line = new FieldLine(name, field);
    const removeLine = (): void => {
      lines = lines.filter((other) => other !== line);
      element.remove();
      if (lines.length === 0) addLine();
      add.focus();
      save();
    };
    const remover = button('×', removeLine, { class: 'button quiet', 'aria-label': 'Remove field' });
    const parts = [line.name, line.selector, line.type, remover, line.issue.element];
    const element = h('div', { class: 'field-line', input: save }, parts);
    draft.addSlot(() => {
      if (line.isBlank) return line === lines[0] ? PATH : null;
      return lines.includes(line) ? `${PATH}.${line.key}` : null;
    }, line.issue.slot);
    lines.push(line);
    list.append(element);
    return line;
  }

  const add = button('Add a field', () => addLine().name.focus());
  draft.watch(list, () => {
    const fields = draft.get(PATH);
    // Lines that are half written outlive a change to another part of the spec.
    if (fields === shown) return;
    shown = fields;
    lines = [];
    list.replaceChildren();
    for (const [name, field] of Object.entries(isRecord(fields) ? fields : {})) addLine(name, field);
    if (lines.length === 0) addLine();
  });

  function problems(): Issue[] {
    if (isRecord(draft.get('extract')) && !draft.get(PATH)) return [{ path: PATH, message: 'name at least one field' }];
    // The server cannot see a repeat, since a JSON object holds each name once.
    return filled().flatMap(({ key }, place, all) => {
      const isRepeat = all.findIndex((other) => other.key === key) < place;
      const message = key ? isRepeat && 'two fields have this name' : 'the field needs a name';
      return message ? { path: `${PATH}.${key}`, message } : [];
    });
  }

  const heads = ['Field', 'Selector', 'Type'].map((text) => h('span', {}, text));
  const head = h('div', { class: 'field-line heads', 'aria-hidden': 'true' }, heads);
  return { element: h('div', { class: 'fields' }, head, list, add), problems };
}
