import { h, type Attributes, type Child } from '../core/dom.js';
import { messageOf } from '../core/format.js';
import { isRecord } from '../parts/values.js';
import type { Draft, IssueSlot } from './draft.js';

type Input = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

interface Labels {
  label: string;
  hint?: string;
  placeholder?: string;
}

interface Setting extends Labels {
  path: string;
}

export const AS_CODE: Attributes = { class: 'code', spellcheck: 'false', autocapitalize: 'off', autocomplete: 'off' };

let lastId = 0;

/** The place under an input for what is wrong with it. */
export function issueUnder(input: Input): { element: HTMLElement; slot: IssueSlot } {
  const element = h('p', { class: 'issue', id: `issue-${++lastId}` });
  input.setAttribute('aria-describedby', `${element.id} ${input.getAttribute('aria-describedby') ?? ''}`.trim());
  const slot = (message: string): void => {
    element.textContent = message;
    input.ariaInvalid = message ? 'true' : null;
  };
  input.addEventListener('input', () => slot(''));
  return { element, slot };
}

export function labelled(
  input: Input,
  { label, hint, placeholder }: Labels,
): { element: HTMLElement; slot: IssueSlot } {
  input.id = `control-${++lastId}`;
  if (placeholder) input.setAttribute('placeholder', placeholder);
  if (hint) input.setAttribute('aria-describedby', `${input.id}-hint`);
  const issue = issueUnder(input);
  const element = h(
    'div',
    { class: input.type === 'checkbox' ? 'control check' : 'control' },
    h('label', { for: input.id }, label),
    input,
    issue.element,
    hint && h('p', { class: 'hint', id: `${input.id}-hint` }, hint),
  );
  return { element, slot: issue.slot };
}

function bind(
  draft: Draft,
  setting: Setting,
  input: Input,
  read: () => unknown,
  write: (value: unknown) => void,
): Child {
  const { element, slot } = labelled(input, setting);
  draft.addSlot(() => (element.closest('[hidden]') ? null : setting.path), slot);
  draft.watch(input, () => write(draft.get(setting.path)));
  input.addEventListener('input', () => draft.set(setting.path, read(), input));
  return element;
}

const textOf = (value: unknown): string => (typeof value === 'object' ? JSON.stringify(value) : String(value ?? ''));

function bindText(draft: Draft, setting: Setting, input: Input, parse: (text: string) => unknown): Child {
  const read = (): unknown => (input.value.trim() ? parse(input.value.trim()) : undefined);
  return bind(draft, setting, input, read, (value) => (input.value = textOf(value)));
}

export const textControl = (draft: Draft, setting: Setting, attributes = AS_CODE): Child =>
  bindText(draft, setting, h('input', attributes), (text) => text);

/** Text that is no number goes to the server as it is, to be refused by name. */
export const numberControl = (draft: Draft, setting: Setting): Child =>
  bindText(draft, setting, h('input', { inputmode: 'numeric' }), (text) => (isFinite(+text) ? +text : text));

export const options = (entries: [value: string, text: string][]): Child =>
  entries.map(([value, text]) => h('option', { value }, text));

/** The first option is the default. */
export function selectControl(draft: Draft, setting: Setting, entries: [value: string, text: string][]): Child {
  const select = h('select', {}, options(entries));
  const read = (): unknown => (select.selectedIndex > 0 ? select.value : undefined);
  return bind(draft, setting, select, read, (value) => (select.value = textOf(value ?? entries[0]?.[0])));
}

export function linesControl(draft: Draft, setting: Setting, rows: number): Child {
  const area = h('textarea', { ...AS_CODE, rows, wrap: 'off' });
  const read = (): unknown => {
    const lines = area.value.split('\n').flatMap((line) => line.trim() || []);
    return lines.length > 0 ? lines : undefined;
  };
  return bind(draft, setting, area, read, (value) => (area.value = [value].flat().map(textOf).join('\n')));
}

/** `on` and `off` are what it writes; undefined leaves the key out, and so is the default. */
export function checkControl(draft: Draft, setting: Setting, { on, off }: { on?: unknown; off?: false }): Child {
  const box = h('input', { type: 'checkbox' });
  let lastOn = on;
  const read = (): unknown => (box.checked ? lastOn : off);
  return bind(draft, setting, box, read, (value) => {
    box.checked = value === undefined ? on === undefined : Boolean(value);
    // Ticking it again brings back the options that it had.
    if (isRecord(value)) lastOn = value;
  });
}

/** The whole spec as text. It takes the issues that no other control stands for. */
export function jsonControl(draft: Draft): { element: HTMLElement; problem(): string } {
  const area = h('textarea', { ...AS_CODE, rows: 14, wrap: 'off' });
  const hint = 'Every setting can be written here: headers, logins, outputs, a webhook. The form follows it.';
  const { element, slot } = labelled(area, { label: 'Spec as JSON', hint });
  let problem = '';
  draft.addSlot(() => '', slot);
  draft.watch(area, () => {
    area.value = JSON.stringify(draft.spec, null, 2);
    slot((problem = ''));
  });
  area.addEventListener('input', () => {
    try {
      const spec: unknown = JSON.parse(area.value);
      problem = isRecord(spec) ? '' : 'The spec must be a JSON object.';
      if (isRecord(spec)) draft.replace(spec, area);
    } catch (error) {
      problem = `Not valid JSON: ${messageOf(error)}`;
    }
    slot(problem);
  });
  return { element, problem: () => problem };
}
