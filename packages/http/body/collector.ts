import { codeOf, tooLarge } from '../errors.js';
import { asUnchecked, type Body, decodeStart, decodeWhole, isCoded, maxCodedBytes, overflows } from './decode.js';

const NOTHING: Buffer = Buffer.alloc(0);
const MAX_RESERVED_BYTES = 2 ** 20;
const BREAKS = ['truncated', 'timeout'];
/** A body up to this size needs no room made for it. */
const SMALL_BYTES = 2 ** 18;

export interface SizeLimit {
  maxBytes: number;
  /** Keep the first `maxBytes` of a longer body instead of failing. */
  truncate?: boolean;
  /** Keep what arrived of a body that breaks off instead of failing. */
  keepBroken?: boolean;
  /** Whoever unpacks the body will check it, so likely gzip need not be unpacked here as well. */
  leavesUnchecked?: boolean;
}

/** Gathers one body in one buffer, however small the pieces in which it comes, and holds it to its limit. */
export class BodyCollector {
  private buffer = NOTHING;
  private length = 0;
  private isFull = false;
  private roomBytes = SMALL_BYTES;
  private readonly coding: string;
  private readonly statedBytes: number;
  private readonly maxWireBytes: number;
  /** A long coded body is tried at a few sizes on the way, so that a bomb is not read to its end. */
  private nextTrialAt = Infinity;

  constructor(
    headers: Record<string, string>,
    private readonly limit: SizeLimit,
  ) {
    const contentEncoding = headers['content-encoding'];
    this.coding = contentEncoding && isCoded(contentEncoding) ? contentEncoding : '';
    this.statedBytes = Number(headers['content-length']) || 0;
    this.maxWireBytes = this.coding ? maxCodedBytes(limit.maxBytes) : limit.maxBytes;
    if (this.coding) this.nextTrialAt = Math.max(limit.maxBytes / 64, 2 ** 17);
  }

  /** The head alone says that the body is too large. */
  get isRefused(): boolean {
    return this.statedBytes > this.maxWireBytes && !this.limit.truncate;
  }

  /** False when the limit has been passed, and no more is wanted. */
  add(chunk: Buffer): boolean {
    const length = this.length + chunk.length;
    if (length > this.buffer.length) {
      const roomy = Math.max(this.length * 2, Math.min(this.statedBytes, MAX_RESERVED_BYTES));
      const grown = Buffer.allocUnsafe(Math.max(length, Math.min(roomy, this.largestBytes(length))));
      this.buffer.copy(grown, 0, 0, this.length);
      this.buffer = grown;
    }
    this.buffer.set(chunk, this.length);
    this.length = length;
    const isNearlyOver = this.statedBytes > 0 && length * 2 > this.statedBytes;
    if (length > this.maxWireBytes) this.isFull = true;
    else if (length >= this.nextTrialAt && !isNearlyOver) {
      this.nextTrialAt = length * 4;
      this.isFull = overflows(this.buffer.subarray(0, length), this.coding, this.limit.maxBytes);
    }
    return !this.isFull;
  }

  /** What arrived before this error, if that is wanted and there is any. */
  salvage(error: unknown): Body | null {
    if (!this.limit.keepBroken || this.length === 0 || !BREAKS.includes(codeOf(error) ?? '')) return null;
    return { ...decodeStart(this.buffer.subarray(0, this.length), this.coding, this.limit.maxBytes), brokeOff: true };
  }

  /** The room to make for the body, each time that it has outgrown the last. */
  nextRoomBytes(): number | null {
    if (this.length <= this.roomBytes) return null;
    const largestBytes = this.largestBytes(this.length);
    return (this.roomBytes =
      largestBytes === this.statedBytes ? largestBytes : Math.min(this.length * 4, largestBytes));
  }

  private largestBytes(length: number): number {
    return Math.min(this.statedBytes >= length ? this.statedBytes : Infinity, this.maxWireBytes);
  }

  decode(): Body {
    const { maxBytes, truncate, leavesUnchecked } = this.limit;
    const data = this.buffer.subarray(0, this.length);
    try {
      if (this.isFull) throw tooLarge(maxBytes);
      return (leavesUnchecked && asUnchecked(data, this.coding, maxBytes)) || decodeWhole(data, this.coding, maxBytes);
    } catch (error) {
      if (!truncate || codeOf(error) !== 'too_large') throw error;
      return decodeStart(data, this.coding, maxBytes);
    }
  }
}
