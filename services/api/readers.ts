import type { Response } from 'express';
import { setTimeout as sleep } from 'node:timers/promises';
import { TLSSocket } from 'node:tls';
import { sumOf } from '../../packages/runtime/collections.js';
import { Semaphore } from '../../packages/runtime/semaphore.js';

/** What all of an API's readers together may have waiting for them. */
const BUDGET_BYTES = 48 * 2 ** 20;
/** When room is short, a reader that has taken nothing for this long loses its connection. */
const STALLED_AFTER_MS = 3000;
/** Small, so that a slow reader is seen to move. */
const WRITE_BYTES = 64 * 1024;

const readers = new Set<Reader>();
/** The size of a read is known only after it, so few run at once. */
const readTurns = new Semaphore(4);

/** Cutting the connection is the only way left to say that an answer which has begun is not whole. */
export function breakOff(response: Response): void {
  const { socket, chunkedEncoding } = response;
  // To HTTP/1.0, which some proxies speak, an orderly close is how a whole answer ends.
  if (!chunkedEncoding && socket && !socket.destroyed && !(socket instanceof TLSSocket)) socket.resetAndDestroy();
  response.destroy();
}

/** The client of a long answer. All of them share one budget of memory, however many there are and however slow. */
export class Reader {
  private heldBytes = 0;
  private stalledSince = Infinity;

  constructor(private readonly response: Response) {
    if (!response.destroyed) readers.add(this);
    response.once('close', () => readers.delete(this));
  }

  /** Loads the next part of the answer once there is room. It counts until the next read, or until `release`. */
  async read<Part>(load: () => Promise<Part>, bytesOf: (part: Part) => number): Promise<Part> {
    this.release();
    await readTurns.acquire();
    try {
      while (!this.response.destroyed && !Reader.makeRoom()) await sleep(20);
      this.requireConnection();
      const part = await load();
      this.heldBytes = bytesOf(part);
      return part;
    } finally {
      readTurns.release();
    }
  }

  release(): void {
    this.heldBytes = 0;
  }

  /** Writes at the client's pace. An error before the first chunk can still be answered as one. */
  async send(chunks: AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>): Promise<void> {
    for await (const chunk of chunks) {
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      for (let at = 0; at < bytes.length; at += WRITE_BYTES) {
        this.requireConnection();
        if (!this.response.write(bytes.subarray(at, at + WRITE_BYTES))) await this.untilDrained();
      }
    }
  }

  private requireConnection(): void {
    if (this.response.destroyed) throw new Error('the connection is closed');
  }

  private async untilDrained(): Promise<void> {
    this.stalledSince = performance.now();
    await new Promise<void>((resolve) => {
      const goOn = (): void => {
        this.response.off('drain', goOn).off('close', goOn);
        resolve();
      };
      this.response.on('drain', goOn).on('close', goOn);
    });
    this.stalledSince = Infinity;
  }

  /** Drops the readers that have stalled longest until the rest fit, and says whether they do. */
  private static makeRoom(): boolean {
    while (sumOf(readers, ({ heldBytes }) => heldBytes) >= BUDGET_BYTES) {
      const slowest = [...readers].reduce((a, b) => (b.stalledSince < a.stalledSince ? b : a));
      if (performance.now() - slowest.stalledSince < STALLED_AFTER_MS) return false;
      readers.delete(slowest);
      breakOff(slowest.response);
    }
    return true;
  }
}
