import { InputError } from '../contracts/errors.js';

/** Like Promise.all, but the InputErrors of all the parts are reported together. */
export async function allOrIssues<Parts extends readonly unknown[] | []>(
  parts: Parts,
): Promise<{ -readonly [Key in keyof Parts]: Awaited<Parts[Key]> }> {
  const errors = (await Promise.allSettled<unknown>(parts)).flatMap((part) =>
    part.status === 'rejected' ? [part.reason as unknown] : [],
  );
  if (errors.length > 0 && errors.every((error) => error instanceof InputError)) {
    throw new InputError(errors.flatMap(({ issues }) => issues));
  }
  return Promise.all(parts);
}
