import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from '../../contracts/errors.js';

export const HEAD_BYTES = 64;

/** Matched against the first bytes, written in hexadecimal. */
const BINARY_FORMATS: [RegExp, string][] = [
  [/^d0cf11e0/, 'an Excel or Word file of the old kind, or with a password; save it as CSV or plain .xlsx'],
  [/^(?:1f8b|28b52ffd|fd377a58|425a683.3141)/, 'compressed; unpack it first'],
  [/^255044462d/, 'a PDF file; save it as text or CSV'],
  [/^7b5c727466/, 'rich text (RTF); save it as plain text'],
];

const MARKS: [RegExp, string][] = [
  [/^fffe0000/, 'utf-32le'],
  [/^0000feff/, 'utf-32be'],
  [/^fffe/, 'utf-16le'],
  [/^feff/, 'utf-16be'],
];

/** Clients send these labels by default, whatever the file holds. */
const VAGUE_LABEL = /^(?:utf-?8|(?:us-)?ascii|iso-8859-1|latin-?1|binary)$/i;

/** The file's encoding, or undefined when each line has to show whether it is UTF-8. */
export function sniffEncoding(start: Buffer, charset?: string): string | undefined {
  const head = start.subarray(0, HEAD_BYTES);
  const hex = head.toString('hex');
  const format = BINARY_FORMATS.find(([magic]) => magic.test(hex));
  if (format) throw InputError.at('', `the file is ${format[1]}`);
  const marked = MARKS.find(([mark]) => mark.test(hex));
  if (marked) return marked[1];
  if (hex.startsWith('efbbbf')) return undefined;

  const zerosAt = (parity: number) => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (odd > head.length / 8 && odd > even * 8) return 'utf-16le';
  if (even > head.length / 8 && even > odd * 8) return 'utf-16be';
  if (even + odd > 1) throw InputError.at('', 'the file is a binary file; save it as text or CSV');

  if (!charset || VAGUE_LABEL.test(charset)) return undefined;
  if (!iconv.encodingExists(charset)) throw InputError.at('', `the charset "${charset}" is unknown`);
  return charset;
}

/** Bytes that Western text in windows-1252 hardly has: three accents in a row, or its rarer symbols. */
const NOT_WESTERN = /[\x80-\xff]{3,}|[\x81-\x90\x95\x98-\x9b\x9d-\x9f\xa1-\xaf\xb1-\xbf]/g;
const UNASSIGNED_BYTE = '\x81';

/** Takes a line with one character for each byte. What is probably another code page becomes U+FFFD. */
export function decodeUnlabelled(raw: string): string {
  if (!/[\x80-\xff]/.test(raw)) return raw;
  const bytes = Buffer.from(raw, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  return iconv.decode(Buffer.from(raw.replace(NOT_WESTERN, UNASSIGNED_BYTE), 'latin1'), 'windows-1252');
}

/** Decodes a small file by the same rules as a list, with line feeds for its line endings. */
export function decodeTextFile(bytes: Buffer): string {
  const encoding = sniffEncoding(bytes);
  const text = encoding ? iconv.decode(bytes, encoding) : decodeUnlabelled(bytes.toString('latin1'));
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}
