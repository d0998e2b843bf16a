// `scrape --state DIR`: a folder that keeps one job, and knows which.
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../../packages/contracts/errors.js';
import { createOnce, ensureDataDir } from '../launch/embedded/data-dir.js';
import { fileError } from './saved-file.js';

/** Marks the folder as one of ours, from before it has a job. */
const MARK = 'longline-state';
const JOB_DIGEST = 'job.sha256';

export interface StateFolder {
  path: string;
  /** A list of URLs from a pipe is copied to a file, since it is read twice. */
  listCopy: string | undefined;
  /** Ties the folder to the job, unless `create` fails. */
  claim<Made>(create: () => Promise<Made>): Promise<Made>;
}

const sortedKeys = (_: string, value: unknown): unknown =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

async function copyIfPiped(list: string, folder: string): Promise<string | undefined> {
  if (list !== '-' && (await stat(list)).isFile()) return undefined;
  const [copy, draft] = [join(folder, 'list'), join(folder, `list.${process.pid}`)];
  await pipeline(list === '-' ? process.stdin : createReadStream(list), createWriteStream(draft, { mode: 0o600 }));
  await rename(draft, copy);
  return copy;
}

/** `job` is all that makes the job what it is, beside the bytes of `list`. */
export async function openStateFolder(given: string, job: object, list: string | undefined): Promise<StateFolder> {
  const path = resolve(given);
  const refusal = (message: string): InputError => InputError.at('--state', `${given} ${message}`);
  await ensureDataDir(path).catch((error: Error) => Promise.reject(InputError.at('--state', error.message)));
  const names = await readdir(path);
  // Its user is told to remove it one day, so it must hold nothing else.
  if (!names.includes(MARK) && names.some((name) => name !== 'lost+found' && !name.startsWith(MARK))) {
    throw refusal('has other files in it; name a new or an empty folder');
  }
  await createOnce(join(path, MARK), 'This folder keeps a job of "longline scrape --state".\n');

  const hash = createHash('sha256').update(JSON.stringify(job, sortedKeys));
  let listCopy: string | undefined;
  try {
    listCopy = list && (await copyIfPiped(list, path));
    for await (const chunk of list ? createReadStream(listCopy ?? list) : []) hash.update(chunk as Buffer);
  } catch (error) {
    throw fileError(list ?? '', error);
  }
  const [digest, digestFile] = [hash.digest('hex'), join(path, JOB_DIGEST)];
  if (names.includes(JOB_DIGEST) && (await readFile(digestFile, 'utf8')) !== digest) {
    throw refusal('keeps a different job; give the same URLs, flags and files as before, or name another folder');
  }

  return {
    path,
    listCopy,
    async claim(create) {
      await createOnce(digestFile, digest);
      return create().catch(async (error: unknown) => {
        // After any other failure the job may have been made.
        if ((error as { status?: number }).status === 400) await rm(digestFile);
        throw error;
      });
    },
  };
}
