import { isAscii, isUtf8, transcode } from 'node:buffer';
import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding.js';
import { PageError } from '../../contracts/errors.js';
import { guessEncoding, guessUtf16 } from './guess.js';
import { canonicalEncoding, headerEncoding, xmlEncoding } from '../../contracts/encodings.js';
import { metaEncoding } from './meta.js';

export { canonicalEncoding };

export interface DecodeOptions {
  contentType?: string | null;
  kind: 'html' | 'xml' | 'json' | 'text';
  /** A label that beats whatever the header and the document say. Only a byte-order mark beats it. */
  override?: string | null;
}

export interface DecodedBody {
  /** Without a byte-order mark. Bytes that the encoding has no character for become U+FFFD, as in a browser. */
  text: string;
  /** The name from the Encoding Standard, in lower case. */
  encoding: string;
}

const NOT_ASCII_COMPATIBLE = new Set(['utf-16le', 'utf-16be', 'iso-2022-jp']);

/** The first of: a byte-order mark, the override, the header, the document's declaration, and the look of the bytes. */
export function encodingOf(bytes: Buffer, options: DecodeOptions): string {
  const encoding = getBOMEncoding(bytes) ?? canonicalEncoding(options.override ?? '') ?? sniff(bytes, options);
  if (encoding !== 'replacement') return encoding;
  throw new PageError('parse', 'the charset is one that browsers refuse to read, such as ISO-2022-KR or HZ-GB-2312');
}

/** The bytes themselves, if they are the text in valid UTF-8 and have no byte-order mark. */
export function plainUtf8Of(bytes: Buffer, encoding: string): Buffer | null {
  if (encoding === 'utf-8') return isUtf8(bytes) && !getBOMEncoding(bytes) ? bytes : null;
  return !NOT_ASCII_COMPATIBLE.has(encoding) && isAscii(bytes) ? bytes : null;
}

export function decodeAs(bytes: Buffer, encoding: string): string {
  // Node's own TextDecoder departs from the standard for windows-1252, EUC-KR, Big5 and more.
  if (!plainUtf8Of(bytes, encoding)) return legacyHookDecode(bytes, encoding);
  // Twice as fast as V8's decoder, but only for valid input.
  return isAscii(bytes) ? bytes.toString('latin1') : transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

/** Decodes as a browser does. */
export function decodeBody(body: Uint8Array, options: DecodeOptions): DecodedBody {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  const encoding = encodingOf(bytes, options);
  return { text: decodeAs(bytes, encoding), encoding };
}

function sniff(bytes: Buffer, { kind, contentType }: DecodeOptions): string {
  // Browsers read JSON as UTF-8 whatever the header says, so servers get away with a wrong default charset.
  if (kind === 'json' && isUtf8(bytes)) return guessUtf16(bytes) ?? 'utf-8';
  const declared =
    headerEncoding(contentType ?? '') ??
    guessUtf16(bytes) ??
    (kind === 'html' ? metaEncoding(bytes) : null) ??
    (kind === 'html' || kind === 'xml' ? xmlEncoding(bytes) : null);
  return declared ?? guessEncoding(bytes, kind === 'html' ? 'windows-1252' : 'utf-8');
}
