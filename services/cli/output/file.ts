// `-o FILE`. The bytes go to a file beside it, which takes its name only when it is finished.
import { randomBytes } from 'node:crypto';
import { constants, createWriteStream, fstatSync, type Stats } from 'node:fs';
import {
  access,
  chmod,
  copyFile,
  open,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
  type FileHandle,
} from 'node:fs/promises';
import { format, parse } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../../packages/contracts/errors.js';
import { fileError } from '../input/saved-file.js';
import { standardOutput, type Ending, type Output } from './output.js';
import { note } from './terminal.js';

/** These cannot be opened without their end. */
const USELESS_IN_PART = /\.(?:xlsx|parquet|zip)$/i;

const statOf = (path: string): Promise<Stats | null> => stat(path).catch(() => null);

/** By whatever name or link they are reached. Among the inputs, `-` is standard input. */
export async function refuseOverwriting(flag: string, path: string, inputs: (string | undefined)[]): Promise<void> {
  const target = await statOf(path);
  for (const input of target?.isFile() ? inputs : []) {
    const source = input === '-' ? fstatSync(0) : await statOf(input ?? '');
    if (source?.ino === target?.ino && source?.dev === target?.dev) {
      throw InputError.at(flag, `${path} is the file that is being read; write to another`);
    }
  }
}

/** A file that is mounted on its own, as in a container, can only be written over. */
async function moveOver(draft: string, path: string): Promise<void> {
  await rename(draft, path).catch(async (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EBUSY') throw error;
    await copyFile(draft, path);
    await rm(draft);
  });
}

function replacingOutput(path: string, draft: string, earlier: Stats | null): Output {
  async function settle(ending: Ending): Promise<void> {
    if (earlier) await chmod(draft, earlier.mode);
    if (ending === 'finished' || !earlier?.size) return moveOver(draft, path);
    if (ending === 'unfinished') return note(`${path} is left as it was; the rows so far are in ${draft}`);
    await rm(draft);
    note(`${path} is left as it was, since no page succeeded`);
  }

  return {
    async write(chunks, judge = async () => 'finished') {
      let file: FileHandle | undefined;
      // Made with the first chunk, so that a command which is killed while it waits leaves nothing behind.
      const opened = async (): Promise<FileHandle> => (file ??= await open(draft, 'wx', earlier?.mode));
      try {
        try {
          for await (const chunk of chunks) await (await opened()).appendFile(chunk);
          await (await opened()).sync();
        } finally {
          await file?.close();
        }
        await settle(await judge());
        return true;
      } catch (error) {
        if (USELESS_IN_PART.test(path) || !(await statOf(draft))?.size) await rm(draft, { force: true });
        else note(`${path} was not written; the rows so far are in ${draft}`);
        throw (error as NodeJS.ErrnoException).syscall ? fileError(path, error) : error;
      }
    },
  };
}

/** Tries the path at once, so that a wrong one is found before the work and not after it. */
export async function openOutput(given: string | undefined, inputs: (string | undefined)[] = []): Promise<Output> {
  if (given === undefined || given === '-' || given === '/dev/stdout') return standardOutput;
  await refuseOverwriting('-o', given, inputs);
  const earlier = await statOf(given);
  if (earlier?.isDirectory() || /(?:^|\/)$/.test(given))
    throw InputError.at('-o', `"${given}" is a folder; name a file, or use --out-dir`);
  // A pipe or a device has nothing to lose, and must stay what it is.
  if (earlier && !earlier.isFile())
    return { write: (chunks) => pipeline(chunks, createWriteStream(given)).then(() => true) };
  try {
    const path = earlier ? await realpath(given) : given;
    const { dir, name, ext } = parse(path);
    const draft = format({ dir, ext, name: `${name.slice(0, 60)}.partial-${randomBytes(3).toString('hex')}` });
    if (earlier) await access(path, constants.W_OK);
    await writeFile(draft, '', { flag: 'wx' });
    await rm(draft);
    return replacingOutput(path, draft, earlier);
  } catch (error) {
    throw fileError(given, error);
  }
}
