import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { BodyCoding } from '../contracts/work.js';

/** The largest `maxBytes`. A packed body may come from a remote device, so its size is not taken on trust. */
export const MAX_BODY_BYTES = 64 * 2 ** 20;

/** Undoes the coding in which a fetched body travels. Throws when it is damaged or larger than `maxBytes`. */
export function unpackBody(body: Buffer, coding: BodyCoding, maxBytes = MAX_BODY_BYTES): Buffer {
  if (coding === 'identity') return body;
  if (coding === 'br') return brotliDecompressSync(body, { maxOutputLength: maxBytes, chunkSize: 65_536 });
  // Gzip ends with its decoded size. A buffer that fits it all saves joining pieces.
  const statedBytes = body.length < 4 ? 0 : body.readUInt32LE(body.length - 4);
  return gunzipSync(body, { maxOutputLength: maxBytes, chunkSize: Math.min(Math.max(statedBytes + 1, 4096), 2 ** 20) });
}
