// Writes the records that tape.ts reads.
import { AMPERSAND, NUMBER_SIGN, QUOTE } from '../codes';
import { CONTENT_END, CONTENT_START, END, FIELDS, NEXT, PARENT, START, TAG_ID, TWIN } from '../layout';
import { LAST_RECORDS_ADDRESS, LINK_SLOT_BITS, LINKS_ADDRESS, RECORDS_ADDRESS } from '../layout';
import { byteAt, findEither, isSame, wordAt } from './bytes';

export function field(record: i32, index: i32): i32 {
  return load<i32>(4 * (record * FIELDS + index), RECORDS_ADDRESS);
}

function set(record: i32, index: i32, value: i32): void {
  store<i32>(4 * (record * FIELDS + index), value, RECORDS_ADDRESS);
}

export function add(record: i32, tagID: i32, parent: i32, start: i32, contentStart: i32): void {
  set(record, START, start);
  set(record, CONTENT_START, contentStart);
  set(record, NEXT, 0);
  set(record, PARENT, parent);
  set(record, TAG_ID, tagID);
  set(record, TWIN, -1);
  store<i32>(4 * tagID, record, LAST_RECORDS_ADDRESS);
}

export function close(record: i32, contentEnd: i32, end: i32, next: i32): void {
  set(record, CONTENT_END, contentEnd);
  set(record, END, end);
  set(record, NEXT, next);
}

/** Looks for an earlier link whose start tag is the same as far as the `#` or the quote that ends this `href`. */
export function noteTwin(record: i32, href: i32): void {
  const start = field(record, START);
  const end = findEither(href, QUOTE, NUMBER_SIGN);
  // That `#` may be part of a character reference.
  if (byteAt(end - 1) === AMPERSAND) return;
  const hash = (wordAt(end - 8) + u64(end - start) + wordAt((href + end) / 2 - 8) * 31) * 0x9e3779b97f4a7c15;
  const slot = LINKS_ADDRESS + 4 * i32(hash >> (64 - LINK_SLOT_BITS));
  // What another page has left there is harmless, as the bytes are compared.
  const earlier = load<i32>(slot);
  if (earlier < record && isSame(field(earlier, START), start, end + 1 - start)) set(record, TWIN, earlier);
  store<i32>(slot, record);
}
