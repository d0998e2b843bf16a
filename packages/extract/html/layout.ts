// The skimmer's records, and its memory. WebAssembly is compiled from this file too, so it holds only numbers.

// The fields of a record. The first four are offsets in the source.
export const START = 0;
export const CONTENT_START = 1;
export const CONTENT_END = 2;
export const END = 3;
/** The first record after those of its content, or 0 for an element that was not seen to end. */
export const NEXT = 4;
export const PARENT = 5;
export const TAG_ID = 6;
/** For a link, an earlier one whose `href` differs at most in its fragment. -1 if none is known. */
export const TWIN = 7;
export const FIELDS = 8;

export const TAG_IDS = 128;
// No tag of parse5 has these two. A shape is an element in an `svg` whose name it does not know.
export const SHAPE_ID = 126;
export const COMMENT_ID = 127;

/** Deeper and later elements are left to parse5, and so to the limits on depth, steps and memory. */
export const MAX_SKIM_DEPTH = 100;
export const MAX_RECORDS = 131072;

export const NAME_SLOT_BITS = 9;
export const LINK_SLOT_BITS = 10;

// Each address leaves room for the table before it.
export const TAGS_ADDRESS = 1024;
export const NAMES_ADDRESS = TAGS_ADDRESS + 16 * TAG_IDS;
export const LINKS_ADDRESS = NAMES_ADDRESS + (20 << NAME_SLOT_BITS);
export const OPEN_ADDRESS = LINKS_ADDRESS + (4 << LINK_SLOT_BITS);
export const LAST_RECORDS_ADDRESS = OPEN_ADDRESS + 8 * MAX_SKIM_DEPTH;
export const RECORDS_ADDRESS = LAST_RECORDS_ADDRESS + 4 * TAG_IDS;
export const PAGE_ADDRESS = RECORDS_ADDRESS + 4 * FIELDS * MAX_RECORDS;
