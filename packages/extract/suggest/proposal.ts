import { InputError } from '../../contracts/errors.js';
import type { Suggestion } from '../../contracts/suggestion.js';

/** A suggestion that has yet to be run. */
export type Proposal = Omit<Suggestion, 'data'>;

const MAX_QUOTED_LENGTH = 80;

export function notOnPage(missing: [name: string, text: string][]): InputError {
  return new InputError(
    missing.map(([name, text]) => ({
      path: `examples.${name}`,
      message: `${JSON.stringify(text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text)} is not on the page`,
    })),
  );
}
