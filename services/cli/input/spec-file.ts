import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { decodeTextFile } from '../../../packages/web/lists/encoding.js';
import { parseSpec, type SpecFile } from '../../../packages/web/spec-text.js';
import { fileError } from './saved-file.js';

/** As much as the API takes in one request. */
const MAX_SPEC_BYTES = 16 * 2 ** 20;

export async function readSpecFile(path: string): Promise<SpecFile> {
  let text: string;
  try {
    const bytes = await buffer(path === '-' ? process.stdin : createReadStream(path, { end: MAX_SPEC_BYTES }));
    if (bytes.length > MAX_SPEC_BYTES) throw new Error('a spec may be 16 MB at most; give the URLs with --urls-file');
    text = decodeTextFile(bytes);
  } catch (error) {
    throw fileError(path, error);
  }
  return parseSpec(text, path);
}
