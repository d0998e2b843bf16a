// Hosts the WebAssembly build of libxslt. The package's own loader needs a flag that Node 20 lacks, and fetches what a
// stylesheet refers to. This one gives the code memory and an error stream, and no files and no network. It depends
// on how the binary was linked, so the package's version is pinned.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { messageOf } from '../../contracts/errors.js';

/** The part of the global that is used. Node's types leave it out. */
declare const WebAssembly: {
  Module: { new (bytes: Uint8Array): object; imports(module: object): { name: string }[] };
  Instance: new (module: object, imports: object) => { exports: unknown };
  Memory: new (limits: object) => { buffer: ArrayBufferLike; grow(pages: number): number };
};

/** The module for dates is left out, since it needs a calendar from the host. */
const EXSLT_MODULES = ['Common', 'Func', 'Math', 'Sets', 'Str'] as const;

type Exported =
  | '__wasm_call_ctors'
  | '_emscripten_thread_init'
  | '_emscripten_tls_init'
  | '_emscripten_stack_restore'
  | `exslt${(typeof EXSLT_MODULES)[number]}Register`
  | 'main'
  | 'malloc'
  | 'free'
  | 'xmlReadMemory'
  | 'xmlFreeDoc'
  | 'xmlAllocOutputBuffer'
  | 'xmlOutputBufferGetContent'
  | 'xmlOutputBufferGetSize'
  | 'xmlOutputBufferClose'
  | 'xsltParseStylesheetDoc'
  | 'xsltApplyStylesheet'
  | 'xsltSaveResultTo';

export interface Transformed {
  text: string;
  isHtml: boolean;
}

const PAGE_BYTES = 65_536;
const MEGABYTE = 2 ** 20;
const MAX_MEMORY_MB = 256;
/** WebAssembly never gives memory back, so an engine that has grown past this is replaced. */
const KEPT_MEMORY_MB = 48;
/** The binary's own stack is 64 kB, too small for a recursive template. */
const STACK_MB = 8;
const MAX_LOG_LENGTH = 2000;
const ENOENT = 44;
const HTML_DOCUMENT_NODE = 13;
const PARSE = { recover: 1, expandEntities: 2, quiet: 32 | 64, cdataAsText: 1 << 14, huge: 1 << 19, utf8: 1 << 21 };

const binary = new WebAssembly.Module(
  readFileSync(createRequire(import.meta.url).resolve('libxslt-wasm/output/libxslt.wasm')),
);

class Engine {
  readonly memory = new WebAssembly.Memory({
    initial: (16 * MEGABYTE) / PAGE_BYTES,
    maximum: (MAX_MEMORY_MB * MEGABYTE) / PAGE_BYTES,
    shared: true,
  });
  private readonly lib: Record<Exported, (...values: number[]) => number>;
  private readonly stylesheets = new Map<string, number>();
  private log = '';

  constructor() {
    const host: Record<string, unknown> = {
      ...Object.fromEntries(WebAssembly.Module.imports(binary).map(({ name }) => [name, () => 0])),
      ...Object.fromEntries(['openat', 'stat64', 'mkdirat'].map((call) => [`__syscall_${call}`, () => -ENOENT])),
      memory: this.memory,
      fd_write: this.writeLog.bind(this),
      emscripten_resize_heap: (bytes: number) => this.grow(bytes >>> 0),
      _emscripten_init_main_thread_js: (thread: number) => {
        this.lib._emscripten_thread_init(thread, 1, 1, 1, PAGE_BYTES, 0);
        this.lib._emscripten_tls_init();
      },
      __asyncjs__fetchBytes: () => {
        throw new Error('it refers to another file, and those are never loaded');
      },
    };
    const { exports } = new WebAssembly.Instance(binary, { env: host, wasi_snapshot_preview1: host });
    this.lib = exports as typeof this.lib;
    this.lib.__wasm_call_ctors();
    this.lib.main(0, 0);
    for (const name of EXSLT_MODULES) this.lib[`exslt${name}Register`]();
    this.lib._emscripten_stack_restore((this.lib.malloc(STACK_MB * MEGABYTE) + STACK_MB * MEGABYTE) & ~15);
  }

  compile(source: string): number {
    this.log = '';
    const stylesheet =
      this.stylesheets.get(source) ??
      this.check(this.lib.xsltParseStylesheetDoc(this.parse(source, PARSE.expandEntities)));
    this.stylesheets.set(source, stylesheet);
    return stylesheet;
  }

  transform(source: string, xml: string): Transformed {
    const { lib } = this;
    const stylesheet = this.compile(source);
    const input = this.parse(xml, PARSE.recover | PARSE.quiet | PARSE.huge);
    const result = this.check(lib.xsltApplyStylesheet(stylesheet, input, 0));
    const isHtml = this.bytes().readUInt32LE(result + 4) === HTML_DOCUMENT_NODE;
    const output = this.check(lib.xmlAllocOutputBuffer(0));
    lib.xsltSaveResultTo(output, result, stylesheet);
    const start = lib.xmlOutputBufferGetContent(output);
    const text = this.bytes().toString('utf8', start, start + lib.xmlOutputBufferGetSize(output));
    lib.xmlOutputBufferClose(output);
    lib.xmlFreeDoc(result);
    lib.xmlFreeDoc(input);
    return { text, isHtml };
  }

  private parse(text: string, options: number): number {
    const length = Buffer.byteLength(text);
    const start = this.lib.malloc(length + 1);
    this.bytes().write(text, start);
    const document = this.lib.xmlReadMemory(start, length, 0, 0, options | PARSE.cdataAsText | PARSE.utf8);
    this.lib.free(start);
    return this.check(document);
  }

  private check(pointer: number): number {
    if (pointer === 0) throw new Error(this.log.replace(/\s+/g, ' ').trim().slice(0, 400) || 'no reason was given');
    return pointer;
  }

  private bytes(): Buffer {
    return Buffer.from(this.memory.buffer);
  }

  private grow(wantedBytes: number): number {
    if (wantedBytes > MAX_MEMORY_MB * MEGABYTE) throw new Error(`it needs more than ${MAX_MEMORY_MB} MB`);
    const bytes = Math.min(wantedBytes * 1.2, MAX_MEMORY_MB * MEGABYTE);
    this.memory.grow(Math.ceil((bytes - this.memory.buffer.byteLength) / PAGE_BYTES));
    return 1;
  }

  /** WASI's fd_write: `vectors` points at `count` pairs of address and length. */
  private writeLog(_file: number, vectors: number, count: number, writtenAt: number): number {
    const bytes = this.bytes();
    let written = 0;
    for (let at = vectors; at < vectors + count * 8; at += 8) {
      const [start, length] = [bytes.readUInt32LE(at), bytes.readUInt32LE(at + 4)];
      if (this.log.length < MAX_LOG_LENGTH) this.log += bytes.toString('utf8', start, start + length);
      written += length;
    }
    bytes.writeUInt32LE(written, writtenAt);
    return 0;
  }
}

let idle: Engine | null = null;

/** An engine that has failed may have stopped half-way through anything, so it is not used again. */
function withEngine<Result>(use: (engine: Engine) => Result): Result {
  const engine = idle ?? new Engine();
  idle = null;
  try {
    const result = use(engine);
    if (engine.memory.buffer.byteLength <= KEPT_MEMORY_MB * MEGABYTE) idle = engine;
    return result;
  } catch (error) {
    throw new Error(error instanceof RangeError ? 'it recurses too deep' : messageOf(error), { cause: error });
  }
}

/** Throws an Error that says what is wrong with the stylesheet. */
export function checkStylesheet(source: string): void {
  withEngine((engine) => engine.compile(source));
}

export function transform(stylesheet: string, xml: string): Transformed {
  return withEngine((engine) => engine.transform(stylesheet, xml));
}
