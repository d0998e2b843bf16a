// Finds where tags, comments and raw text end. Each gives 0 for what it leaves to parse5.
import { AMPERSAND, APOSTROPHE, BANG, EQUALS, GREATER_THAN, HYPHEN, LESS_THAN } from '../codes';
import { NUL, NUMBER_SIGN, QUOTE, SLASH } from '../codes';
import { byteAt, bytesBefore, findByte, firstBytes, isLetter, isSame, isSpace, marksOf, wordAt } from './bytes';

/** A reference with this many digits may make the decoder throw, which is to happen while the page is parsed. */
const MANY_DIGITS = 200;

/** The bytes of ` href="`. */
const HREF: u64 = 0x223d6665726820;

// Of the tag whose end was last found.
/** Where the value of a quoted `href` starts, or 0. */
export let hrefStart = 0;
/** Where its last value without quotes ends, or 0. */
let bareValueEnd = 0;

/** The offset after the `>` of a start tag, if its attributes are plainly written. */
export function endOfTag(afterName: i32): i32 {
  let position = afterName;
  hrefStart = bareValueEnd = 0;
  while (byteAt(position) !== GREATER_THAN) {
    const word = wordAt(position);
    const skipped = bytesBefore(marksOf(word, EQUALS) | marksOf(word, GREATER_THAN) | marksOf(word, NUL));
    position += skipped;
    if (skipped === 8) continue;
    if (byteAt(position) === NUL) return 0;
    if (byteAt(position) === GREATER_THAN) break;
    if (byteAt(position - 1) <= SLASH) return 0;
    let code = byteAt(++position);
    if (code === QUOTE || code === APOSTROPHE) {
      if (position >= afterName + 6 && firstBytes(wordAt(position - 6), 7) === HREF) hrefStart = position + 1;
      position = findByte(position + 1, code);
      if (byteAt(position++) === NUL) return 0;
    } else {
      if (isSpace(code)) return 0;
      while (code !== GREATER_THAN && code !== NUL && !isSpace(code)) code = byteAt(++position);
      bareValueEnd = position;
    }
  }
  return position + 1;
}

/** For the tag whose end was last found. */
export function isSelfClosing(end: i32): bool {
  return byteAt(end - 2) === SLASH && bareValueEnd !== end - 1;
}

/** Whether the end tag at `position` is `</name>`, with the name as the start tag at `start` has it. */
export function closes(position: i32, start: i32, nameLength: i32): bool {
  return isSame(start + 1, position + 2, nameLength) && byteAt(position + 2 + nameLength) === GREATER_THAN;
}

/** Where the end tag of a script or the like begins, unless anything before it could be one, or could hide it. */
export function endOfRawText(from: i32, start: i32, nameLength: i32): i32 {
  for (let position = findByte(from, LESS_THAN); byteAt(position); position = findByte(position + 1, LESS_THAN)) {
    if (byteAt(position + 1) === BANG) return 0;
    if (byteAt(position + 1) !== SLASH) continue;
    if (closes(position, start, nameLength)) return position;
    if (!(firstBytes(wordAt(start + 1) ^ wordAt(position + 2), 4) & ~0x20202020)) return 0;
  }
  return 0;
}

/** Where the `-->` of the comment at `start` begins. */
export function endOfComment(start: i32): i32 {
  if (byteAt(start + 2) !== HYPHEN || byteAt(start + 3) !== HYPHEN) return 0;
  for (let position = findByte(start + 2, HYPHEN); byteAt(position); position = findByte(position + 1, HYPHEN)) {
    if (byteAt(position + 1) !== HYPHEN) continue;
    if (byteAt(position + 2) === GREATER_THAN) return position < start + 4 ? 0 : position;
    if (byteAt(position + 2) === BANG) return 0;
  }
  return 0;
}

export function isUndecodable(start: i32, end: i32): bool {
  return end - start > MANY_DIGITS && hasEndlessReference(start, end);
}

function hasEndlessReference(start: i32, end: i32): bool {
  for (let position = start; position < end - MANY_DIGITS; position++) {
    if (!marksOf(wordAt(position), AMPERSAND)) position += 7;
    else if (byteAt(position) === AMPERSAND && byteAt(position + 1) === NUMBER_SIGN) {
      let last = position + 2;
      while (isLetter(byteAt(last)) || u32(byteAt(last) - 0x30) < 10) last++;
      if (last - position > MANY_DIGITS) return true;
    }
  }
  return false;
}
