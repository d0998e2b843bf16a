// DOCX and XLSX files, which are zips of XML parts.
import { buffer } from 'node:stream/consumers';
import { fromBufferPromise, type Entry } from 'yauzl';
import { PageError } from '../contracts/errors.js';

const MAX_UNPACKED_MB = 128;
const MAX_ENTRIES = 20_000;

/**
 * The XML parts by name; pictures and macros are never unpacked. Throws a PageError, `too_large`, for a zip that
 * unpacks too far, and a plain Error for one that is damaged or understates a size.
 */
export async function unpackOfficeFile(bytes: Buffer): Promise<Map<string, Buffer>> {
  const zip = await fromBufferPromise(bytes);
  if (zip.entryCount > MAX_ENTRIES) throw new PageError('too_large', `the zip has more than ${MAX_ENTRIES} entries`);
  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) if (/\.(?:xml|rels)$/i.test(entry.fileName)) entries.push(entry);
  if (entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0) > MAX_UNPACKED_MB * 2 ** 20) {
    throw new PageError('too_large', `the zip unpacks to more than ${MAX_UNPACKED_MB} MB`);
  }
  const parts = new Map<string, Buffer>();
  for (const entry of entries) parts.set(entry.fileName, await buffer(await zip.openReadStreamPromise(entry)));
  return parts;
}
