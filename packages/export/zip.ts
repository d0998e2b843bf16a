// Writes a zip as a stream. Only the list of its entries stays in memory.
import { pipeline, Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32, createDeflateRaw, deflateRaw } from 'node:zlib';

export interface ZipEntry {
  name: string;
  /** Under 4 GB. Whole bytes have their size before them, so that a reader needs nothing from the zip's end. */
  content: Buffer | AsyncIterable<string>;
}

export const SIGNATURES = { entry: 0x04034b50, listing: 0x02014b50, end: 0x06054b50 };
export const DEFLATED = 8;
const STORED = 0;
const UTF8_NAME = 0x800;
const SIZES_FOLLOW = 0x8;
const MAX_16 = 0xffff;
const MAX_32 = 0xffff_ffff;
/** Made on Unix, since some readers take any other system's names to be in its code page. */
const MADE_BY = 0x032d;
const FILE_MODE = 0o100644 * 2 ** 16;
const FAST = { level: 3 };

interface EntryFacts {
  name: Buffer;
  flags: number;
  method: number;
  crc: number;
  packedBytes: number;
  bytes: number;
}

/** Little-endian numbers, each with its width in bytes. */
function record(...fields: [width: 2 | 4 | 8, value: number][]): Buffer {
  const bytes = Buffer.alloc(fields.reduce((sum, [width]) => sum + width, 0));
  let at = 0;
  for (const [width, value] of fields) {
    at = width === 8 ? bytes.writeBigUInt64LE(BigInt(value), at) : bytes.writeUIntLE(value, at, width);
  }
  return bytes;
}

function dosTimeOf(date: Date): number {
  const day = ((date.getFullYear() - 1980) << 9) | ((date.getMonth() + 1) << 5) | date.getDate();
  return day * 2 ** 16 + ((date.getHours() << 11) | (date.getMinutes() << 5) | (date.getSeconds() >> 1));
}

const sizesOf = ({ crc, packedBytes, bytes }: EntryFacts): Buffer => record([4, crc], [4, packedBytes], [4, bytes]);

/** What an entry's own header and the listing at the end have in common. */
function describe(facts: EntryFacts, dosTime: number, extraBytes: number): Buffer[] {
  const start = record([2, extraBytes > 0 ? 45 : 20], [2, facts.flags], [2, facts.method], [4, dosTime]);
  return [start, sizesOf(facts), record([2, facts.name.length], [2, extraBytes])];
}

function listingOf(facts: EntryFacts, dosTime: number, offset: number): Buffer {
  const extra = offset >= MAX_32 ? record([2, 1], [2, 8], [8, offset]) : Buffer.alloc(0);
  return Buffer.concat([
    record([4, SIGNATURES.listing], [2, MADE_BY]),
    ...describe(facts, dosTime, extra.length),
    record([2, 0], [2, 0], [2, 0], [4, FILE_MODE], [4, Math.min(offset, MAX_32)]),
    facts.name,
    extra,
  ]);
}

function endingOf(count: number, offset: number, bytes: number): Buffer {
  const [count16, bytes32, offset32] = [Math.min(count, MAX_16), Math.min(bytes, MAX_32), Math.min(offset, MAX_32)];
  const end = record([4, SIGNATURES.end], [4, 0], [2, count16], [2, count16], [4, bytes32], [4, offset32], [2, 0]);
  if (count < MAX_16 && offset + bytes < MAX_32) return end;
  const zip64End = record([4, 0x06064b50], [8, 44], [2, MADE_BY], [2, 45], [8, 0]);
  const totals = record([8, count], [8, count], [8, bytes], [8, offset]);
  const locator = record([4, 0x07064b50], [4, 0], [8, offset + bytes], [4, 1]);
  return Buffer.concat([zip64End, totals, locator, end]);
}

/** Fills in `facts` as it goes. */
async function* entryChunks(content: ZipEntry['content'], facts: EntryFacts, dosTime: number): AsyncIterable<Buffer> {
  const header = (): Buffer =>
    Buffer.concat([record([4, SIGNATURES.entry]), ...describe(facts, dosTime, 0), facts.name]);
  if (Buffer.isBuffer(content)) {
    const deflated = await promisify(deflateRaw)(content, FAST);
    const [method, packed] = deflated.length < content.length ? [DEFLATED, deflated] : [STORED, content];
    Object.assign(facts, { method, crc: crc32(content), packedBytes: packed.length, bytes: content.length });
    yield* [header(), packed];
    return;
  }
  facts.flags |= SIZES_FOLLOW;
  yield header();
  async function* measured(texts: AsyncIterable<string>): AsyncIterable<Buffer> {
    for await (const text of texts) {
      const bytes = Buffer.from(text);
      facts.crc = crc32(bytes, facts.crc);
      facts.bytes += bytes.length;
      yield bytes;
    }
  }
  const source = Readable.from(measured(content), { objectMode: false });
  for await (const packed of pipeline(source, createDeflateRaw(FAST), () => {}) as AsyncIterable<Buffer>) {
    facts.packedBytes += packed.length;
    yield packed;
  }
  yield Buffer.concat([record([4, 0x08074b50]), sizesOf(facts)]);
}

export async function* zipChunks(entries: AsyncIterable<ZipEntry>): AsyncIterable<Buffer> {
  const dosTime = dosTimeOf(new Date());
  // As strings, since a small Buffer that lives on keeps its whole pool from being freed.
  const listings: string[] = [];
  let offset = 0;
  for await (const { name, content } of entries) {
    const facts = { name: Buffer.from(name), flags: UTF8_NAME, method: DEFLATED, crc: 0, packedBytes: 0, bytes: 0 };
    const start = offset;
    for await (const chunk of entryChunks(content, facts, dosTime)) {
      offset += chunk.length;
      yield chunk;
    }
    listings.push(listingOf(facts, dosTime, start).toString('latin1'));
  }
  for (let at = 0; at < listings.length; at += 1000)
    yield Buffer.from(listings.slice(at, at + 1000).join(''), 'latin1');
  yield endingOf(
    listings.length,
    offset,
    listings.reduce((sum, listing) => sum + listing.length, 0),
  );
}
