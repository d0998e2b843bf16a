import { hash } from 'node:crypto';
import { brotliCompressSync, constants, createGzip, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { decodeWhole } from '../../../packages/http/body/decode.js';
import { unpackBody } from '../../../packages/web/content-coding.js';
import { openVisit, textOf } from './support/client.js';
import { startRawSite, startSite } from './support/servers.js';

const TEXT = `<p>${Array.from({ length: 100 }, (_, n) => hash('md5', String(n))).join(' ')}</p>`;
const br = (data) => brotliCompressSync(data, { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } });
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const firstHalf = (data) => data.subarray(0, data.length >> 1);

const zstdBlock = (type, size, last) => Buffer.from(Uint32Array.of(Number(last) + type * 2 + size * 8).buffer, 0, 3);
const zstdFrame = (blocks, window = 0x38) => join([0x28, 0xb5, 0x2f, 0xfd, 0, window], Buffer.concat(blocks));
const zstd = (data) => zstdFrame([zstdBlock(0, data.length, true), Buffer.from(data)]);
const zstdRuns = (count, size, window?) =>
  zstdFrame(
    Array.from({ length: count }, (_, n) => join(zstdBlock(1, size, n === count - 1), 'a')),
    window,
  );
/** What `zstd -19` makes of "<p>ok</p>" 50 times, with a checksum. */
const REAL_ZSTD = Buffer.from('KLUv/QRohQAASDxwPm9rPC9wPgEAtlTLEc/YiGw=', 'base64');

async function fetchCoded(coding, body, request = {}, page = {}) {
  const { origin } = await startSite(() => ({ headers: { 'content-encoding': coding }, body }));
  return openVisit(request).get(origin, page);
}

describe('codings', () => {
  const named = join([0x1f, 0x8b, 8, 12, 0, 0, 0, 0, 0, 3, 2, 0, 7, 7], 'page.html\0', deflateRawSync(TEXT));
  test.each([
    ['gzip', 'gzip', gzipSync(TEXT)],
    ['x-gzip in capitals', 'X-GZIP', gzipSync(TEXT)],
    ['deflate', 'deflate', deflateSync(TEXT)],
    ['deflate without its wrapper', 'deflate', deflateRawSync(TEXT)],
    ['deflate without its checksum', 'deflate', deflateSync(TEXT).subarray(0, -4)],
    ['br', 'br', br(TEXT)],
    ['zstd', 'zstd', zstd(TEXT)],
    ['gzip without its trailer', 'gzip', gzipSync(TEXT).subarray(0, -8)],
    ['gzip with half a trailer', 'gzip', gzipSync(TEXT).subarray(0, -3)],
    ['gzip with a wrong checksum', 'gzip', join(gzipSync(TEXT).subarray(0, -8), '12345678')],
    ['gzip with a file name and no trailer', 'gzip', named],
    ['gzip and garbage', 'gzip', join(gzipSync(TEXT), '\n<!-- cached -->')],
    ['deflate and garbage', 'deflate', join(deflateSync(TEXT), '\n<!-- cached -->')],
    ['br and garbage', 'br', join(br(TEXT), '\n<!-- cached -->')],
    ['zstd and garbage', 'zstd', join(zstd(TEXT), '\n<!-- cached -->')],
    ['two gzip members', 'gzip', join(gzipSync(TEXT.slice(0, 9)), gzipSync(TEXT.slice(9)))],
    ['two members, no last trailer', 'gzip', join(gzipSync(TEXT.slice(0, 9)), gzipSync(TEXT.slice(9)).subarray(0, -8))],
    [
      'zstd frames, one skippable',
      'zstd',
      join(zstd(TEXT.slice(0, 9)), [0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 9], zstd(TEXT.slice(9))),
    ],
    ['stacked codings', 'deflate, identity, br', br(deflateSync(TEXT))],
    ['codings in two headers', ['gzip', 'gzip'], gzipSync(gzipSync(TEXT))],
    ['gzip named twice and done once', 'gzip, gzip', gzipSync(TEXT)],
    ['gzip called deflate', 'deflate', gzipSync(TEXT)],
    ['deflate called gzip', 'gzip', deflateSync(TEXT)],
    ...['gzip', 'deflate', 'br', 'zstd'].map((coding) => [`markup called ${coding}`, coding, TEXT]),
    ...['UTF-8', 'none', 'identity', ''].map((coding) => [`the coding "${coding}"`, coding, TEXT]),
  ])('%s is read', async (_name, coding, body) => {
    const outcome = await fetchCoded(coding, body);
    expect([textOf(outcome), outcome.bytes]).toEqual([TEXT, TEXT.length]);
  });

  test("the zstd program's output is read, with or without its checksum", async () => {
    expect(textOf(await fetchCoded('zstd', REAL_ZSTD))).toBe('<p>ok</p>'.repeat(50));
    expect(textOf(await fetchCoded('zstd', REAL_ZSTD.subarray(0, -4)))).toBe('<p>ok</p>'.repeat(50));
  });

  test.each([
    ['gzip', gzipSync(TEXT)],
    ['br', br(TEXT)],
  ])('flawless %s stays as it was sent', async (coding, body) => {
    expect(await fetchCoded(coding, body)).toMatchObject({ coding, body });
  });

  test('an empty body needs no decoding', async () => {
    expect(await fetchCoded('gzip', '')).toMatchObject({ kind: 'response', bytes: 0, coding: 'identity' });
  });

  test.each([
    ['gzip', firstHalf(gzipSync(TEXT))],
    ['gzip', gzipSync(TEXT).subarray(0, 6)],
    ['deflate', firstHalf(deflateSync(TEXT))],
    ['deflate', firstHalf(deflateRawSync(TEXT))],
    ['br', firstHalf(br(TEXT))],
    ['zstd', firstHalf(zstd(TEXT))],
    ['zstd', REAL_ZSTD.subarray(0, 5)],
  ])('a cut-off %s stream is truncated', async (coding, body) => {
    expect(await fetchCoded(coding, body)).toMatchObject({ code: 'truncated', retryable: true, status: 200 });
  });

  test.each([
    ['noise called gzip', 'gzip', Buffer.from([7, 0, 255, 3, 9, 200])],
    ['a damaged stream', 'gzip', join(gzipSync(TEXT).subarray(0, 10), [255, 255, 255, 255])],
    ['six codings', 'gzip,gzip,gzip,gzip,gzip,gzip', gzipSync(TEXT)],
    ['a 16 MiB zstd window', 'zstd', zstdRuns(1, 5, 14 << 3)],
    ['countless tiny zstd blocks', 'zstd', zstdRuns(50_000, 1, 10 << 3)],
  ])('%s is a protocol error', async (_name, coding, body) => {
    expect(await fetchCoded(coding, body)).toMatchObject({ code: 'protocol', retryable: false });
  });

  test('a damaged body gives a body within the limit or a named error', () => {
    const samples = [
      ['gzip', gzipSync(TEXT)],
      ['deflate', deflateSync(TEXT)],
      ['br', br(TEXT)],
      ['zstd', REAL_ZSTD],
    ];
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.property(fc.constantFrom(...samples), damage, ([coding, sound], edits) => {
      const data = Buffer.from(sound);
      for (const [at, byte] of edits) data[at % data.length] = byte;
      let decoded;
      try {
        decoded = decodeWhole(data, coding, 5000);
      } catch (error) {
        return ['protocol', 'truncated', 'too_large'].includes(error.code);
      }
      return decoded.bytes <= 5000 && unpackBody(decoded.body, decoded.coding).length === decoded.bytes;
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});

describe('the size limit', () => {
  const codings = [
    ['identity', Buffer.from],
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['br', br],
    ['zstd', zstd],
  ];

  test.each(codings)('is exact, and applies after decoding %s', async (coding, pack) => {
    expect(textOf(await fetchCoded(coding, pack(TEXT), { maxBytes: TEXT.length }))).toBe(TEXT);
    const outcome = await fetchCoded(coding, pack(TEXT), { maxBytes: TEXT.length - 1 });
    expect(outcome).toMatchObject({ code: 'too_large', retryable: false, status: 200 });
  });

  test.each(codings)('keeps the start of %s when asked to', async (coding, pack) => {
    expect(textOf(await fetchCoded(coding, pack(TEXT), {}, { maxBytes: 1000, truncate: true }))).toBe(
      TEXT.slice(0, 1000),
    );
  });

  test('refuses bombs, and can keep their start', async () => {
    const gigabyte = Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(2 ** 20, 'a'))));
    expect(textOf(await fetchCoded('gzip', gigabyte))).toBe('!too_large');
    expect(textOf(await fetchCoded('gzip, gzip', gzipSync(gigabyte)))).toBe('!too_large');
    expect(textOf(await fetchCoded('zstd', zstdRuns(8192, 2 ** 17)))).toBe('!too_large');
    expect(textOf(await fetchCoded('gzip', gigabyte, {}, { maxBytes: 3, truncate: true }))).toBe('aaa');
  });

  test('does not wait for the end of a bomb', async () => {
    const { origin } = await startSite((_request, response) => {
      const gzip = createGzip({ level: 1, flush: constants.Z_SYNC_FLUSH });
      gzip.pipe(response.writeHead(200, { 'content-encoding': 'gzip' }));
      gzip.write(Buffer.alloc(40 * 2 ** 20));
    });
    expect(await openVisit({ maxBytes: 2 ** 20 }).read(origin)).toBe('!too_large');
  });

  test('does not wait for a body whose stated length is too large', async () => {
    const { origin } = await startRawSite((socket) =>
      socket.write('HTTP/1.1 200 OK\r\nContent-Length: 99999999\r\n\r\n'),
    );
    expect(await openVisit().read(origin)).toBe('!too_large');
  });

  test('a large body in many pieces arrives whole', async () => {
    const { origin } = await startSite((_request, response) => {
      const gzip = createGzip({ level: 0 });
      gzip.pipe(response.writeHead(200, { 'content-encoding': 'gzip' }));
      gzip.end(TEXT.repeat(500));
    });
    expect(await openVisit().read(origin)).toBe(TEXT.repeat(500));
  });
});
