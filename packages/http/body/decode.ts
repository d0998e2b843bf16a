import { brotliDecompressSync, constants, inflateRawSync, type InflateRaw } from 'node:zlib';
import type { BodyCoding } from '../../contracts/work.js';
import { unpackBody } from '../../web/content-coding.js';
import { codeOf, HttpError, tooLarge } from '../errors.js';
import { startsZstd, unzstd } from './zstd.js';

const MAX_CODINGS = 5;
const MAX_GZIP_MEMBERS = 10_000;
const MIN_GZIP_BYTES = 20;
const MAX_LIKELY_RATIO = 50;
/** How much is decoded of a body of which only the start is wanted. */
const MAX_START_BYTES = 16 * 2 ** 20;
const KNOWN_CODINGS = /\b(?:gzip|deflate|br|zstd)\b/g;
/** Markup, JSON or robots.txt. */
const PLAIN_START = /^(?:\xEF\xBB\xBF|)\s*(?:[<{[#]|user-agent)[^\0]*$/i;

export interface Body {
  body: Buffer;
  coding: BodyCoding;
  /** The size after decoding. */
  bytes: number;
  /** Under `leavesUnchecked`: `bytes` is only what the gzip states, and it may hold at most this much. */
  uncheckedMaxBytes?: number;
  /** It is only what arrived. */
  brokeOff?: boolean;
}

const plain = (body: Buffer): Body => ({ body, coding: 'identity', bytes: body.length });

/** In the order in which they are undone. Names that are no coding (`none`, `utf-8`) are ignored, as by browsers. */
function codingsOf(contentEncoding: string): string[] {
  const codings = contentEncoding.toLowerCase().match(KNOWN_CODINGS) ?? [];
  if (codings.length > MAX_CODINGS) throw new HttpError('protocol', `the body has more than ${MAX_CODINGS} codings`);
  return codings.reverse();
}

const startsGzip = (data: Buffer): boolean => data[0] === 0x1f && data[1] === 0x8b;
const startsZlib = (data: Buffer): boolean =>
  data.length >= 2 && (data.readUInt8(0) & 0x8f) === 8 && data.readUInt16BE(0) % 31 === 0;

function inflate(data: Buffer, maxBytes: number, mayBeCut: boolean): { buffer: Buffer; engine: InflateRaw } {
  const finishFlush = mayBeCut ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
  const result: unknown = inflateRawSync(data, { maxOutputLength: Math.max(maxBytes, 1), finishFlush, info: true });
  return result as { buffer: Buffer; engine: InflateRaw };
}

/** RFC 1952: ten bytes, then an extra field, a name, a comment and a checksum, each if its flag is set. */
function gzipHeaderLength(member: Buffer): number {
  const flags = member[3] ?? 0;
  let at = 10;
  if (flags & 4) at += 2 + (member[10] ?? 0) + 256 * (member[11] ?? 0);
  for (const flag of [8, 16]) if (flags & flag) at = member.indexOf(0, at) + 1 || member.length;
  return at + (flags & 2);
}

/** Like a browser, minds neither the trailers nor what follows the last member. */
function gunzipLoosely(data: Buffer, maxBytes: number, mayBeCut: boolean): Buffer {
  const members: Buffer[] = [];
  let bytes = 0;
  for (let rest = data; startsGzip(rest);) {
    const stream = rest.subarray(gzipHeaderLength(rest));
    const { buffer, engine } = inflate(stream, maxBytes - bytes, mayBeCut);
    if ((bytes += buffer.length) > maxBytes) throw tooLarge(maxBytes);
    if (members.push(buffer) > MAX_GZIP_MEMBERS) throw new HttpError('protocol', 'the gzip body has too many members');
    rest = stream.subarray(engine.bytesWritten + 8);
  }
  return Buffer.concat(members);
}

/** Goes by the bytes where they tell, since servers mix up gzip and the two kinds of deflate. */
function undo(data: Buffer, coding: string, maxBytes: number, mayBeCut: boolean): Buffer {
  if (data.length === 0) return data;
  const looksPlain = PLAIN_START.test(data.toString('latin1', 0, 256));
  try {
    if (startsGzip(data)) return gunzipLoosely(data, maxBytes, mayBeCut);
    if (startsZstd(data)) return unzstd(data, maxBytes, mayBeCut);
    if (coding === 'br') {
      const { BROTLI_OPERATION_FLUSH, BROTLI_OPERATION_FINISH } = constants;
      const finishFlush = mayBeCut && !looksPlain ? BROTLI_OPERATION_FLUSH : BROTLI_OPERATION_FINISH;
      return brotliDecompressSync(data, { maxOutputLength: maxBytes, finishFlush });
    }
    if (startsZlib(data)) return inflate(data.subarray(2), maxBytes, mayBeCut).buffer;
    if (coding === 'deflate') return inflate(data, maxBytes, mayBeCut && !looksPlain).buffer;
  } catch (error) {
    if (error instanceof HttpError) throw error;
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(maxBytes);
    const endsEarly = codeOf(error) === 'Z_BUF_ERROR';
    if (endsEarly && !isText(data)) throw new HttpError('truncated', `the ${coding} body is cut off`);
  }
  if (looksPlain && isText(data)) return data;
  throw new HttpError('protocol', `the body is not valid ${coding}`);
}

const isText = (data: Buffer): boolean =>
  data.subarray(0, 256).every((byte) => byte >= 32 || (byte >= 9 && byte <= 13));

function undoAll(data: Buffer, codings: string[], maxBytes: number, mayBeCut: boolean): Buffer {
  return codings.reduce((coded, coding, place) => {
    const isLast = place === codings.length - 1;
    return undo(coded, coding, isLast ? maxBytes : maxCodedBytes(maxBytes), mayBeCut);
  }, data);
}

/** Data that does not compress grows a little. */
export const maxCodedBytes = (maxBytes: number): number => Math.ceil(maxBytes * 1.01) + 1024;

export const isCoded = (contentEncoding: string): boolean => contentEncoding.toLowerCase().search(KNOWN_CODINGS) >= 0;

/** Checks a whole body and its size. Flawless gzip and br stay packed, since that is how they travel on. */
export function decodeWhole(data: Buffer, contentEncoding: string, maxBytes: number): Body {
  const codings = contentEncoding && data.length > 0 ? codingsOf(contentEncoding) : [];
  const [coding] = codings;
  if (codings.length === 1 && (coding === 'gzip' || coding === 'br')) {
    try {
      return { body: data, coding, bytes: unpackBody(data, coding, maxBytes).length };
    } catch (error) {
      if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(maxBytes);
    }
  }
  const body = undoAll(data, codings, maxBytes, false);
  if (body.length > maxBytes) throw tooLarge(maxBytes);
  return plain(body);
}

/**
 * Gzip that states a likely size, as it came. One that is cut off or has something after it next to never does, since
 * other bytes then stand in the place of its size.
 */
export function asUnchecked(data: Buffer, contentEncoding: string, maxBytes: number): Body | null {
  if (contentEncoding !== 'gzip' || data.length < MIN_GZIP_BYTES || !startsGzip(data)) return null;
  const bytes = data.readUInt32LE(data.length - 4);
  const isLikely = bytes >= data.length && bytes <= Math.min(data.length * MAX_LIKELY_RATIO, maxBytes);
  return isLikely ? { body: data, coding: 'gzip', bytes, uncheckedMaxBytes: maxBytes } : null;
}

/** Whether the part that has arrived is already too large when decoded. */
export function overflows(start: Buffer, contentEncoding: string, maxBytes: number): boolean {
  try {
    return undoAll(start, codingsOf(contentEncoding), maxBytes, true).length > maxBytes;
  } catch (error) {
    return codeOf(error) === 'too_large';
  }
}

/** The first `maxBytes` of a body that is longer. */
export function decodeStart(data: Buffer, contentEncoding: string, maxBytes: number): Body {
  const codings = codingsOf(contentEncoding);
  // The decoders give nothing when they overflow, so a bomb is fed to them in ever smaller parts.
  for (let length = data.length; ; length >>= 1) {
    try {
      const start = undoAll(data.subarray(0, length), codings, Math.max(maxBytes, MAX_START_BYTES), true);
      return plain(Buffer.from(start.subarray(0, maxBytes)));
    } catch (error) {
      if (codeOf(error) !== 'too_large') throw error;
    }
  }
}
