import { isAscii } from 'node:buffer';

/** A page as text, or as valid UTF-8 without a byte-order mark. */
export type Markup = string | Buffer;

const BEYOND_ASCII = /[\x80-\xff]/;
const MAY_BE_ENCODED = /[&\x80-\xff]/;

/**
 * What the parser reads. All that it looks for is ASCII, so UTF-8 is scanned as it is, a character for each byte, and
 * only the pieces that somebody reads are decoded.
 */
export class Source {
  /** With LF for each line break. */
  readonly raw: string;
  /** Null where `raw` is the text itself. */
  readonly utf8: Buffer | null;

  constructor(markup: Markup) {
    const given = typeof markup === 'string' ? markup : markup.toString('latin1');
    const hasCr = given.includes('\r');
    this.raw = hasCr ? given.replace(/\r\n?/g, '\n') : given;
    if (typeof markup === 'string' || isAscii(markup)) this.utf8 = null;
    else this.utf8 = hasCr ? Buffer.from(this.raw, 'latin1') : markup;
  }

  textBetween(start: number, end: number): string {
    const piece = this.raw.slice(start, end);
    return this.utf8 && BEYOND_ASCII.test(piece) ? this.utf8.toString('utf8', start, end) : piece;
  }

  /** With its character references read. */
  decodedBetween(start: number, end: number, decode: (written: string) => string): string {
    const piece = this.raw.slice(start, end);
    return MAY_BE_ENCODED.test(piece) ? decode(this.textBetween(start, end)) : piece;
  }
}
