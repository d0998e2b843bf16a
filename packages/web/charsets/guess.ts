import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Chardet from 'chardet';
import { canonicalEncoding } from '../../contracts/encodings.js';

const SAMPLE_BYTES = 64 * 1024;
const UTF16_PROBE_BYTES = 8;

/** Legacy text forms a valid UTF-8 sequence now and then by chance, but never this many for each invalid one. */
const MIN_VALID_PER_INVALID = 3;

/** Below these, the statistical detector is wrong about as often as it is right. */
const MIN_NON_LATIN_BYTES = 24;
const MIN_CONFIDENCE = 20;

const SWITCH_TO_JIS = ['\x1B$B', '\x1B$@'];
const LATIN_ENCODING = /^(?:windows-125[02478]|iso-8859-2|utf-.*|replacement)$/;

/** UTF-16 without a byte-order mark, where it starts with ASCII as markup and JSON do: every other byte is zero. */
export function guessUtf16(bytes: Buffer): string | null {
  if (bytes.length < 4 || (bytes[0] !== 0 && bytes[1] !== 0)) return null;
  const zeroesAt = (parity: number) =>
    bytes.subarray(0, UTF16_PROBE_BYTES).every((byte, index) => (byte === 0) === (index % 2 === parity));
  return zeroesAt(1) ? 'utf-16le' : zeroesAt(0) ? 'utf-16be' : null;
}

/** For a document that declares nothing. Plain ASCII fits any encoding, so it is reported as `forAscii`. */
export function guessEncoding(bytes: Buffer, forAscii: string): string {
  if (isAscii(bytes)) return SWITCH_TO_JIS.some((escape) => bytes.includes(escape)) ? 'iso-2022-jp' : forAscii;
  if (isUtf8(bytes)) return 'utf-8';
  const sample = nonAsciiText(bytes);
  if (isMostlyUtf8(sample)) return 'utf-8';
  return (isNonLatin(sample) ? detectNonLatin(sample) : null) ?? 'windows-1252';
}

/** The stretches between tags and line ends that hold a non-ASCII byte, one character a byte. The rest is no evidence. */
function nonAsciiText(bytes: Buffer): string {
  let sample = '';
  for (const [stretch] of bytes.toString('latin1').matchAll(/[^<>\n]+/g)) {
    const first = stretch.search(/[\x80-\xFF]/);
    if (first >= 0) sample += `${stretch.slice(first, first + SAMPLE_BYTES)} `;
    if (sample.length >= SAMPLE_BYTES) break;
  }
  return sample;
}

/** True of UTF-8 with a stray byte from an old template, or with a teaser cut in the middle of a character. */
function isMostlyUtf8(sample: string): boolean {
  const text = Buffer.from(sample, 'latin1').toString('utf8');
  const invalid = count(text, /\uFFFD/g);
  return count(text, /[\u0080-\uFFFC]/g) >= invalid * MIN_VALID_PER_INVALID;
}

/** Accented letters stand alone among ASCII ones; other scripts make whole words of high bytes. */
function isNonLatin(sample: string): boolean {
  const high = count(sample, /[\x80-\xFF]/g);
  return high >= MIN_NON_LATIN_BYTES && count(sample, /[\x80-\xFF]+/g) < high * 0.6;
}

function detectNonLatin(sample: string): string | null {
  // Few pages get this far, so the detector's tables are loaded only now.
  const { analyse } = createRequire(import.meta.url)('chardet') as typeof Chardet;
  for (const { name, confidence } of analyse(Buffer.from(sample, 'latin1'))) {
    const encoding = canonicalEncoding(name);
    if (encoding && confidence >= MIN_CONFIDENCE && !LATIN_ENCODING.test(encoding)) return encoding;
  }
  return null;
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}
