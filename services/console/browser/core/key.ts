// The key lives as long as the browser's tab, and travels only in a header.
import { openDialog } from './dialogs.js';
import { byId, h } from './dom.js';
import { capitalised } from './format.js';

const STORED_AS = 'longline.key';

let asking: Promise<void> | undefined;

export const currentKey = (): string | null => sessionStorage.getItem(STORED_AS);

async function prompt(refusal: string): Promise<void> {
  const input = h('input', {
    id: 'key',
    type: 'password',
    required: true,
    autofocus: true,
    autocomplete: 'current-password',
    pattern: '[ -~\\xa0-\\xff]+',
    title: 'A key holds only Latin-1 characters.',
  });
  const content = [
    h('p', {}, 'This server needs one of the keys in ', h('code', {}, 'LONGLINE_API_KEYS'), '.'),
    h(
      'div',
      { class: 'control' },
      h('label', { for: 'key' }, 'API key'),
      input,
      currentKey() !== null && h('p', { class: 'issue', role: 'alert' }, capitalised(refusal)),
      h('p', { class: 'hint' }, 'It is kept until this tab is closed.'),
    ),
    h('div', { class: 'actions' }, h('button', { class: 'button primary', value: 'given' }, 'Continue')),
  ];
  // Nothing can be shown without a key, so Escape only asks again.
  while ((await openDialog('Enter your key', content)) !== 'given');
  sessionStorage.setItem(STORED_AS, input.value.trim());
  byId('forget-key').hidden = false;
}

/** All the requests that were refused wait for the same answer. */
export function askForKey(refusal: string): Promise<void> {
  return (asking ??= prompt(refusal).finally(() => (asking = undefined)));
}

export function offerToForgetKey(): void {
  const button = byId('forget-key');
  button.hidden = currentKey() === null;
  button.addEventListener('click', () => {
    sessionStorage.removeItem(STORED_AS);
    location.reload();
  });
}
