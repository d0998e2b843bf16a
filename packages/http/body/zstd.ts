import { Decompress } from 'fzstd';
import { HttpError, tooLarge } from '../errors.js';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
/** RFC 9659's limit for HTTP, which browsers enforce. */
const MAX_WINDOW_BYTES = 8 * 2 ** 20;
const MAX_BLOCK_BYTES = 2 ** 17;
/** The decoder moves its whole window for each block, so a stream of tiny blocks could keep it busy for hours. */
const MAX_MOVED_BYTES = 2 ** 33;

interface Frame {
  /** Past the end of the data when the frame is cut off. */
  end: number;
  windowBytes: number;
  /** The frame declares no window, because it is to be decoded in one piece of this size. */
  wholeBytes: number;
  blocks: number;
}

const magicAt = (data: Buffer, at: number): number => (at + 4 <= data.length ? data.readUInt32LE(at) : 0);
const isSkippable = (magic: number): boolean => magic >>> 4 === SKIPPABLE_MAGIC;

export function startsZstd(data: Buffer, at = 0): boolean {
  return magicAt(data, at) === FRAME_MAGIC || isSkippable(magicAt(data, at));
}

/** Reads a frame's outline (RFC 8878, section 3.1.1) without decoding it. */
function measureFrame(data: Buffer, start: number): Frame {
  const [flags = 0, window = 0] = data.subarray(start + 4, start + 6);
  const inOnePiece = (flags & 0x20) !== 0;
  const sizeAt = start + (inOnePiece ? 5 : 6) + ((1 << (flags & 3)) >> 1);
  const sizeLength = flags >> 6 ? 1 << (flags >> 6) : Number(inOnePiece);
  let at = sizeAt + sizeLength;
  const statedBytes = data.subarray(sizeAt, at).reduceRight((sum, byte) => sum * 256 + byte, 0);
  let blocks = 0;
  let ended = false;
  for (; !ended && at + 3 <= data.length; blocks += 1) {
    const header = data.readUIntLE(at, 3);
    const repeatsOneByte = ((header >> 1) & 3) === 1;
    at += 3 + (repeatsOneByte ? 1 : header >> 3);
    ended = (header & 1) === 1;
  }
  return {
    end: ended ? at : Infinity,
    windowBytes: inOnePiece ? 0 : 2 ** (10 + (window >> 3)) * (1 + (window & 7) / 8),
    wholeBytes: inOnePiece ? statedBytes : 0,
    blocks,
  };
}

/** Decodes every frame and ignores what follows the last. */
export function unzstd(data: Buffer, maxBytes: number, mayBeCut: boolean): Buffer {
  const pieces: Uint8Array[] = [];
  let bytes = 0;
  let movedBytes = 0;
  const keep = (piece: Uint8Array): void => {
    if ((bytes += piece.length) > maxBytes) throw tooLarge(maxBytes);
    pieces.push(piece);
  };
  for (let at = 0; startsZstd(data, at);) {
    if (isSkippable(magicAt(data, at))) {
      at += 8 + magicAt(data, at + 4);
      continue;
    }
    const { end, windowBytes, wholeBytes, blocks } = measureFrame(data, at);
    const isCut = end > data.length;
    if (wholeBytes > maxBytes) throw tooLarge(maxBytes);
    if (isCut && !mayBeCut) throw new HttpError('truncated', 'the zstd body is cut off');
    if (windowBytes > MAX_WINDOW_BYTES) throw new HttpError('protocol', 'the zstd body needs a window above 8 MiB');
    const blockCost = windowBytes + wholeBytes + MAX_BLOCK_BYTES;
    const checksumBytes = (data[at + 4] ?? 0) & 4;
    const frame = Buffer.concat([data.subarray(at, end), Buffer.alloc(isCut ? 0 : checksumBytes)]);
    const decoder = new Decompress((piece) => {
      if ((movedBytes += blockCost) > MAX_MOVED_BYTES)
        throw new HttpError('protocol', 'the zstd body has too many blocks');
      keep(piece);
    });
    if (blocks > 0) decoder.push(frame, !isCut);
    at = end + checksumBytes;
  }
  return Buffer.concat(pieces);
}
