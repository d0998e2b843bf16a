import { html } from 'parse5';
import { COMMENT_ID, SHAPE_ID, TAG_IDS } from './layout.js';

/** The name of a tag or an attribute. */
export interface Name {
  /** As it was written. */
  codes: number[];
  lowerCase: string;
  tagID: html.TAG_ID;
}

const UNKNOWN_TAG_ID: number = html.TAG_ID.UNKNOWN;

/** By tag id. */
export const KNOWN_NAMES = new Array<string>(TAG_IDS).fill('');
for (const name of Object.values(html.TAG_NAMES)) KNOWN_NAMES[html.getTagID(name)] = name;
KNOWN_NAMES[UNKNOWN_TAG_ID] = '';

/** Tag names, with a table by tag id, which is quicker to look in. All that parse5 does not know share one id. */
export class NameSet {
  readonly hasTagID = new Uint8Array(TAG_IDS);
  readonly tagIDs: number[];

  /** Null stands for every name. */
  constructor(private readonly names: readonly string[] | null) {
    this.tagIDs = names?.map((name) => html.getTagID(name)) ?? Array.from({ length: COMMENT_ID }, (_, tagID) => tagID);
    if (this.tagIDs.includes(UNKNOWN_TAG_ID)) this.tagIDs.push(SHAPE_ID);
    for (const tagID of this.tagIDs) this.hasTagID[tagID] = 1;
  }

  has(name: string): boolean {
    return this.names?.includes(name) ?? true;
  }
}

const SLOTS = 2048;
const MAX_CACHED_LENGTH = 64;

export const isSpace = (code: number): boolean => code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0c;
export const isLetter = (code: number): boolean => (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
/** At white space, `>`, `/` or NUL. */
export const endsName = (code: number, alsoEndsAt: number): boolean =>
  code <= 0x3e && (code === 0x3e || code === alsoEndsAt || isSpace(code) || code === 0x2f || code === 0);

export const lowerCaseOf = (written: string): string =>
  /[A-Z]/.test(written) ? written.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : written;

/** V8 keeps one copy of each property key. That copy compares by identity, and does not hold on to the page. */
const intern = (text: string): string => Object.keys({ [text]: true })[0]!;

/** Pages use few names, so nearly all are found here, by a hash of their codes, with nothing allocated. */
const cache = new Array<Name | undefined>(SLOTS).fill(undefined);

export function cachedName(codes: Uint8Array, start: number, end: number, hash: number): Name | undefined {
  const name = cache[hash & (SLOTS - 1)];
  if (name?.codes.length !== end - start) return undefined;
  for (let index = start; index < end; index++) if (name.codes[index - start] !== codes[index]) return undefined;
  return name;
}

export function newName(written: string, hash: number): Name {
  const lowerCase = intern(lowerCaseOf(written));
  const name: Name = { codes: [], lowerCase, tagID: html.getTagID(lowerCase) };
  if (written.length > MAX_CACHED_LENGTH || /[^\0-\x7f]/.test(written)) return name;
  for (let index = 0; index < written.length; index++) name.codes.push(written.charCodeAt(index));
  return (cache[hash & (SLOTS - 1)] = name);
}
