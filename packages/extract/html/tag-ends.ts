// Finds where tags end, for the skimmer.
import { APOSTROPHE, BANG, EQUALS, GREATER_THAN, LESS_THAN, NUL, QUOTE, SLASH } from './codes.js';
import { isSpace } from './names.js';
import { findByte, firstBytes } from './words.js';

/** The offset after the `>` of a start tag, or 0 if its attributes are oddly written. */
export function endOfTag(codes: Uint8Array, view: DataView, afterName: number): number {
  for (let position = afterName; ; position++) {
    let code = codes[position]!;
    if (code > GREATER_THAN) continue;
    if (code === GREATER_THAN) return position + 1;
    if (code === NUL) return 0;
    if (code !== EQUALS) continue;
    if (codes[position - 1]! <= SLASH) return 0;
    const first = codes[++position]!;
    if (first === QUOTE || first === APOSTROPHE) {
      position = findByte(view, position + 1, first);
      if (codes[position] === NUL) return 0;
    } else {
      if (isSpace(first)) return 0;
      for (code = first; code !== GREATER_THAN && code !== NUL && !isSpace(code);) code = codes[++position]!;
      position--;
    }
  }
}

/** Whether the end tag at `position` is `</name>`, with the name as the start tag at `start` has it. */
export function closes(view: DataView, position: number, start: number, length: number): boolean {
  if (position + length + 6 > view.byteLength) return false;
  for (let index = 0; index < length; index += 4) {
    const difference = view.getInt32(start + 1 + index, true) ^ view.getInt32(position + 2 + index, true);
    if (firstBytes(difference, Math.min(length - index, 4)) !== 0) return false;
  }
  return view.getUint8(position + length + 2) === GREATER_THAN;
}

/** Where the end tag of a script or the like begins, or 0 if anything before it could be one, or could hide it. */
export function endOfRawText(codes: Uint8Array, view: DataView, from: number, start: number, length: number): number {
  for (let position = findByte(view, from, LESS_THAN); ; position = findByte(view, position + 1, LESS_THAN)) {
    if (codes[position] === NUL || codes[position + 1] === BANG) return 0;
    if (codes[position + 1] !== SLASH) continue;
    if (closes(view, position, start, length)) return position;
    const difference = view.getInt32(start + 1, true) ^ view.getInt32(position + 2, true);
    if ((difference & ~0x20202020) === 0) return 0;
  }
}
