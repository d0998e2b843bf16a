import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import type { PageInput } from '../../../packages/extract/index.js';
import { decodeBody } from '../../../packages/web/charsets/decode.js';
import { fileError } from './saved-file.js';

const MAX_FILE_MB = 256;

/** Gives XInclude the files below a document's own folder. A symbolic link that leads out of it is refused too. */
export function includedFileReader(document: string): NonNullable<PageInput['readInclude']> {
  const folder = realpathSync(dirname(document));
  const inFolder = (file: string): string => {
    if (file.startsWith(folder.endsWith(sep) ? folder : folder + sep)) return file;
    throw new Error("it is outside the document's folder");
  };
  return (path, { isXml, encoding }) => {
    if (URL.canParse(path)) throw new Error('a URL is never loaded');
    try {
      const file = inFolder(realpathSync(inFolder(resolve(folder, path))));
      const stats = statSync(file);
      if (!stats.isFile()) throw new Error('it is not a file');
      if (stats.size > MAX_FILE_MB * 2 ** 20) throw new Error(`it is over ${MAX_FILE_MB} MB`);
      return decodeBody(readFileSync(file), isXml ? { kind: 'xml' } : { kind: 'text', override: encoding }).text;
    } catch (error) {
      throw new Error(fileError(path, error).issues[0]?.message, { cause: error });
    }
  };
}
