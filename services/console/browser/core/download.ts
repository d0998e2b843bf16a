import { getBlob } from './api.js';
import { currentKey } from './key.js';

/** Long enough for a person to answer "Save as". */
const KEEP_BLOB_MS = 300_000;

const save = (href: string, download: string): void =>
  Object.assign(document.createElement('a'), { href, download }).click();

/** Fetches with the key, then hands the whole file to the browser. */
export async function saveFetched(url: string, name: string): Promise<void> {
  // Under its own type, a scraped page could be opened as a page of the console's origin.
  const href = URL.createObjectURL(new Blob([await getBlob(url)], { type: 'application/octet-stream' }));
  save(href, name);
  setTimeout(() => URL.revokeObjectURL(href), KEEP_BLOB_MS);
}

/** A link streams to disk, but cannot carry a key. */
export async function download(url: string, name: string): Promise<void> {
  if (currentKey()) await saveFetched(url, name);
  else save(url, name);
}
