import { byId, h, show, type Child } from './dom.js';
import { capitalised, messageOf } from './format.js';

const TOAST_MS = 6000;

/** Gives the value of the button that closed it, or '' for Escape. The browser puts the focus back afterwards. */
export function openDialog(title: string, content: Child, { wide = false } = {}): Promise<string> {
  const form = h('form', { method: 'dialog' }, h('h2', {}, title), content);
  const dialog = h('dialog', { 'aria-label': title, class: wide && 'wide' }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

/** Asks before something that cannot be undone. */
export async function confirmed(action: string, consequence: string): Promise<boolean> {
  const answer = await openDialog(`${action}?`, [
    h('p', {}, consequence),
    h(
      'div',
      { class: 'actions' },
      h('button', { class: 'button', autofocus: true }, 'Go back'),
      h('button', { class: 'button danger', value: 'yes' }, action),
    ),
  ]);
  return answer === 'yes';
}

let toastTimer: ReturnType<typeof setTimeout> | undefined;

export function toast(text: string, tone: 'plain' | 'bad' = 'plain'): void {
  show(byId('toast'), h('p', { class: tone }, text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => show(byId('toast'), null), TOAST_MS);
}

export const toastFailure = (error: unknown): void => toast(capitalised(messageOf(error)), 'bad');
