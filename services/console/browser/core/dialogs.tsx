import { render, type ComponentChildren } from 'preact';
import { capitalised, messageOf } from './format.js';
import { Shared } from './shared.js';

const TOAST_MS = 6000;

/** Gives the value of the button that closed it, or '' for Escape. The browser puts the focus back afterwards. */
export function openDialog(title: string, content: ComponentChildren, { wide = false } = {}): Promise<string> {
  const dialog = Object.assign(document.createElement('dialog'), { ariaLabel: title, className: wide ? 'wide' : '' });
  document.body.append(dialog);
  render(
    <form method="dialog">
      <h2>{title}</h2>
      {content}
    </form>,
    dialog,
  );
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      render(null, dialog);
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

/** Asks before something that cannot be undone, or is unlikely to be meant. */
export async function confirmed(action: string, consequence: string): Promise<boolean> {
  const content = (
    <>
      <p>{consequence}</p>
      <div class="actions">
        <button class="button" autofocus>
          Go back
        </button>
        <button class="button danger" value="yes">
          {action}
        </button>
      </div>
    </>
  );
  return (await openDialog(`${action}?`, content)) === 'yes';
}

export const lastToast = new Shared<{ text: string; tone: string } | null>(null);
let toastTimer: ReturnType<typeof setTimeout> | undefined;

export function toast(text: string, tone: 'plain' | 'bad' = 'plain'): void {
  lastToast.set({ text, tone });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => lastToast.set(null), TOAST_MS);
}

export const toastFailure = (error: unknown): void => toast(capitalised(messageOf(error)), 'bad');
