import { percentEncodeAfterEncoding } from '@exodus/bytes/whatwg.js';
import { decodeHTML } from 'entities';
import { Parser } from 'htmlparser2';

const NOT_SUBMITTED = ['button', 'reset', 'file', 'image'];
/** The characters from 0x20 to 0x7E that a form escapes. */
const FORM_ESCAPES = ' !"#$%&\'()+,/:;<=>?@[\\]^`{|}~';

export interface HtmlForm {
  action: URL | null;
  /** What the form sends if it is left as it is and its first button is pressed. */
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
}

/** The page's forms. It reads tags as they come and builds no tree, since it runs on the thread that fetches. */
export function readForms(html: string, url: URL): HtmlForm[] {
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
  for (const [form, { action }] of forms) form.action = action?.trim() ? URL.parse(action, baseUrl.href) : new URL(url);
  const pressed = new Set<HtmlForm>();
  for (const { owner, name, type, value } of controls) {
    const form = typeof owner === 'string' ? byId.get(owner) : owner;
    if (!form || (type === 'submit' && pressed.has(form))) continue;
    if (type === 'submit') pressed.add(form);
    if (type === 'password') form.passwords += 1;
    form.names.add(name);
    if (name && value !== null) form.values.push([name, type === 'select' ? value.trim() : value]);
  }
  return [...forms.keys()];
}

function controlOf(tag: string, attributes: Record<string, string>, open: HtmlForm | null): Control | null {
  if (!['input', 'button', 'select', 'textarea'].includes(tag) || 'disabled' in attributes) return null;
  const type = attributes.type?.toLowerCase() ?? (tag === 'button' ? 'submit' : tag);
  const control = { owner: attributes.form ?? open, name: attributes.name ?? '', type };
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
