// The tags that parse5 knows, by name, and how each of them nests. skim-memory.ts defines them.
import { GREATER_THAN, NUL, SLASH } from '../codes';
import { FIRST_FORMATTING, ONE_REPEAT, TWO_REPEATS } from '../contexts';
import { NAME_SLOT_BITS, NAMES_ADDRESS, TAGS_ADDRESS } from '../layout';
import { byteAt, firstBytes, isSpace, wordAt } from './bytes';

/** A Nesting of nesting.ts. */
@unmanaged
export class Tag {
  conflicts!: i32;
  keeps!: i32;
  adds!: i32;
  content!: i32;
}

/** A slot in a hash table of names, in small letters. An empty one has the id of every unknown tag, 0. */
@unmanaged
class Slot {
  start!: u64;
  rest!: u64;
  tagID!: i32;
}

const MAX_KNOWN_LENGTH = 16;

export function tagOf(tagID: i32): Tag {
  return changetype<Tag>(TAGS_ADDRESS + tagID * offsetof<Tag>());
}

function endsName(code: i32): bool {
  return code <= GREATER_THAN && (code === GREATER_THAN || isSpace(code) || code === SLASH || code === NUL);
}

export function endOfName(start: i32): i32 {
  let position = start + 1;
  while (!endsName(byteAt(position))) position++;
  return position;
}

/** Other signs may change too, but none into a letter or a digit. */
function inSmallLetters(position: i32, length: i32): u64 {
  const word = firstBytes(wordAt(position), min(length, 8));
  return word | ((word & 0x4040404040404040) >> 1);
}

/** The slot that has the name, or would get it. */
function slotOf(start: u64, rest: u64): Slot {
  let index = i32((start * 0x9e3779b97f4a7c15) >> (64 - NAME_SLOT_BITS));
  let slot: Slot;
  do slot = changetype<Slot>(NAMES_ADDRESS + (index++ & ((1 << NAME_SLOT_BITS) - 1)) * offsetof<Slot>());
  while (slot.start && (slot.start !== start || slot.rest !== rest));
  return slot;
}

export function tagIDOf(name: i32, length: i32): i32 {
  if (length > MAX_KNOWN_LENGTH) return 0;
  return slotOf(inSmallLetters(name, length), length > 8 ? inSmallLetters(name + 8, length - 8) : 0).tagID;
}

/** For the name with which the page starts. */
export function defineTag(tagID: i32, conflicts: i32, keeps: i32, adds: i32, content: i32): void {
  const slot = slotOf(wordAt(0), wordAt(8));
  slot.start = wordAt(0);
  slot.rest = wordAt(8);
  slot.tagID = tagID;
  const tag = tagOf(tagID);
  tag.conflicts = conflicts;
  tag.keeps = keeps;
  tag.adds = adds;
  tag.content = content;
}

/**
 * The context within an element, or -1 if it cannot simply open here. The fourth formatting element of a name makes the
 * parser forget the first, so two repeats are safe.
 */
export function contextWithin(context: i32, tag: Tag): i32 {
  const met = context & tag.conflicts;
  if (met === 0) return (context & tag.keeps) | tag.adds;
  const isSafeRepeat = met === tag.adds && met >= FIRST_FORMATTING && !(context & TWO_REPEATS);
  return isSafeRepeat ? (context & tag.keeps) + ONE_REPEAT : -1;
}
