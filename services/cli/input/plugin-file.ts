import { stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { fileError } from './saved-file.js';

/** Makes the file's folder the one from which this command's own parsers load plug-ins. */
export async function usePluginFile(file: string | undefined): Promise<void> {
  if (file === undefined) return;
  await stat(file).catch((error: unknown) => Promise.reject(fileError(file, error)));
  process.env.LONGLINE_PLUGIN_DIR = dirname(resolve(file));
}
