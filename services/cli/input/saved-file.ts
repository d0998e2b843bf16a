import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../../../packages/contracts/errors.js';
import { getSystemErrorMap } from 'node:util';

/** Blames a file that the user named, in the system's words: "jobs.yaml: no such file or directory". */
export function fileError(path: string, error: unknown): InputError {
  const { errno = 0 } = error as { errno?: number };
  return InputError.at(path, getSystemErrorMap().get(errno)?.[1] ?? messageOf(error));
}

type Chunks = AsyncGenerator<Buffer, void>;

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);

const TYPE_OF_NAME: [RegExp, string][] = [
  [/\.html?(?:\.gz|)$/i, 'text/html'],
  [/\.xhtml(?:\.gz|)$/i, 'application/xhtml+xml'],
  [/\.(?:xml|rss|atom|rdf|opml)(?:\.gz|)$/i, 'application/xml'],
  [/\.(?:json|jsonl|ndjson)(?:\.gz|)$/i, 'application/json'],
];

export function contentTypeOf(path: string): string | null {
  return TYPE_OF_NAME.find(([ending]) => ending.test(path))?.[1] ?? null;
}

/** Takes chunks until they hold more than `bytes`, or end. The rest can still be read. */
export async function takeOver(bytes: number, chunks: Chunks): Promise<Buffer[]> {
  const taken: Buffer[] = [];
  for (let size = 0; size <= bytes;) {
    const { done, value } = await chunks.next();
    if (done) break;
    taken.push(value);
    size += value.length;
  }
  return taken;
}

export async function* joined<Chunk>(
  ...parts: (Iterable<Chunk> | AsyncIterable<Chunk>)[]
): AsyncGenerator<Chunk, void> {
  for (const part of parts) yield* part;
}

/** The bytes of a file, or with `-` of standard input, unpacked if they are gzip. */
export async function* readSavedFile(path: string): Chunks {
  try {
    const rest = joined<Buffer>(path === '-' ? process.stdin : createReadStream(path));
    const start = await takeOver(GZIP_MAGIC.length, rest);
    const chunks = joined(start, rest);
    const isPacked = Buffer.concat(start).subarray(0, GZIP_MAGIC.length).equals(GZIP_MAGIC);
    yield* isPacked ? pipeline(Readable.from(chunks), createGunzip({ chunkSize: 65_536 }), () => {}) : chunks;
  } catch (error) {
    const isZlibError = (error as NodeJS.ErrnoException).code?.startsWith('Z_');
    throw isZlibError ? InputError.at(path, `damaged gzip: ${messageOf(error)}`) : fileError(path, error);
  }
}
