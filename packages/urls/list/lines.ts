import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from '../../contracts/errors.js';

export const MAX_LINE_LENGTH = 4 * 2 ** 20;
const HEAD_BYTES = 64;

export interface Line {
  number: number;
  /** Cut short, but still longer than MAX_LINE_LENGTH, when the line is past that limit. */
  text: string;
}

/** Matched against the first bytes, written in hexadecimal. */
const BINARY_FORMATS: [RegExp, string][] = [
  [/^504b0304/, 'a spreadsheet or zip file; save the sheet as CSV'],
  [/^d0cf11e0/, 'an Excel or Word file; save it as CSV or text'],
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
function sniffEncoding(head: Buffer, charset: string | undefined): string | undefined {
  const hex = head.toString('hex');
  const format = BINARY_FORMATS.find(([start]) => start.test(hex));
  if (format) throw InputError.at('', `the URL list is ${format[1]}`);
  const marked = MARKS.find(([mark]) => mark.test(hex));
  if (marked) return marked[1];
  if (hex.startsWith('efbbbf')) return undefined;

  const zerosAt = (parity: number) => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (odd > head.length / 8 && odd > even * 8) return 'utf-16le';
  if (even > head.length / 8 && even > odd * 8) return 'utf-16be';
  if (even + odd > 1) throw InputError.at('', 'the URL list is a binary file; save it as text or CSV');

  if (!charset || VAGUE_LABEL.test(charset)) return undefined;
  if (!iconv.encodingExists(charset)) throw InputError.at('', `the URL list's charset "${charset}" is unknown`);
  return charset;
}

/** Bytes that Western text in windows-1252 hardly has: three accents in a row, or its rarer symbols. */
const NOT_WESTERN = /[\x80-\xff]{3,}|[\x81-\x90\x95\x98-\x9b\x9d-\x9f\xa1-\xaf\xb1-\xbf]/g;
const UNASSIGNED_BYTE = '\x81';

/** Takes a line with one character for each byte. What is probably another code page becomes U+FFFD. */
function decodeUnlabelled(raw: string): string {
  if (!/[\x80-\xff]/.test(raw)) return raw;
  const bytes = Buffer.from(raw, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  return iconv.decode(Buffer.from(raw.replace(NOT_WESTERN, UNASSIGNED_BYTE), 'latin1'), 'windows-1252');
}

const PIECE_BYTES = 64 * 1024;

/** The same bytes, in pieces of bounded size, of which the first is long enough to sniff. */
async function* inPieces(bytes: AsyncIterable<Uint8Array>): AsyncIterable<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of bytes) {
    let buffer = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    if (head) {
      head = buffer = Buffer.concat([head, buffer]);
      if (head.length < HEAD_BYTES) continue;
      head = undefined;
    }
    for (let at = 0; at < buffer.length; at += PIECE_BYTES) yield buffer.subarray(at, at + PIECE_BYTES);
  }
  if (head) yield head;
}

/** Decodes a stream and splits it at LF, CRLF or CR. */
export async function* readLines(bytes: AsyncIterable<Uint8Array>, charset?: string): AsyncIterable<Line[]> {
  let decoder: ReturnType<typeof iconv.getDecoder> | null | undefined;
  let unfinished = '';
  let endedInReturn = false;
  let number = 0;
  const toLine = (raw: string): Line => ({
    number: ++number,
    text: (decoder || raw.length > MAX_LINE_LENGTH ? raw : decodeUnlabelled(raw)).replace(/^\uFEFF/, ''),
  });

  for await (const piece of inPieces(bytes)) {
    if (decoder === undefined) {
      const encoding = sniffEncoding(piece.subarray(0, HEAD_BYTES), charset);
      decoder = encoding ? iconv.getDecoder(encoding) : null;
    }
    const text = decoder ? decoder.write(piece) : piece.toString('latin1');
    if (text === '') continue;
    const parts = (endedInReturn && text[0] === '\n' ? text.slice(1) : text).split(/\r\n?|\n/);
    endedInReturn = text.endsWith('\r');
    parts[0] = unfinished.length > MAX_LINE_LENGTH ? unfinished : unfinished + parts[0];
    unfinished = parts.pop() ?? '';
    if (parts.length > 0) yield parts.map(toLine);
  }
  unfinished += decoder?.end() ?? '';
  if (unfinished) yield [toLine(unfinished)];
}
