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

const UTF8_MARK_BYTES = 3;
const NOT_ASCII_COMPATIBLE = new Set(['utf-16le', 'utf-16be', 'iso-2022-jp']);

/**
 * Decodes as a browser does. The encoding comes from the first of: a byte-order mark, the override, the header, the
 * document's own declaration, and the look of the bytes.
 */
export function decodeBody(bytes: Uint8Array, options: DecodeOptions): DecodedBody {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const encoding = getBOMEncoding(buffer) ?? canonicalEncoding(options.override ?? '') ?? sniff(buffer, options);
  if (encoding === 'replacement') {
    throw new PageError('parse', 'the charset is one that browsers refuse to read, such as ISO-2022-KR or HZ-GB-2312');
  }
  if (!NOT_ASCII_COMPATIBLE.has(encoding) && isAscii(buffer)) return { text: buffer.toString('latin1'), encoding };
  if (encoding === 'utf-8' && isUtf8(buffer)) {
    // Twice as fast as V8's decoder, but only for valid input.
    const start = getBOMEncoding(buffer) ? UTF8_MARK_BYTES : 0;
    return { text: transcode(buffer.subarray(start), 'utf8', 'utf16le').toString('utf16le'), encoding };
  }
  // Node's own TextDecoder departs from the standard for windows-1252, EUC-KR, Big5 and more.
  return { text: legacyHookDecode(buffer, encoding), encoding };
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
