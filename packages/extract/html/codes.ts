// The numbers that the innermost loops use. The bundler writes them in place only if their module imports nothing.

/** The scanner leaves it to parse5. One follows a page's last code too, so that no loop has to test its index. */
export const NUL = 0;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const SLASH = 0x2f;
export const LESS_THAN = 0x3c;
export const EQUALS = 0x3d;
export const GREATER_THAN = 0x3e;

// The fields of a tape's record. The first four are offsets in the source.
export const START = 0;
export const CONTENT_START = 1;
export const CONTENT_END = 2;
export const END = 3;
/** The first record after those of its content, or 0 for an element that was not seen to end. */
export const NEXT = 4;
export const PARENT = 5;
export const TAG_ID = 6;
export const FIELDS = 7;

export const TAG_IDS = 128;
/** No tag has it. */
export const COMMENT_ID = 127;

/** Deeper and later elements are left to parse5, and so to the limits on depth, steps and memory. */
export const MAX_SKIM_DEPTH = 100;
export const MAX_RECORDS = 131_072;
/** A reference with this many digits may make the decoder throw, which is to happen while the page is parsed. */
export const MANY_DIGITS = 200;
