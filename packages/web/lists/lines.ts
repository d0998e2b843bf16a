import iconv from 'iconv-lite';
import { decodeUnlabelled, HEAD_BYTES, sniffEncoding } from './encoding.js';

export const MAX_LINE_LENGTH = 4 * 2 ** 20;

export interface Line {
  number: number;
  /** Cut short, but still longer than MAX_LINE_LENGTH, when the line is past that limit. */
  text: string;
}

const PIECE_BYTES = 64 * 1024;

/** The same bytes, in pieces of bounded size, of which the first is long enough to sniff. */
async function* inPieces(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer, undefined> {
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

/** Whether the bytes start as a zip does, as a spreadsheet's do. `whole` still has them all. */
export async function peekForZip(
  bytes: AsyncIterable<Uint8Array>,
): Promise<{ isZip: boolean; whole: AsyncIterable<Buffer> }> {
  const pieces = inPieces(bytes);
  const { value: head = Buffer.alloc(0) } = await pieces.next();
  async function* whole(): AsyncIterable<Buffer> {
    try {
      yield head;
      yield* pieces;
    } finally {
      await pieces.return(undefined);
    }
  }
  return { isZip: head.toString('latin1', 0, 4) === 'PK\x03\x04', whole: whole() };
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
      const encoding = sniffEncoding(piece, charset);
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
