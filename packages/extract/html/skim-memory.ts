import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { html } from 'parse5';
import { NUL } from './codes.js';
import { FIELDS, LAST_RECORDS_ADDRESS, MAX_RECORDS, PAGE_ADDRESS, RECORDS_ADDRESS, TAG_IDS } from './layout.js';
import { KNOWN_NAMES } from './names.js';
import { nestingOf } from './nesting.js';

/** What wasm/skim.ts exports. */
interface Code {
  defineTag(tagID: number, conflicts: number, keeps: number, adds: number, content: number): void;
  skim(position: number, context: number, count: number): number;
}

/** Node's types leave it to those of the browser. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Code };
};

const WASM_PAGE_BYTES = 2 ** 16;
/** For the NUL after the last byte, and for reading words up to it. */
const SPARE_BYTES = 32;
const SHARED_BYTES = 2 ** 22;

let compiled: object | undefined;
let shared: SkimMemory | null | undefined;

/** The skimmer's loop, with the page that it reads and the records that it writes. */
export class SkimMemory {
  readonly codes: Buffer;
  readonly records: Int32Array;
  readonly lastRecords: Int32Array;
  readonly skim: Code['skim'];

  private constructor(pageBytes: number) {
    compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#skim.wasm')));
    const memory = new WebAssembly.Memory({
      initial: Math.ceil((PAGE_ADDRESS + pageBytes + SPARE_BYTES) / WASM_PAGE_BYTES),
    });
    const { exports: code } = new WebAssembly.Instance(compiled, { env: { memory }, skim: html.TAG_ID });
    this.codes = Buffer.from(memory.buffer, PAGE_ADDRESS);
    this.records = new Int32Array(memory.buffer, RECORDS_ADDRESS, MAX_RECORDS * FIELDS);
    this.lastRecords = new Int32Array(memory.buffer, LAST_RECORDS_ADDRESS, TAG_IDS);
    this.skim = code.skim;
    // Every tag that parse5 does not know is defined by the empty name.
    for (const name of new Set(KNOWN_NAMES)) {
      const tagID = html.getTagID(name);
      const { conflicts, keeps, adds, content } = nestingOf(tagID);
      this.codes.fill(NUL, 0, SPARE_BYTES).write(name.toLowerCase());
      code.defineTag(tagID, conflicts, keeps, adds, content);
    }
  }

  /** Null where WebAssembly is off, or cannot reserve its 10 GB of addresses, as under `ulimit -v`. */
  private static create(pageBytes: number): SkimMemory | null {
    try {
      return typeof WebAssembly === 'undefined' ? null : new SkimMemory(pageBytes);
    } catch (error) {
      if (error instanceof RangeError) return null;
      throw error;
    }
  }

  /** Pages that fit share one memory, as parsing never pauses. A memory cannot shrink, so a larger page gets its own. */
  static holding(utf8: Buffer): SkimMemory | null {
    if (shared === undefined) shared = SkimMemory.create(SHARED_BYTES);
    const memory = shared && utf8.length > SHARED_BYTES ? SkimMemory.create(utf8.length) : shared;
    if (!memory) return null;
    memory.codes.set(utf8);
    memory.codes[utf8.length] = NUL;
    memory.lastRecords.fill(0);
    return memory;
  }
}
