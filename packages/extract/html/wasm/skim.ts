// The skimmer's loop. This folder is AssemblyScript, which the build compiles to skim.wasm.
import { BANG, LESS_THAN, SLASH } from '../codes';
import { DRAWING, FLOW, NO_CONTENT, RAW_TEXT, TABLE } from '../contexts';
import { COMMENT_ID, MAX_RECORDS, MAX_SKIM_DEPTH, OPEN_ADDRESS, PARENT, SHAPE_ID, START } from '../layout';
import { byteAt, findByte, isAscii, isLetter, isSpace, wordAt } from './bytes';
import { closes, endOfComment, endOfRawText, endOfTag, hrefStart, isSelfClosing, isUndecodable } from './ends';
import { add, close, field, noteTwin } from './records';
import { contextWithin, endOfName, tagIDOf, tagOf } from './tags';

export { defineTag } from './tags';

// Tag ids, which the module is given.
declare const A: i32;
declare const SVG: i32;
declare const TBODY: i32;
declare const TITLE: i32;
declare const TR: i32;

/** The bytes of `</table>`. */
const TABLE_END: u64 = 0x3e656c6261742f3c;

/** What is needed to close an open element. */
@unmanaged
class Open {
  outerContext!: i32;
  /** 0 for a `tbody` that has no tags. */
  nameLength!: i32;
}

function openAt(depth: i32): Open {
  return changetype<Open>(OPEN_ADDRESS + depth * offsetof<Open>());
}

/** Adds records, from number `count` on, for the element at `position` as far as it is well nested. Gives the new count. */
export function skim(position: i32, context: i32, count: i32): i32 {
  let open = -1;
  let depth = 0;
  while (depth < MAX_SKIM_DEPTH && count < MAX_RECORDS) {
    const start = position;
    const second = byteAt(start + 1);
    if (second === SLASH) {
      const nameLength = openAt(--depth).nameLength;
      if (nameLength ? !closes(start, field(open, START), nameLength) : wordAt(start) !== TABLE_END) break;
      if (nameLength) position += nameLength + 3;
      close(open, start, position, count);
      open = field(open, PARENT);
      context = openAt(depth).outerContext;
    } else if (second === BANG) {
      const contentEnd = endOfComment(start);
      if (!contentEnd) break;
      position = contentEnd + 3;
      add(count, COMMENT_ID, open, start, start + 4);
      close(count, contentEnd, position, ++count);
    } else {
      if (!isLetter(second)) break;
      let nameLength = endOfName(start + 1) - start - 1;
      let tagID = tagIDOf(start + 1, nameLength);
      if (context & TABLE && tagID === TR) {
        tagID = TBODY;
        nameLength = 0;
      }
      // parse5 compares a shape's names in Unicode's lower case.
      const isShape = context & DRAWING && !tagID && isAscii(start + 1, nameLength);
      const tag = tagOf(isShape ? SVG : tagID);
      const inner = contextWithin(context, tag);
      if (inner < 0) break;
      if (nameLength) position = inline.always(endOfTag(start + 1 + nameLength));
      if (!position || isUndecodable(start, position)) break;
      add(count, isShape ? SHAPE_ID : tagID, open, start, position);
      if (tagID === A && hrefStart) noteTwin(count, hrefStart);
      if (tag.content === NO_CONTENT || (inner & DRAWING && isSelfClosing(position))) {
        close(count, position, position, ++count);
      } else if (tag.content === RAW_TEXT) {
        const contentEnd = endOfRawText(position, start, nameLength);
        if (!contentEnd || (tagID === TITLE && isUndecodable(position, contentEnd))) break;
        position = contentEnd + nameLength + 3;
        close(count, contentEnd, position, ++count);
      } else {
        openAt(depth).nameLength = nameLength;
        openAt(depth++).outerContext = context;
        open = count++;
        context = inner;
      }
    }
    if (depth === 0) break;

    const textStart = position;
    if (context & (FLOW | DRAWING)) position = findByte(position, LESS_THAN);
    else while (isSpace(byteAt(position))) position++;
    if (byteAt(position) !== LESS_THAN || isUndecodable(textStart, position)) break;
  }
  return count;
}
