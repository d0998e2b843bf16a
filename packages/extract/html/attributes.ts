// Reads the attributes of a start tag that the skimmer has passed.
import { decodeHTMLAttribute } from 'entities/decode';
import { APOSTROPHE, EQUALS, GREATER_THAN, QUOTE } from './codes.js';
import { endsName, isSpace, lowerCaseOf } from './names.js';
import type { Attributes } from './nodes.js';
import type { Source } from './source.js';

/** Gives the one with this name, or adds them all. The skimmer has seen to it that no space is beside an `=`. */
export function readAttributes(
  source: Source,
  afterName: number,
  tagEnd: number,
  wanted: string | Attributes,
): string | undefined {
  const { utf8 } = source;
  for (let position = afterName; position < tagEnd - 1; position++) {
    const nameStart = position;
    let code = utf8[position]!;
    while (!endsName(code, EQUALS)) code = utf8[++position]!;
    const nameEnd = position;
    if (nameEnd === nameStart) continue;
    let valueStart = position;
    if (code === EQUALS) {
      code = utf8[(valueStart = ++position)]!;
      if (code === QUOTE || code === APOSTROPHE) for (valueStart++; utf8[++position] !== code;);
      else while (code !== GREATER_THAN && !isSpace(code)) code = utf8[++position]!;
    }
    if (typeof wanted !== 'string') {
      addAttribute(
        wanted,
        source.textBetween(nameStart, nameEnd),
        source.decodedBetween(valueStart, position, decodeHTMLAttribute),
      );
    } else if (wanted.length === nameEnd - nameStart && spells(utf8, nameStart, wanted)) {
      return source.decodedBetween(valueStart, position, decodeHTMLAttribute);
    }
  }
  return undefined;
}

/** In either case. The word has only small letters of ASCII, and hyphens. */
function spells(utf8: Buffer, start: number, word: string): boolean {
  for (let index = 0; index < word.length; index++) {
    if ((utf8[start + index]! | 0x20) !== word.charCodeAt(index)) return false;
  }
  return true;
}

function addAttribute(attribs: Attributes, written: string, value: string): void {
  // V8 stores under a key that it can see several times faster than under a computed one.
  if (written === 'class') attribs.class ??= value;
  else if (written === 'href') attribs.href ??= value;
  else attribs[lowerCaseOf(written)] ??= value;
}
