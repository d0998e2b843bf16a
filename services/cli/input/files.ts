import { getSystemErrorMap } from 'node:util';
import { InputError, messageOf } from '../../../packages/contracts/errors.js';

/** Blames a file that the user named, in the system's words: "jobs.yaml: no such file or directory". */
export function fileError(path: string, error: unknown): InputError {
  const { errno = 0 } = error as { errno?: number };
  return InputError.at(path, getSystemErrorMap().get(errno)?.[1] ?? messageOf(error));
}
