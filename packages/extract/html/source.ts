/** A page as text, or as valid UTF-8 without a byte-order mark. */
export type Markup = string | Buffer;

const CR = 0x0d;
const BEYOND_ASCII = /[\x80-\xff]/;
/** Decoding one piece by itself costs about as much as adding this many bytes to `raw`. */
const BYTES_PER_PIECE = 256;
/** Up to here a string is cheap. */
const SMALL_BYTES = 2 ** 15;

/**
 * What the parser reads. All that it looks for is ASCII, so UTF-8 is scanned as it is, and only the pieces that
 * somebody reads are decoded.
 */
export class Source {
  /** With LF for each line break. */
  readonly utf8: Buffer;
  private madeRaw: string | undefined;
  private piecesBeforeRaw: number;

  /** Text must have no lone surrogate. */
  constructor(markup: Markup) {
    const given = typeof markup === 'string' ? Buffer.from(markup) : markup;
    if (given.includes(CR)) this.madeRaw = given.toString('latin1').replace(/\r\n?/g, '\n');
    this.utf8 = this.madeRaw ? Buffer.from(this.madeRaw, 'latin1') : given;
    this.piecesBeforeRaw = (given.length - SMALL_BYTES) / BYTES_PER_PIECE;
  }

  /** A character for each byte. A large page of which little is read never needs it. */
  get raw(): string {
    return (this.madeRaw ??= this.utf8.toString('latin1'));
  }

  textBetween(start: number, end: number): string {
    const piece = this.madeRaw || this.piecesBeforeRaw-- < 0 ? this.raw.slice(start, end) : null;
    return piece === null || BEYOND_ASCII.test(piece) ? this.utf8.toString('utf8', start, end) : piece;
  }

  /** With its character references read. */
  decodedBetween(start: number, end: number, decode: (written: string) => string): string {
    const written = this.textBetween(start, end);
    return written.includes('&') ? decode(written) : written;
  }
}
