import { percentEncodeAfterEncoding } from '@exodus/bytes/whatwg.js';
import { decodeHTML } from 'entities';
import { Parser } from 'htmlparser2';
import { groupBy } from '../../runtime/collections.js';

const NOT_SUBMITTED = ['button', 'reset', 'file', 'image'];
const BUTTONS = ['submit', 'image', 'button'];
/** The characters from 0x20 to 0x7E that a form escapes. */
const FORM_ESCAPES = ' !"#$%&\'()+,/:;<=>?@[\\]^`{|}~';

export interface HtmlForm {
  action: URL | null;
  /** What the form sends if it is left as it is and one button is pressed. */
  values: [string, string][];
  names: Set<string>;
  passwords: number;
}

interface Control {
  owner: HtmlForm | string | null;
  name: string;
  type: string;
  /** Null when it sends nothing. */
  value: string | null;
  /** A button's own `formaction`. */
  action?: string;
}

/** The button that `fields` names. Or else the first after the password, since one form may hold a search box too. */
function pressedButton(controls: Control[], fields: Record<string, string>): Control | undefined {
  const isGiven = (name: string): boolean => Object.hasOwn(fields, name);
  const buttons = controls.filter(({ type }) => BUTTONS.includes(type));
  const named = buttons.filter(({ name, type }) => isGiven(name) || (type === 'image' && isGiven(`${name}.x`)));
  if (named.length > 0) return named.find(({ name, value }) => value === fields[name]) ?? named[0];
  const submits = ({ type }: Control): boolean => type === 'submit' || type === 'image';
  const passwordAt = controls.findIndex(({ type }) => type === 'password');
  return controls.slice(passwordAt + 1).find(submits) ?? buttons.find(submits);
}

function valuesOf({ name, type, value }: Control): [string, string][] {
  if (type === 'image') return ['x', 'y'].map((axis) => [name ? `${name}.${axis}` : axis, '1']);
  return name && value !== null ? [[name, type === 'select' ? value.trim() : value]] : [];
}

/**
 * The page's forms, for one who fills in `fields`. It reads tags as they come and builds no tree, since it runs on the
 * thread that fetches.
 */
export function readForms(html: string, url: URL, fields: Record<string, string> = {}): HtmlForm[] {
  const forms = new Map<HtmlForm, Record<string, string>>();
  const controls: Control[] = [];
  let base: string | undefined;
  let open: HtmlForm | null = null;
  let select: Control | null = null;
  /** The control whose value is the text that follows. */
  let reading: Control | null = null;
  const parser = new Parser({
    onopentag(tag, attributes) {
      reading = null;
      if (tag === 'base') base ??= attributes.href;
      if (tag === 'form') forms.set((open = { action: null, values: [], names: new Set(), passwords: 0 }), attributes);
      if (tag === 'option' && select && (select.value === null || 'selected' in attributes)) {
        select.value = attributes.value ?? '';
        if (attributes.value === undefined) reading = select;
      }
      const control = controlOf(tag, attributes, open);
      if (control) controls.push(control);
      if (tag === 'select') select = control;
      if (tag === 'textarea') reading = control;
    },
    ontext(text) {
      // The parser leaves a textarea's character references as they are.
      if (reading) reading.value += reading.type === 'textarea' ? decodeHTML(text) : text;
    },
    onclosetag(tag, isImplied) {
      reading = null;
      // In a browser, a form whose parent has closed still owns the controls that follow.
      if (tag === 'form' && !isImplied) open = null;
    },
  });
  parser.end(html);
  const baseUrl = URL.parse(base ?? '', url.href) ?? url;
  const byId = new Map([...forms].map(([form, { id }]) => [id, form]));
  const controlsOf = groupBy(controls, ({ owner }) => (typeof owner === 'string' ? byId.get(owner) : owner));
  for (const [form, attributes] of forms) {
    const own = controlsOf.get(form) ?? [];
    const pressed = pressedButton(own, fields);
    const action = pressed?.action ?? attributes.action;
    form.action = action?.trim() ? URL.parse(action, baseUrl.href) : new URL(url);
    form.passwords = own.filter(({ type }) => type === 'password').length;
    form.names = new Set(own.map(({ name }) => name));
    form.values = own.filter((control) => control === pressed || !BUTTONS.includes(control.type)).flatMap(valuesOf);
  }
  return [...forms.keys()];
}

function controlOf(tag: string, attributes: Record<string, string>, open: HtmlForm | null): Control | null {
  if (!['input', 'button', 'select', 'textarea'].includes(tag) || 'disabled' in attributes) return null;
  const type = attributes.type?.toLowerCase() ?? (tag === 'button' ? 'submit' : tag);
  const control = { owner: attributes.form ?? open, name: attributes.name ?? '', type, action: attributes.formaction };
  if (tag === 'select' || NOT_SUBMITTED.includes(type)) return { ...control, value: null };
  if (type !== 'checkbox' && type !== 'radio') return { ...control, value: attributes.value ?? '' };
  return { ...control, value: 'checked' in attributes ? (attributes.value ?? 'on') : null };
}

/** As `application/x-www-form-urlencoded`, in the encoding of the form's page. */
export function encodeForm(values: [string, string][], pageEncoding: string): string {
  const encoding = pageEncoding.startsWith('utf-16') ? 'utf-8' : pageEncoding;
  const escape = (text: string): string => percentEncodeAfterEncoding(encoding, text, FORM_ESCAPES, true);
  return values.map((pair) => pair.map(escape).join('=')).join('&');
}
