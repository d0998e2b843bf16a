import { PageError } from '../contracts/errors.js';

/** Levels of XML elements, or of JSON arrays and objects. */
export const MAX_DEPTH = 1000;

/** Characters that a document's own entities may expand to, beyond ten times the size of its source. */
export const MAX_ENTITY_CHARACTERS = 1_000_000;

export function tooDeep(what: string, limit = MAX_DEPTH): PageError {
  return new PageError('parse', `the ${what} is nested more than ${limit} levels deep`);
}
