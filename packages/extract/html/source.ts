/** A page as text, or as valid UTF-8 without a byte-order mark. */
export type Markup = string | Buffer;

const CR = 0x0d;
const BEYOND_ASCII = /[\x80-\xff]/;
const MAY_BE_ENCODED = /[&\x80-\xff]/;

/**
 * What the parser reads. All that it looks for is ASCII, so UTF-8 is scanned as it is, and only the pieces that
 * somebody reads are decoded.
 */
export class Source {
  /** With LF for each line break. */
  readonly utf8: Buffer;
  /** A character for each byte. */
  readonly raw: string;

  /** Text must have no lone surrogate. */
  constructor(markup: Markup) {
    const given = typeof markup === 'string' ? Buffer.from(markup) : markup;
    const [raw, hasCr] = [given.toString('latin1'), given.includes(CR)];
    this.raw = hasCr ? raw.replace(/\r\n?/g, '\n') : raw;
    this.utf8 = hasCr ? Buffer.from(this.raw, 'latin1') : given;
  }

  textBetween(start: number, end: number): string {
    const piece = this.raw.slice(start, end);
    return BEYOND_ASCII.test(piece) ? this.utf8.toString('utf8', start, end) : piece;
  }

  /** With its character references read. */
  decodedBetween(start: number, end: number, decode: (written: string) => string): string {
    const piece = this.raw.slice(start, end);
    return MAY_BE_ENCODED.test(piece) ? decode(this.textBetween(start, end)) : piece;
  }
}
