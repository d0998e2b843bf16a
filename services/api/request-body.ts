import { PassThrough, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Request } from 'express';
import { InputError, messageOf } from '../../packages/contracts/errors.js';
import { ApiError } from './errors.js';

/** Far above any spec, and far below what would overflow the stack of a recursive schema. */
const MAX_JSON_DEPTH = 100;

export const unsupportedType = (message: string): ApiError => new ApiError(415, 'unsupported_media_type', message);

/** The body's bytes, unpacked. Leaving early does not cut the connection, so an error can still be answered. */
export async function* bodyBytes(request: Request): AsyncIterable<Buffer> {
  const coding = request.get('content-encoding')?.toLowerCase() ?? 'identity';
  if (coding !== 'identity' && coding !== 'gzip') throw unsupportedType('a body may be packed only with gzip');
  const stream: Readable = request.pipe(coding === 'gzip' ? createGunzip() : new PassThrough());
  request.once('close', () => request.complete || stream.destroy(new Error('it was cut off')));
  try {
    yield* stream as AsyncIterable<Buffer>;
  } catch (error) {
    throw InputError.at('', `the body cannot be read: ${messageOf(error)}`);
  } finally {
    request.unpipe();
  }
}

function nestsTooDeep(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth >= MAX_JSON_DEPTH || Object.values(value).some((inner) => nestsTooDeep(inner, depth + 1));
}

/** PowerShell and Notepad write UTF-16 or a byte-order mark without being asked. */
function decode(bytes: Buffer): string {
  const utf16 = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : undefined;
  try {
    return new TextDecoder(utf16, { fatal: true }).decode(bytes);
  } catch {
    throw InputError.at('', 'the body is not valid UTF-8');
  }
}

export async function readJsonBody(request: Request, maxBytes: number): Promise<unknown> {
  // A web page can send other types to any address without asking first.
  if (!/^application\/(?:[\w.-]+\+|)json\s*(?:;|$)/i.test(request.get('content-type') ?? '')) {
    throw unsupportedType('send a JSON body with "Content-Type: application/json"');
  }
  const tooLarge = (): ApiError =>
    new ApiError(413, 'too_large', `the body is larger than ${maxBytes} bytes (LONGLINE_MAX_BODY_BYTES)`);
  if (Number(request.get('content-length')) > maxBytes) throw tooLarge();
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bodyBytes(request)) {
    if ((size += chunk.length) > maxBytes) throw tooLarge();
    chunks.push(chunk);
  }
  const text = decode(Buffer.concat(chunks));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // V8 quotes the text near the fault, which may be a password.
    const position = /at position \d+/.exec(messageOf(error))?.[0];
    throw InputError.at('', text.trim() ? `the body is not valid JSON ${position ?? ''}`.trim() : 'the body is empty');
  }
  if (nestsTooDeep(value)) throw InputError.at('', `the body is nested more than ${MAX_JSON_DEPTH} deep`);
  return value;
}
