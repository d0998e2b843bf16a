import { send, unreachable } from './api.js';
import { currentKey } from './key.js';

/** Long enough for a person to answer "Save as". */
const KEEP_BLOB_MS = 300_000;

const save = (href: string, download: string): void =>
  Object.assign(document.createElement('a'), { href, download }).click();

function fileNameIn({ headers }: Response): string {
  const disposition = headers.get('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition)?.[1];
  return encoded ? decodeURIComponent(encoded) : (/filename="?([^";]+)/.exec(disposition)?.[1] ?? '');
}

/** Fetches with the key, then hands the whole file to the browser, under the server's name for it unless one is given. */
export async function saveFetched(url: string, name?: string): Promise<void> {
  const response = await send('GET', url);
  // Under its own type, a scraped page could be opened as a page of the console's origin.
  const href = URL.createObjectURL(
    new Blob([await response.blob().catch(unreachable)], { type: 'application/octet-stream' }),
  );
  save(href, name ?? fileNameIn(response));
  setTimeout(() => URL.revokeObjectURL(href), KEEP_BLOB_MS);
}

/** A link streams to disk, but cannot carry a key. */
export async function download(url: string): Promise<void> {
  if (currentKey()) await saveFetched(url);
  else save(url, '');
}
