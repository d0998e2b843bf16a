// The key lives as long as the browser's tab, and travels only in a header.
import { openDialog } from './dialogs.js';
import { capitalised } from './format.js';
import { Shared } from './shared.js';

const STORED_AS = 'longline.key';

let asking: Promise<void> | undefined;

export const currentKey = (): string | null => sessionStorage.getItem(STORED_AS);

export const hasKey = new Shared(currentKey() !== null);

async function prompt(refusal: string): Promise<void> {
  let typed = '';
  const content = (
    <>
      <p>
        This server needs one of the keys in <code>LONGLINE_API_KEYS</code>.
      </p>
      <div class="control">
        <label for="key">API key</label>
        <input
          id="key"
          type="password"
          required
          autofocus
          autocomplete="current-password"
          pattern="[ -~\xa0-\xff]+"
          title="A key holds only Latin-1 characters."
          onInput={({ currentTarget }) => (typed = currentTarget.value)}
        />
        {hasKey.value && (
          <p class="issue" role="alert">
            {capitalised(refusal)}
          </p>
        )}
        <p class="hint">It is kept until this tab is closed.</p>
      </div>
      <div class="actions">
        <button class="button primary" value="given">
          Continue
        </button>
      </div>
    </>
  );
  // Nothing can be shown without a key, so Escape only asks again.
  while ((await openDialog('Enter your key', content)) !== 'given');
  sessionStorage.setItem(STORED_AS, typed.trim());
  hasKey.set(true);
}

/** All the requests that were refused wait for the same answer. */
export function askForKey(refusal: string): Promise<void> {
  return (asking ??= prompt(refusal).finally(() => (asking = undefined)));
}

/** A half-filled form goes with it. */
export function forgetKey(): void {
  sessionStorage.clear();
  location.reload();
}
