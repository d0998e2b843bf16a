// A half-filled form is kept in the tab's session storage. A browser may write that to disk, so secrets stay out of it.
import { isSame, recordOf, valueAt, withValue, type Spec } from './spec.js';

const STORED_AS = 'longline.form.';

const SECRET_PATHS = [
  ...['auth', 'body', 'cookies', 'headers', 'proxies', 'render.actions', 'tls'].map((key) => `request.${key}`),
  ...['template.body', 'template.headers', 'plugin.options', 'webhook'],
];
const SECRET_KEYS = new RegExp(`\\b(?:${SECRET_PATHS.map((path) => path.split('.').at(-1)).join('|')})\\b`);

export interface SavedForm {
  spec: Spec;
  notes: Partial<Record<string, string>>;
  dropped: string[];
}

/** With their secrets, for as long as the console stays loaded. */
const inMemory = new Map<string, SavedForm>();

/** In place of a secret it stores what `initial` has there, which the server has masked. */
export function storeForm(name: string, { spec, notes }: SavedForm, initial: Spec): void {
  inMemory.set(name, { spec, notes, dropped: [] });
  const hasRequests = [spec.urls].flat().some((seed) => recordOf(seed).headers ?? recordOf(seed).body);
  const dropped = [...SECRET_PATHS, ...(hasRequests ? ['urls'] : [])].filter(
    (path) => !isSame(valueAt(spec, path), valueAt(initial, path)),
  );
  const saved: SavedForm = {
    spec: dropped.reduce((rest, path) => withValue(rest, path, valueAt(initial, path)), spec),
    notes: { ...notes, ...(SECRET_KEYS.test(notes.specText ?? '') && { specText: undefined }) },
    dropped,
  };
  try {
    sessionStorage.setItem(STORED_AS + name, JSON.stringify(saved));
  } catch {
    sessionStorage.setItem(
      STORED_AS + name,
      JSON.stringify({ spec: initial, notes: {}, dropped: ['the form, which was too large'] }),
    );
  }
}

export function restoreForm(name: string): SavedForm | null {
  return inMemory.get(name) ?? (JSON.parse(sessionStorage.getItem(STORED_AS + name) ?? 'null') as SavedForm | null);
}

export function forgetForm(name: string): void {
  inMemory.delete(name);
  sessionStorage.removeItem(STORED_AS + name);
}
