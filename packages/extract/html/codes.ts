// The bytes that mean something in markup. WebAssembly is compiled from this file too, so it holds only numbers.

/** The scanner leaves it to parse5. One follows a page's last code too, so that no loop has to test its index. */
export const NUL = 0;
export const LINE_FEED = 0x0a;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const NUMBER_SIGN = 0x23;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const HYPHEN = 0x2d;
export const SLASH = 0x2f;
export const LESS_THAN = 0x3c;
export const EQUALS = 0x3d;
export const GREATER_THAN = 0x3e;
export const QUESTION_MARK = 0x3f;
