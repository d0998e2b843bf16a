// Reads the page, mostly eight bytes at a time, as a word whose lowest byte is the first.
// It does without SIMD, which some virtual processors lack.
import { PAGE_ADDRESS } from '../layout';

const ONES: u64 = 0x0101010101010101;

export function byteAt(position: i32): i32 {
  return load<u8>(position, PAGE_ADDRESS);
}

export function wordAt(position: i32): u64 {
  return load<u64>(position, PAGE_ADDRESS);
}

export function isSpace(code: i32): bool {
  return code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0c;
}

export function isLetter(code: i32): bool {
  return u32((code | 0x20) - 0x61) < 26;
}

export function isAscii(start: i32, length: i32): bool {
  for (let index = 0; index < length; index++) if (byteAt(start + index) > 0x7f) return false;
  return true;
}

/** Keeps the first 1 to 8 bytes. */
export function firstBytes(word: u64, count: i32): u64 {
  return word & (u64.MAX_VALUE >> (64 - 8 * u64(count)));
}

/** Marks the first such byte, and perhaps others after it. */
export function marksOf(word: u64, byte: i32): u64 {
  const others = word ^ (ONES * u64(byte));
  return (others - ONES) & ~others & (ONES << 7);
}

/** The bytes before the first that is marked: 8 if none is. */
export function bytesBefore(marks: u64): i32 {
  return i32(ctz(marks)) >> 3;
}

/** One of them must come. */
export function findEither(from: i32, one: i32, other: i32): i32 {
  let position = from;
  let marks: u64;
  while (!(marks = marksOf(wordAt(position), one) | marksOf(wordAt(position), other))) position += 8;
  return position + bytesBefore(marks);
}

/** The offset of the next such byte, or of the next NUL. */
export function findByte(from: i32, byte: i32): i32 {
  return findEither(from, byte, 0);
}

/** One of the runs must hold no NUL, so that neither is read far past the page's end. */
export function isSame(one: i32, other: i32, length: i32): bool {
  let index = 0;
  for (; length - index > 8; index += 8) if (wordAt(one + index) !== wordAt(other + index)) return false;
  return !firstBytes(wordAt(one + index) ^ wordAt(other + index), length - index);
}
