// Reads bytes four at a time, as a word whose lowest byte is the first.

/** The bytes before the first that has a bit in `marks`: 4 if none has. */
export const bytesBefore = (marks: number): number => (32 - Math.clz32(~marks & ((marks - 1) | 0))) >> 3;

/** Keeps the first 1 to 4 bytes. */
export const firstBytes = (word: number, count: number): number => word & (-1 >>> (32 - 8 * count));

/** The offset of the next such byte, or of the next NUL. */
export function findByte(view: DataView, from: number, byte: number): number {
  const repeated = Math.imul(byte, 0x01010101);
  for (let position = from; ; position += 4) {
    const word = view.getInt32(position, true);
    const others = word ^ repeated;
    const zeros = (((others - 0x01010101) & ~others) | ((word - 0x01010101) & ~word)) & 0x80808080;
    if (zeros !== 0) return position + bytesBefore(zeros);
  }
}
