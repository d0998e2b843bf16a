import { html } from 'parse5';

/** The name of a tag or an attribute. */
export interface Name {
  /** As it was written. */
  codes: number[];
  lowerCase: string;
  tagID: html.TAG_ID;
}

const SLOTS = 2048;
const MAX_CACHED_LENGTH = 64;

/** V8 keeps one copy of each property key. That copy compares by identity, and does not hold on to the page. */
const intern = (text: string): string => Object.keys({ [text]: true })[0]!;

/** Pages use few names, so nearly all are found here, by a hash of their codes, with nothing allocated. */
const cache = new Array<Name | undefined>(SLOTS).fill(undefined);

export function cachedName(codes: Uint16Array, start: number, end: number, hash: number): Name | undefined {
  const name = cache[hash & (SLOTS - 1)];
  if (name?.codes.length !== end - start) return undefined;
  for (let index = start; index < end; index++) if (name.codes[index - start] !== codes[index]) return undefined;
  return name;
}

export function newName(written: string, hash: number): Name {
  const lowerCase = intern(written.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()));
  const name: Name = { codes: [], lowerCase, tagID: html.getTagID(lowerCase) };
  if (written.length > MAX_CACHED_LENGTH) return name;
  for (let index = 0; index < written.length; index++) name.codes.push(written.charCodeAt(index));
  return (cache[hash & (SLOTS - 1)] = name);
}
