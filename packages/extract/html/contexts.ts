// What is open round a place in a page is its context, a set of bits. WebAssembly is compiled from this file too.

// A context has one of these nine, which says what kind of element may come next.
export const FLOW = 1 << 0;
export const TABLE = 1 << 1;
export const ROWS = 1 << 2;
export const CELLS = 1 << 3;
export const COLUMNS = 1 << 4;
export const BEFORE_HEAD = 1 << 5;
export const HEAD = 1 << 6;
export const AFTER_HEAD = 1 << 7;
export const DRAWING = 1 << 8;
export const KINDS = (1 << 9) - 1;

export const IN_PARAGRAPH = 1 << 9;
export const IN_BUTTON = 1 << 10;
export const IN_FORM = 1 << 11;
/** The end of a table would not bring back the insertion mode of its start. */
export const NO_TABLES = 1 << 12;
export const IN_ITEM = 1 << 13;
export const IN_DEFINITION = 1 << 14;
export const IN_HEADING = 1 << 15;
/** Two bits that count the formatting elements which are within another of their name. */
export const ONE_REPEAT = 1 << 16;
export const TWO_REPEATS = 1 << 17;
export const IN_LINK = 1 << 18;
export const FIRST_FORMATTING = 1 << 19;

// What an element holds.
export const MARKUP = 0;
/** Text with no tags in it. */
export const RAW_TEXT = 1;
export const NO_CONTENT = 2;
