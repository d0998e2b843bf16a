// `gunzipSync` makes a stream and a buffer for each body, which costs a parser as much again as unpacking a small one.
import { constants, createGunzip, type Gunzip, type ZlibReset } from 'node:zlib';

const OUTPUT_BYTES = 2 ** 21;

/** What `gunzipSync` itself uses. Node does not document it. */
interface Engine extends Gunzip, ZlibReset {
  _handle?: { writeSync?(flush: number, ...inputAndOutput: (Buffer | number)[]): void } | null;
  /** The bytes that are left, of the output and of the input. */
  _writeState?: Uint32Array;
}

const output = Buffer.allocUnsafeSlow(OUTPUT_BYTES);
let engine: Engine | undefined;

/** The bytes hold until the next call. Null for a body that is large or in any way odd, and so is left to `gunzipSync`. */
export function gunzipBriefly(packed: Buffer, maxBytes: number): Buffer | null {
  const statedBytes = packed.length < 4 ? 0 : packed.readUInt32LE(packed.length - 4);
  if (statedBytes === 0 || statedBytes >= Math.min(maxBytes, OUTPUT_BYTES)) return null;
  if (!engine || engine.destroyed) engine = createGunzip().on('error', () => {}) as Engine;
  const { _handle: handle, _writeState: left } = engine;
  if (!handle?.writeSync || !left) return null;
  engine.reset();
  handle.writeSync(constants.Z_FINISH, packed, 0, packed.length, output, 0, statedBytes + 1);
  return !engine.destroyed && left[0] === 1 && left[1] === 0 ? output.subarray(0, statedBytes) : null;
}
