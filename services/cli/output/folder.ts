// `--out-dir`: the server's zip, unpacked as it arrives.
import { constants } from 'node:fs';
import { lstat, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { InputError } from '../../../packages/contracts/errors.js';
import { DEFLATED, SIGNATURES } from '../../../packages/export/zip.js';
import { fileError } from '../input/saved-file.js';
import type { Output } from './output.js';
import { formatCount, note } from './terminal.js';

const HEADER_BYTES = 30;
const { O_CREAT, O_NOFOLLOW, O_TRUNC, O_WRONLY } = constants;

/** For a zip that has each entry's size before it, as the server's has. */
async function* entriesOf(chunks: AsyncIterator<string | Uint8Array>): AsyncIterable<[name: string, bytes: Buffer]> {
  let waiting: Buffer = Buffer.alloc(0);
  async function take(count: number): Promise<Buffer> {
    const parts = [waiting];
    for (let size = waiting.length; size < count; size += parts.at(-1)!.length) {
      const next = await chunks.next();
      if (next.done) throw new Error('the files from the server were cut short');
      parts.push(Buffer.from(next.value));
    }
    const bytes = parts.length > 1 ? Buffer.concat(parts) : waiting;
    waiting = bytes.subarray(count);
    return bytes.subarray(0, count);
  }
  while ((await take(4)).readUInt32LE() === SIGNATURES.entry) {
    const header = await take(HEADER_BYTES - 4);
    const [method, packedBytes, nameBytes] = [header.readUInt16LE(4), header.readUInt32LE(14), header.readUInt16LE(22)];
    const [name, packed] = [(await take(nameBytes)).toString(), await take(packedBytes)];
    yield [name, method === DEFLATED ? inflateRawSync(packed) : packed];
  }
  while (!(await chunks.next()).done);
}

/** Neither a name nor a link that is in the folder already can lead out of it. */
async function writeBelow(folder: string, name: string, bytes: Buffer): Promise<void> {
  const parts = name.split('/');
  if (parts.some((part) => /^\.{0,2}$|[\\:]/.test(part))) throw new Error('the name is not safe to write');
  let path = folder;
  for (const part of parts.slice(0, -1)) {
    path = join(path, part);
    const existing = await lstat(path).catch(() => null);
    if (!existing) await mkdir(path);
    else if (!existing.isDirectory()) throw new Error(`${path} is in the way, and is no folder`);
  }
  await writeFile(join(folder, name), bytes, { flag: O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW });
}

/** Makes the folder at once, so that a wrong path is found before the work and not after it. */
export async function openFolder(folder: string): Promise<Output> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => Promise.reject(fileError(folder, error)));
  return {
    async write(chunks) {
      const problems: InputError[] = [];
      let written = 0;
      for await (const [name, bytes] of entriesOf((chunks as AsyncIterable<Uint8Array>)[Symbol.asyncIterator]())) {
        await writeBelow(folder, name, bytes).then(
          () => written++,
          (error: unknown) => problems.push(fileError(join(folder, name), error)),
        );
      }
      note(`${formatCount(written)} ${written === 1 ? 'file' : 'files'} written to ${folder}`);
      if (problems.length > 0) throw new InputError(problems.flatMap(({ issues }) => issues));
      return true;
    },
  };
}
