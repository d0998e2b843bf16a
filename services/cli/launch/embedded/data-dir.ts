import { randomBytes, randomUUID } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

export const newSecret = (): string => randomBytes(32).toString('hex');

/** Where this platform keeps an application's data for the current user. */
export function defaultDataDir(): string {
  if (process.platform === 'darwin') return path.join(homedir(), 'Library', 'Application Support', 'longline');
  const dataHome = process.env.XDG_DATA_HOME ?? '';
  return path.join(path.isAbsolute(dataHome) ? dataHome : path.join(homedir(), '.local', 'share'), 'longline');
}

export async function ensureDataDir(dataDir: string): Promise<void> {
  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
  } catch (cause) {
    const reason = errorCode(cause) === 'EEXIST' ? 'it is a file' : (cause as Error).message;
    throw new Error(`Cannot use ${dataDir} as the data folder: ${reason}`, { cause });
  }
}

/** Creates a private file that is never seen half written. False when it exists already. */
export async function createOnce(file: string, text: string): Promise<boolean> {
  const draft = `${file}.${randomUUID()}.draft`;
  await writeFile(draft, text, { mode: 0o600, flush: true });
  try {
    await link(draft, file);
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  } finally {
    await rm(draft, { force: true });
  }
}

/** A random secret, made on first use. Processes that ask at the same moment get the same one. */
export async function keptSecret(dataDir: string, name: string): Promise<string> {
  const file = path.join(dataDir, name);
  await ensureDataDir(dataDir);
  const text = await readFile(file, 'utf8').catch(async (error: unknown) => {
    if (errorCode(error) !== 'ENOENT') throw error;
    await createOnce(file, `${newSecret()}\n`);
    return readFile(file, 'utf8');
  });
  if (text.trim() === '') throw new Error(`${file} is empty. Restore it, or delete it to have a new one made.`);
  return text.trim();
}

/** The key that encrypts credentials at rest, kept beside the data that it protects. */
export function keptSecretKey(dataDir: string): Promise<string> {
  return keptSecret(dataDir, 'secret-key');
}
